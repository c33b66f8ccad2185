/* In ACSL \max(3, 5) / 2 is the integer 2. */
/*@ requires \max(3, 5) / 2 <= x <= 3; */
float f(float x) { return 1.0f / (x - 1.999f); }
