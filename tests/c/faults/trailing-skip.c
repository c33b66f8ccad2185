float debug(float x); // fpcert-skip
/*@ requires 0 <= x <= 1; */
float f(float x) { return x * x; }
/*@ requires 0 <= x <= 1; */
float g(float x) { return x * x; }
