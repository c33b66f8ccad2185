// Intervals of either of the search's kinds of number, N: a double or a Real.
#pragma once

#include <algorithm>
#include <type_traits>

#include "generator/numbers/real.hpp"

namespace fpcert::generator {

// The precision and the range of each kind. Doubles keep clear of the subnormal numbers, which are slow.
template <class N>
struct Scale;
template <>
struct Scale<double> {
  static constexpr int kBits = 53;
  static constexpr double kUlp = 0x1p-52;  // of 1
  static constexpr double kLeast = 0x1p-700, kNearUnderflow = 0x1p-650, kTiny = 0x1p-600, kHuge = 0x1p600;
};
template <>
struct Scale<Real> {
  static constexpr int kBits = 64;
  static constexpr Real kUlp = 0x1p-63;
  static constexpr Real kLeast = Real::power_of_two(Real::kLeastExponent), kNearUnderflow = Real::power_of_two(-16300),
                        kTiny = Real::power_of_two(-16000), kHuge = Real::power_of_two(16000);
};

template <class N>
constexpr bool kIsDouble = std::is_same_v<N, double>;

// Whether the value is 0 in the last 8 places that a number as large as the scale has.
template <class N>
bool is_short(N value, N scale) {
  const N shift = 256 * scale;
  return (value + shift) - shift == value;
}

template <class N>
struct IntervalOf {
  N lo = 0, hi = 0;

  static IntervalOf at(N point) { return {point, point}; }
  static IntervalOf around(N radius) { return {-radius, radius}; }
  template <class Other>
  static IntervalOf nearest(const IntervalOf<Other>& x) {
    return {static_cast<N>(x.lo), static_cast<N>(x.hi)};
  }
  [[nodiscard]] N mag() const { return std::max(-lo, hi); }
  [[nodiscard]] N mig() const { return lo > 0 ? lo : hi < 0 ? -hi : 0; }
  [[nodiscard]] N middle() const { return lo / 2 + hi / 2; }
  [[nodiscard]] N width() const { return hi - lo; }
  [[nodiscard]] bool has_zero() const { return lo <= 0 && hi >= 0; }
  IntervalOf operator-() const { return {-hi, -lo}; }
};
using Interval = IntervalOf<Real>;

// Only sums round outward: what a sum loses can become everything once its operands cancel.
template <class N>
inline IntervalOf<N> operator+(const IntervalOf<N>& a, const IntervalOf<N>& b) {
  const N lo = a.lo + b.lo, hi = a.hi + b.hi;
  return {lost_in_sum(a.lo, b.lo, lo) < 0 ? lo - fabs(lo) * (2 * Scale<N>::kUlp) : lo,
          lost_in_sum(a.hi, b.hi, hi) > 0 ? hi + fabs(hi) * (2 * Scale<N>::kUlp) : hi};
}
template <class N>
inline IntervalOf<N> operator-(const IntervalOf<N>& a, const IntervalOf<N>& b) {
  return a + -b;
}
template <class N>
inline IntervalOf<N> operator*(std::type_identity_t<N> k, const IntervalOf<N>& a) {
  return k >= 0 ? IntervalOf<N>{k * a.lo, k * a.hi} : IntervalOf<N>{k * a.hi, k * a.lo};
}
template <class N>
inline IntervalOf<N> operator*(const IntervalOf<N>& a, const IntervalOf<N>& b) {
  if (a.lo >= 0) return {b.lo * (b.lo < 0 ? a.hi : a.lo), b.hi * (b.hi < 0 ? a.lo : a.hi)};
  if (a.hi <= 0) return {b.hi * (b.hi < 0 ? a.hi : a.lo), b.lo * (b.lo < 0 ? a.lo : a.hi)};
  return {std::min(a.lo * b.hi, a.hi * b.lo), std::max(a.lo * b.lo, a.hi * b.hi)};
}
// For a divisor that does not hold 0.
template <class N>
inline IntervalOf<N> operator/(const IntervalOf<N>& a, const IntervalOf<N>& b) {
  if (b.hi < 0) return {a.hi / (a.hi > 0 ? b.hi : b.lo), a.lo / (a.lo > 0 ? b.lo : b.hi)};
  return {a.lo / (a.lo < 0 ? b.lo : b.hi), a.hi / (a.hi < 0 ? b.hi : b.lo)};
}
template <class N>
inline IntervalOf<N> reciprocal(const IntervalOf<N>& a) {
  return {1 / a.hi, 1 / a.lo};
}
template <class N>
inline IntervalOf<N> square(const IntervalOf<N>& a) {
  return {a.mig() * a.mig(), a.mag() * a.mag()};
}
template <class N>
inline IntervalOf<N> root(const IntervalOf<N>& a) {
  return {sqrt(a.lo), sqrt(a.hi)};
}
template <class N>
inline IntervalOf<N> hull(const IntervalOf<N>& a, const IntervalOf<N>& b) {
  return {std::min(a.lo, b.lo), std::max(a.hi, b.hi)};
}
template <class N>
inline IntervalOf<N> meet(const IntervalOf<N>& a, const IntervalOf<N>& b) {
  return {std::max(a.lo, b.lo), std::min(a.hi, b.hi)};
}
// The greatest distance from a point of one to a point of the other.
template <class N>
inline N reach(const IntervalOf<N>& a, const IntervalOf<N>& b) {
  return std::max(a.hi - b.lo, b.hi - a.lo);
}

}  // namespace fpcert::generator
