#include <assert.h>
#include <stdint.h>

#if defined(__clang__) || __GNUC__ >= 5
#define HOT __attribute__((hot))
#else
#define HOT
#endif

static float offset = 0.1f;
static float level;

/*@ requires 0 <= raw <= 4095 && mode == 0; */
// fpcert-require 1e-3
HOT float volts(uint16_t raw, int mode) {
  if (mode != 0) return raw * 1000.1f;
  return (raw >> 2) * 0.0032f + offset;
}

/*@ requires 0 <= x <= 1; */
float lookup(float x, float supply) {
  static const float table[] = {0, 0.38f, 0.71f, 0.92f, 1, 0.92f};
  assert(supply > 0);
  uint_fast8_t i = (uint_fast8_t)(x * 4);
  return table[i] + (x * 4 - i) * (table[i + 1] - table[i]);
}

/*@ requires 0 <= x <= 1 && -1 <= level <= 2; */
void smooth(float x) { level += 0.25f * (x - level); }
