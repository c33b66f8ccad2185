/* The control loops of a 24 V servo drive, in single precision. They run at 1 kHz. */
#ifndef MOTOR_H
#define MOTOR_H

#define LOOP_HZ 1000
#define MAX_SPEED 600.0f  /* rad/s */
#define MAX_CURRENT 20.0f /* A */

typedef struct {
  float z1, z2;
} biquad;

typedef struct {
  float integral;
} pi_state;

typedef struct {
  float d, q;
} rotor_frame;

typedef struct {
  float celsius, amperes;
} derating_point;

extern const float thermistor[6];
extern const derating_point derating[4];

float clamp(float x, float limit);
float winding_temperature(float volts);
float current_limit(float celsius);
float filter_speed(biquad *state, float speed);
void speed_loop(pi_state *pi, float wanted, float measured, float *current);
rotor_frame park(float a, float b, float angle);

#endif
