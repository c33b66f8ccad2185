/*@ requires 0 <= x <= 1; */
__float128 h(__float128 x) { return x * x; }
/*@ requires 0 <= x <= 1; */
float f(float x) { return x * x; }
