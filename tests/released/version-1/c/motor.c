/* See docs/audit.md. Build with -ffp-contract=off. */
#include "motor.h"

#include <math.h>

#define COUNT(table) ((int)(sizeof(table) / sizeof((table)[0])))
#define PERIOD (1.0f / LOOP_HZ)
#define KP 0.085f
#define KI 1.9f
#define INV_SQRT3 0.57735026919f

static float clamp(float x, float limit) {
  if (x > limit) return limit;
  if (x < -limit) return -limit;
  return x;
}

/* A fit of the thermistor's curve, highest power first. Gives degrees Celsius. */
static const float thermistor[] = {-1.3462f, 12.087f, -43.915f, 83.204f, -112.63f, 151.78f};

/*@ requires 0.1 <= volts <= 3.2; */
// fpcert-require 1e-3
float winding_temperature(float volts) {
  float sum = thermistor[0];
  for (int i = 1; i < COUNT(thermistor); ++i) sum = sum * volts + thermistor[i];
  return sum;
}

static const struct {
  float celsius, amperes;
} derating[] = {{80, MAX_CURRENT}, {110, 14}, {130, 6}, {140, 0}};

/* The current that the winding may carry, interpolated in the table. */
/*@ requires -40 <= celsius <= 160; */
// fpcert-require 1e-5
float current_limit(float celsius) {
  if (celsius <= derating[0].celsius) return derating[0].amperes;
  for (int i = 1; i < COUNT(derating); ++i) {
    if (celsius <= derating[i].celsius) {
      const float slope =
          (derating[i].amperes - derating[i - 1].amperes) / (derating[i].celsius - derating[i - 1].celsius);
      return derating[i - 1].amperes + slope * (celsius - derating[i - 1].celsius);
    }
  }
  return 0;
}

/* A Butterworth low-pass at 100 Hz, in transposed direct form II. */
/*@ requires \valid(state);
  @ requires \abs(speed) <= MAX_SPEED;
  @ requires \abs(state->z1) <= 2 * MAX_SPEED && \abs(state->z2) <= MAX_SPEED;
  @ assigns *state;
  @*/
// fpcert-require 1e-3
float filter_speed(biquad *state, float speed) {
  static const float b[3] = {0.0674553f, 0.1349105f, 0.0674553f};
  static const float a[3] = {1, -1.1429805f, 0.4128016f};
  const float y = b[0] * speed + state->z1;
  state->z1 = b[1] * speed - a[1] * y + state->z2;
  state->z2 = b[2] * speed - a[2] * y;
  return y;
}

/* One step of the PI loop, with its integral clamped against wind-up. */
/*@ requires \valid(pi) && \valid(current) && \separated(pi, current);
  @ requires -MAX_SPEED <= wanted <= MAX_SPEED;
  @ requires -MAX_SPEED <= measured <= MAX_SPEED;
  @ requires -MAX_CURRENT <= pi->integral <= MAX_CURRENT;
  @ assigns pi->integral, *current;
  @*/
// fpcert-require 2e-6 for pi->integral
// fpcert-require 5e-5 for *current
void speed_loop(pi_state *pi, float wanted, float measured, float *current) {
  const float error = wanted - measured;
  pi->integral = clamp(pi->integral + KI * PERIOD * error, MAX_CURRENT);
  *current = clamp(KP * error + pi->integral, MAX_CURRENT);
}

/* From the currents of two phases to the frame that turns with the rotor. */
/*@ requires \abs(a) <= MAX_CURRENT && \abs(b) <= MAX_CURRENT;
  @ requires -\pi <= angle <= \pi;
  @*/
// fpcert-require 5e-5
rotor_frame park(float a, float b, float angle) {
  const float beta = (a + 2 * b) * INV_SQRT3;
  const float s = sinf(angle), c = cosf(angle);
  const rotor_frame frame = {a * c + beta * s, beta * c - a * s};
  return frame;
}
