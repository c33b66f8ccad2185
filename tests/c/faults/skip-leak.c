#define DEFINE_SCALE(name, k) float name(float x) { return x * k; }
// fpcert-skip
DEFINE_SCALE(percent, 100.0f)

/*@ requires 0 <= x <= 1000; */
// fpcert-require 1e-30
float square(float x) { return x * x; }

/*@ requires 0 <= x <= 1; */
float other(float x) { return x * x; }
