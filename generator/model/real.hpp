// The search's numbers. They estimate what the checker will find, and prove nothing.
//
// A long double has about the checker's precision, which decides on which side of a power of two a value falls, and
// room for the squares and cubes of any binary64 number.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

namespace fpcert::generator {

using Real = long double;
static_assert(std::numeric_limits<Real>::digits >= 64, "the search needs a long double wider than a double");
constexpr Real kInfinity = std::numeric_limits<Real>::infinity();

// Rounded to the checker's 62 bits.
Real to_real(const mpq_class& value, bool up);
mpq_class to_rational(Real value);

// The greatest power of two that is at most |x|; 0 for 0.
inline Real binade_of(Real x) {
  x = std::fabs(x);
  if (x < 0x1p-1000L || !(x < 0x1p1000L)) return x == 0 || !std::isfinite(x) ? x : std::scalbn(1.0L, std::ilogb(x));
  const auto bits = std::bit_cast<std::uint64_t>(static_cast<double>(x));
  const Real power = std::bit_cast<double>(bits & 0x7FF0000000000000U);
  return power > x ? power / 2 : power;
}

// Whether the value has no bits below about 2^-56 of the scale.
inline bool is_short(Real value, Real scale) {
  const Real shift = 0x1p8L * scale;
  return (value + shift) - shift == value;
}

// a + b - fl(a + b), exactly.
inline Real lost_in_sum(Real a, Real b, Real sum) {
  const Real part = sum - a;
  return (a - (sum - part)) + (b - part);
}

struct Interval {
  Real lo = 0, hi = 0;

  static Interval at(Real point) { return {point, point}; }
  static Interval around(Real radius) { return {-radius, radius}; }
  static Interval of(const mpq_class& value) { return {to_real(value, false), to_real(value, true)}; }
  [[nodiscard]] Real mag() const { return std::max(-lo, hi); }
  [[nodiscard]] Real mig() const { return lo > 0 ? lo : hi < 0 ? -hi : 0; }
  [[nodiscard]] Real middle() const { return lo / 2 + hi / 2; }
  [[nodiscard]] Real width() const { return hi - lo; }
  [[nodiscard]] bool has_zero() const { return lo <= 0 && hi >= 0; }
  Interval operator-() const { return {-hi, -lo}; }
};

// Only sums round outward: what a sum loses can become everything once its operands cancel.
inline Interval operator+(const Interval& a, const Interval& b) {
  const Real lo = a.lo + b.lo, hi = a.hi + b.hi;
  return {lost_in_sum(a.lo, b.lo, lo) < 0 ? lo - std::fabs(lo) * 0x1p-62L : lo,
          lost_in_sum(a.hi, b.hi, hi) > 0 ? hi + std::fabs(hi) * 0x1p-62L : hi};
}
inline Interval operator-(const Interval& a, const Interval& b) { return a + -b; }
inline Interval operator*(Real k, const Interval& a) {
  return k >= 0 ? Interval{k * a.lo, k * a.hi} : Interval{k * a.hi, k * a.lo};
}
inline Interval operator*(const Interval& a, const Interval& b) {
  if (a.lo >= 0) return {b.lo * (b.lo < 0 ? a.hi : a.lo), b.hi * (b.hi < 0 ? a.lo : a.hi)};
  if (a.hi <= 0) return {b.hi * (b.hi < 0 ? a.hi : a.lo), b.lo * (b.lo < 0 ? a.lo : a.hi)};
  return {std::min(a.lo * b.hi, a.hi * b.lo), std::max(a.lo * b.lo, a.hi * b.hi)};
}
// For a divisor that does not hold 0.
inline Interval operator/(const Interval& a, const Interval& b) {
  if (b.hi < 0) return {a.hi / (a.hi > 0 ? b.hi : b.lo), a.lo / (a.lo > 0 ? b.lo : b.hi)};
  return {a.lo / (a.lo < 0 ? b.lo : b.hi), a.hi / (a.hi < 0 ? b.hi : b.lo)};
}
inline Interval reciprocal(const Interval& a) { return {1 / a.hi, 1 / a.lo}; }
inline Interval square(const Interval& a) { return {a.mig() * a.mig(), a.mag() * a.mag()}; }
inline Interval root(const Interval& a) { return {std::sqrt(a.lo), std::sqrt(a.hi)}; }
inline Interval hull(const Interval& a, const Interval& b) { return {std::min(a.lo, b.lo), std::max(a.hi, b.hi)}; }
inline Interval meet(const Interval& a, const Interval& b) { return {std::max(a.lo, b.lo), std::min(a.hi, b.hi)}; }
// The greatest distance from a point of one to a point of the other.
inline Real reach(const Interval& a, const Interval& b) { return std::max(a.hi - b.lo, b.hi - a.lo); }

}  // namespace fpcert::generator
