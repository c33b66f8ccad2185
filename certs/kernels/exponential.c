// A binary32 exponential for normal results, proved against the exponential itself: see docs/specifications.md.
#include <math.h>

// The logarithm of 2 in two parts. The first is short, so its product with an exponent is exact.
#define LN2_HIGH 0x1.62e4p-1f
#define LN2_LOW 0x1.7f7d1cp-20f
#define ONE_OVER_LN2 0x1.715476p0f

/*@ requires -87 <= x <= 88;
    ensures \abs(\result - \exp(x)) <= 1e-7 * \abs(\exp(x));
*/
float kernel_expf(float x) {
  const float k = nearbyintf(x * ONE_OVER_LN2);
  const float r = (x - k * LN2_HIGH) - k * LN2_LOW;

  // The polynomial of degree 6 with the least relative error on [-log(2)/2, log(2)/2].
  const float tail =
      0x1.fffffap-2f + r * (0x1.555492p-3f + r * (0x1.555a26p-5f + r * (0x1.123988p-7f + r * 0x1.694cd4p-10f)));
  return ldexpf(1.0f + (r + (r * r) * tail), (int)k);
}
