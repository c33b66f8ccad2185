#pragma weak correction
float correction(float x) { return x; }
/*@ requires 0 <= x <= 1; */
float f(float x) { return correction(x); }
