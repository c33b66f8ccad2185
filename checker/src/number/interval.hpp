// Closed intervals of Dyadic or Precise numbers. Each operation gives the least interval of such numbers that holds
// every result, and throws Undefined if there may be none.
#pragma once

#include "number/dyadic.hpp"

namespace fpcert::checker {

template <class Number>
struct Between {
  Number lo, hi;

  Between() = default;
  Between(Int whole) : lo(whole), hi(whole) {}            // NOLINT(google-explicit-constructor)
  Between(const Number& point) : lo(point), hi(point) {}  // NOLINT(google-explicit-constructor)
  Between(Number low, Number high) : lo(std::move(low)), hi(std::move(high)) {}
  static Between of(const mpq_class& exact) { return {Number::of(exact, false), Number::of(exact, true)}; }
  static Between of(const Between& range) { return range; }  // as shapes have it
  static Between around(const Number& radius) { return {-radius, radius}; }

  [[nodiscard]] bool empty() const { return hi < lo; }
  [[nodiscard]] bool point() const { return lo == hi; }
  [[nodiscard]] bool has_zero() const { return lo.sign() <= 0 && hi.sign() >= 0; }
  [[nodiscard]] bool holds(const Between& part) const { return !(part.lo < lo) && !(hi < part.hi); }
  [[nodiscard]] bool one_signed() const { return lo.sign() >= 0 || hi.sign() <= 0; }
  [[nodiscard]] Number mag() const { return std::max(-lo, hi); }                           // the greatest magnitude
  [[nodiscard]] Number mig() const { return has_zero() ? Number(0) : std::max(lo, -hi); }  // the least

  Between operator-() const { return {-hi, -lo}; }
  friend Between operator+(const Between& a, const Between& b) {
    return {add(a.lo, b.lo, false), add(a.hi, b.hi, true)};
  }
  friend Between operator-(const Between& a, const Between& b) { return a + -b; }
  // Each case has a factor that is not negative; the last cuts a at 0 to get two such.
  friend Between operator*(const Between& a, const Between& b) {
    if (a.lo.sign() >= 0) return times_nonnegative(b, a);
    if (b.lo.sign() >= 0) return times_nonnegative(a, b);
    if (a.hi.sign() <= 0) return times_nonnegative(-b, -a);
    if (b.hi.sign() <= 0) return times_nonnegative(-a, -b);
    return hull(times_nonnegative(b, {0, a.hi}), times_nonnegative(-b, {0, -a.lo}));
  }
  friend Between operator/(const Between& a, const Between& b) {
    if (b.has_zero()) throw Undefined("may divide by zero");
    if (b.hi.sign() < 0) return -a / -b;
    // A positive divisor takes an end of a furthest from 0 when it is least, and nearest to 0 when it is greatest.
    return {div(a.lo, a.lo.sign() < 0 ? b.lo : b.hi, false), div(a.hi, a.hi.sign() < 0 ? b.hi : b.lo, true)};
  }
  friend Between abs(const Between& a) { return {a.mig(), a.mag()}; }
  friend Between square(const Between& a) { return times_nonnegative(abs(a), abs(a)); }
  friend Between sqrt(const Between& a) {
    if (a.lo.sign() < 0) throw Undefined("may take the root of a negative number");
    return {root(a.lo, false), root(a.hi, true)};
  }
  friend Between scaled(const Between& a, Int exponent) {
    return {shift(a.lo, exponent, false), shift(a.hi, exponent, true)};
  }
  // Of min(x, y), for x in a and y in b.
  friend Between lesser(const Between& a, const Between& b) { return {std::min(a.lo, b.lo), std::min(a.hi, b.hi)}; }
  friend Between hull(const Between& a, const Between& b) { return {std::min(a.lo, b.lo), std::max(a.hi, b.hi)}; }
  friend Between meet(const Between& a, const Between& b) { return {std::max(a.lo, b.lo), std::min(a.hi, b.hi)}; }
  // Every rounding mode is monotone.
  friend Between rounded(const Between& a, const Context& to) { return {rounded(a.lo, to), rounded(a.hi, to)}; }
  // Holds every float that lies in a.
  friend Between floats_in(const Between& a, const Context& format) {
    return {rounded(a.lo, format.toward(true)), rounded(a.hi, format.toward(false))};
  }

 private:
  // For b >= 0, which takes an end of a furthest from 0 when it is greatest, and nearest to 0 when it is least.
  static Between times_nonnegative(const Between& a, const Between& b) {
    return {mul(a.lo, a.lo.sign() < 0 ? b.hi : b.lo, false), mul(a.hi, a.hi.sign() < 0 ? b.lo : b.hi, true)};
  }
};

using Interval = Between<Dyadic>;

}  // namespace fpcert::checker
