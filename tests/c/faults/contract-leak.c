#define DEFINE_SCALE(name, k) float name(float x) { return x * k; }

/*@ requires 0 <= x <= 1; */
DEFINE_SCALE(percent, 100.0f)

/*@ requires 0 <= x <= 1000; */
float square(float x) { return x * x; }
