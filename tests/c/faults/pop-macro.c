#define LIMIT 1000
#pragma push_macro("LIMIT")
#undef LIMIT
#define LIMIT 1
#pragma pop_macro("LIMIT")
/*@ requires 0 <= x <= LIMIT; */
float f(float x) { return x * LIMIT; }
