// A binary32 sine for angles of up to 100 radians, proved against the sine itself: see docs/specifications.md.
#include <math.h>

// Pi in two parts. The first is short, so its product with a count of half turns is exact.
#define PI_HIGH 0x1.922p1f
#define PI_LOW -0x1.2aeef4p-17f
#define ONE_OVER_PI 0x1.45f306p-2f

/*@ requires -100 <= x <= 100;
    ensures \abs(\result - \sin(x)) <= 2e-7;
*/
float kernel_sinf(float x) {
  const float half_turns = nearbyintf(x * ONE_OVER_PI);
  const float r = (x - half_turns * PI_HIGH) - half_turns * PI_LOW;

  // The minimax polynomial of degree 9 on [-pi/2, pi/2].
  const float z = r * r;
  const float tail = -0x1.555548p-3f + z * (0x1.110e5cp-7f + z * (-0x1.9f5dep-13f + z * 0x1.5ce096p-19f));
  const float sine = r + (r * z) * tail;
  return fmodf(half_turns, 2.0f) == 0.0f ? sine : -sine;
}
