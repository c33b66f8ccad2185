#include <tgmath.h>
/*@ requires 1 <= x <= 2; */
double f(double x) { return sqrt(x); }
/*@ requires 1 <= x <= 2; */
float g(float x) { return sqrt(x); }
