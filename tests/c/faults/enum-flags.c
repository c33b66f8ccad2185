enum option { FILTER = 64, BOOST = 128 };
/*@ requires 0 <= x <= 1; requires 0 <= options <= 255; */
float gain(float x, enum option options) {
  if (options == (FILTER | BOOST)) return x * 1000.1f;
  return x * 0.5f;
}
