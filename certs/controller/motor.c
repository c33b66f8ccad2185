/* The speed loop. See docs/audit.md. Build with -ffp-contract=off. */
#include "motor.h"

#include <math.h>

#define PERIOD (1.0f / LOOP_HZ)
#define KP 0.085f
#define KI 1.9f
#define INV_SQRT3 0.57735026919f

/* A Butterworth low-pass at 100 Hz, in transposed direct form II. */
float filter_speed(biquad *state, float speed) {
  static const float b[3] = {0.0674553f, 0.1349105f, 0.0674553f};
  static const float a[3] = {1, -1.1429805f, 0.4128016f};
  const float y = b[0] * speed + state->z1;
  state->z1 = b[1] * speed - a[1] * y + state->z2;
  state->z2 = b[2] * speed - a[2] * y;
  return y;
}

/* One step of the PI loop, with its integral clamped against wind-up. */
void speed_loop(pi_state *pi, float wanted, float measured, float *current) {
  const float error = wanted - measured;
  pi->integral = clamp(pi->integral + KI * PERIOD * error, MAX_CURRENT);
  *current = clamp(KP * error + pi->integral, MAX_CURRENT);
}

/* From the currents of two phases to the frame that turns with the rotor. */
rotor_frame park(float a, float b, float angle) {
  const float beta = (a + 2 * b) * INV_SQRT3;
  const float s = sinf(angle), c = cosf(angle);
  const rotor_frame frame = {a * c + beta * s, beta * c - a * s};
  return frame;
}
