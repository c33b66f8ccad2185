#include "header-require.h"
/*@ requires 0 <= x <= 1; */
float f(float x) { return x * x; }
