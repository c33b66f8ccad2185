/*@ requires \forall integer i; 0 <= i < 32 ==> 1000 <= x[2*i] <= 1001 && -1001 <= x[2*i+1] <= -1000; */
float sum(const float *x) {
  float s = 0;
#pragma clang loop vectorize(enable)
  for (int i = 0; i < 64; i++) s += x[i];
  return s;
}
