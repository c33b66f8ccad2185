static float *const total = (float[]){0.0f};
/*@ requires 0 <= x <= 1; */
float accumulate(float x) { *total += x; return *total; }
