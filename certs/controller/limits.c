/* What protects the winding. */
#include "motor.h"

#define COUNT(table) ((int)(sizeof(table) / sizeof((table)[0])))

float clamp(float x, float limit) {
  if (x > limit) return limit;
  if (x < -limit) return -limit;
  return x;
}

/* Gives degrees Celsius. */
float winding_temperature(float volts) {
  float sum = thermistor[0];
  for (int i = 1; i < COUNT(thermistor); ++i) sum = sum * volts + thermistor[i];
  return sum;
}

/* The current that the winding may carry, interpolated in the table. */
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
