/* What embedded C is made of, and the traps in it. agreement_test.cpp compiles this and compares the results. */
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SUM(a, b) a + b /* on purpose without brackets */
#define SQUARE(x) ((x) * (x))
#define MINUS -
#define SINGLE(x) x##f
#define SWAP(a, b) do { real t = a; a = b; b = t; } while (0)
#define N 4

typedef float real;
typedef struct { real x, y; } vec;
struct body { vec at; double mass[2]; struct { real drag; } air; };
enum { ROWS = 2, COLUMNS };

//@ requires 1 <= x <= 100;
float double_literal(float x) { return x * 0.1; }

//@ requires 1 <= x <= 100;
float float_literal(float x) { return x * SINGLE(0.1); }

//@ requires -10 <= x <= 10;
double integer_division(double x) { return x * (7 / 2) + 1 / 3 * x + (-7 / 2) * 0.1 + -7 % 4 + 7 / 2. * x; }

//@ requires -3 <= x <= 3 && 1 <= y <= 2;
double macros(double x, double y) { return SUM(x, y) * 3.3 MINUS SQUARE(x + 0.7) / SUM(y, 1); }

/* Rounded to a double, the literal is halfway between two floats; rounded once, it is not. */
//@ requires 1 <= x <= 2;
float rounded_twice(float x) {
  const float twice = 1.00000005960464477539062500000001, once = 1.00000005960464477539062500000001f;
  return x * once - x * twice + 16777217;
}

//@ requires 1 <= x <= 2 && 0 <= y <= 1;
double compound(float x, double y) {
  float sum = x;
  sum += y;
  sum *= 1.1;
  sum /= 3;
  sum -= 0.3f;
  sum++;
  return (float)(y * y) + sum + (unsigned char)300 + (-1 < 1u) + (0u - 1) / 1e9 + (1 << 4 | ~-2) + 'a';
}

//@ requires 1 <= x <= 2;
long double wide(double x) { return x * 0.1L + 0x1.8p-3f / x; }

static real dot(vec a, const vec *b) { return a.x * b->x + a.y * b->y; }
static vec scaled(vec v, real k) {
  v.x *= k;
  v.y *= k;
  return v;
}

/*@ requires -1 <= b->at.x <= 1 && -1 <= b->at.y <= 1 && 0 <= b->air.drag <= 0.1f;
    requires \forall integer i; 0 <= i < 2 ==> 1 <= b->mass[i] <= 2; */
void structs(struct body *b, double *energy) {
  if (b == NULL || !energy) return;
  vec old = b->at;
  b->at = scaled(old, 1 - b->air.drag);
  SWAP(old.x, old.y);
  *energy = dot((vec){.y = 0.3f}, &old) * b->mass[0] + scaled(old, 3).x / b->mass[1];
}

static const double matrix[ROWS][COLUMNS] = {{0.1, 0.2}, [1] = {-0.4, 1. / 3, 6e-1}};

//@ requires \forall integer i; 0 <= i <= 2 ==> \abs(v[i]) <= 5;
void arrays(const double v[COLUMNS], double out[ROWS]) {
  for (size_t i = 0; i < sizeof matrix / sizeof *matrix; i++) {
    const double *p = v;
    out[i] = 0;
    for (int j = 0; j != COLUMNS; ++j) out[i] += matrix[i][j] * *p++;
  }
}

//@ requires 0 <= x <= 1;
double jumps(double x) {
  double sum = 0;
  int i = 0;
  while (true) {
    if (++i > N + 2) break;
    if (i % 3 == 0) continue;
    if (x * i < 0.5) continue;
    sum += x / i;
    if (sum > 1.2) break;
  }
  do sum *= 0.9; while (0);
  return sum;
}

//@ requires -2 <= x <= 2 && -1 <= y <= 1;
double branches(double x, double y) {
  const bool inside = x > -1 && !(x >= 1 || y > 0.9);
  const int sign = y < 0 ? -1 : 1;
  if (x < 0) return sign * x;
  double z = sqrt(x);
  if (inside) {
    z += 0.1;
  } else if (y) {
    z = z > 1.2 ? z * y : -z;
  }
  return z;
}

//@ requires 0.5 <= x <= 2 && -1 <= y <= 1;
float exact_functions(float x, float y) { return fmaf(x, y, 0.1f) + sqrt(x) * fabsf(y) - fminf(x, 1) * fmax(y, 0.3); }

static float previous;

//@ requires -1 <= x <= 1 && -1 <= previous <= 1;
float stateful(float x) { return previous = 0.9f * previous + 0.1f * x; }

//@ requires count_adc <= 4095 && count_taps == 3;
float integers(uint16_t count_adc, int count_taps, bool count_invert) {
  float volts = (count_adc - 2048) * (3.3f / 4096);
  for (int i = 0; i < count_taps; ++i) volts *= 0.7f;
  return count_invert ? -volts : volts;
}
