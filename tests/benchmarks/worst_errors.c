// The true worst errors of the kernels in certs/kernels, by trying every input. The reference is in binary64.
//   cc -O2 -march=native -ffp-contract=off tests/benchmarks/worst_errors.c -lm -o /tmp/worst && /tmp/worst
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "../../certs/kernels/exponential.c"
#include "../../certs/kernels/sine.c"

static double sine_error(float x) { return fabs(kernel_sinf(x) - sin(x)); }
static double exponential_error(float x) { return fabs(kernel_expf(x) / exp(x) - 1); }

static void try_all(const char* title, double (*error_at)(float), float low, float high) {
  double worst = 0;
  float place = 0;
  for (uint64_t pattern = 0; pattern <= UINT32_MAX; ++pattern) {
    const uint32_t bits = (uint32_t)pattern;
    float x;
    memcpy(&x, &bits, sizeof x);
    const double error = low <= x && x <= high ? error_at(x) : 0;
    if (error > worst) {
      worst = error;
      place = x;
    }
  }
  printf("%s: %.6e at %a\n", title, worst, place);
}

int main(void) {
  try_all("sine, absolute", sine_error, -100, 100);
  try_all("exponential, relative", exponential_error, -87, 88);
}
