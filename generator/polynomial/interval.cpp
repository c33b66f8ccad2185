// Interval arithmetic for the polynomial rules, with function values from MPFR.
#include "generator/polynomial/interval.hpp"

#include <mpfr.h>

#include <algorithm>
#include <cmath>

namespace fpcert::generator::polynomial {
namespace {

using Function = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

Function function_of(Op op) {
  switch (op) {
    case Op::Sqrt: return mpfr_sqrt;
    case Op::Exp: return mpfr_exp;
    case Op::Log: return mpfr_log;
    case Op::Sin: return mpfr_sin;
    case Op::Cos: return mpfr_cos;
    case Op::Tan: return mpfr_tan;
    case Op::Asin: return mpfr_asin;
    case Op::Acos: return mpfr_acos;
    case Op::Atan: return mpfr_atan;
    case Op::Tanh: return mpfr_tanh;
    default: throw Undefined{};
  }
}

Real evaluate(Op op, const Real& argument) {
  constexpr mpfr_exp_t kExponentLimit = 1 << 20;  // that of the checker's dyadics
  MPFR_DECL_INIT(value, 128);
  mpfr_set_f(value, argument.get_mpf_t(), MPFR_RNDN);
  function_of(op)(value, value, MPFR_RNDN);
  if (mpfr_number_p(value) == 0) throw Undefined{};
  if (mpfr_zero_p(value) || mpfr_get_exp(value) < -kExponentLimit) return 0;
  if (mpfr_get_exp(value) > kExponentLimit) throw Undefined{};
  Real result;
  mpfr_get_f(result.get_mpf_t(), value, MPFR_RNDN);
  return result;
}

Interval hull(const Real& a, const Real& b) { return a < b ? Interval{a, b} : Interval{b, a}; }

// The extremes of sin lie at the odd multiples of pi/2, and those of cos at the even ones.
Interval wave(Op op, const Interval& a) {
  if (a.mag() >= 0x1p48 || a.hi - a.lo > 7) return {-1, 1};
  Interval result = hull(evaluate(op, a.lo), evaluate(op, a.hi));
  const Real quarter = evaluate(Op::Asin, 1);
  for (long turn = Real(ceil(a.lo / quarter)).get_si(); quarter * turn <= a.hi; ++turn) {
    const long phase = (turn + (op == Op::Cos ? 1 : 0)) & 3;
    if (phase == 1) result.hi = 1;
    if (phase == 3) result.lo = -1;
  }
  return result;
}

}  // namespace

std::int64_t exponent_of(const Real& value) {
  long exponent = 0;
  mpf_get_d_2exp(&exponent, value.get_mpf_t());
  return exponent - 1;
}

double scaled_double(const Real& value, std::int64_t shift) {
  long exponent = 0;
  const double mantissa = mpf_get_d_2exp(&exponent, value.get_mpf_t());
  return std::ldexp(mantissa, static_cast<int>(std::clamp<std::int64_t>(exponent + shift, -2000, 2000)));
}

Interval operator*(const Interval& a, const Interval& b) {
  if (a.lo >= 0 && b.lo >= 0) return {a.lo * b.lo, a.hi * b.hi};
  const std::array<Real, 4> corners{a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi};
  const auto [least, greatest] = std::minmax_element(corners.begin(), corners.end());
  return {*least, *greatest};
}

Interval square(const Interval& a) {
  Interval result = hull(a.lo * a.lo, a.hi * a.hi);
  if (a.lo < 0 && a.hi > 0) result.lo = 0;
  return result;
}

Interval reciprocal(const Interval& a) {
  if (a.lo <= 0 && a.hi >= 0) throw Undefined{};
  return {1 / a.hi, 1 / a.lo};
}

Interval image(Op function, const Interval& a) {
  if (function == Op::Sin || function == Op::Cos) return wave(function, a);
  return hull(evaluate(function, a.lo), evaluate(function, a.hi));
}

Derivatives derivatives(Op function, const Interval& a) {
  const Interval one = point(1), two = point(2);
  switch (function) {
    case Op::Exp: return {image(Op::Exp, a), image(Op::Exp, a)};
    case Op::Log: return {reciprocal(a), -square(reciprocal(a))};
    case Op::Sin: return {image(Op::Cos, a), -image(Op::Sin, a)};
    case Op::Cos: return {-image(Op::Sin, a), -image(Op::Cos, a)};
    case Op::Tan:
    case Op::Tanh: {
      const Interval value = image(function, a), sign = point(function == Op::Tan ? 1 : -1);
      const Interval first = one + sign * square(value);
      return {first, sign * two * value * first};
    }
    case Op::Atan: {
      const Interval first = reciprocal(one + square(a));
      return {first, -two * a * square(first)};
    }
    default: {
      const Interval first = reciprocal(image(Op::Sqrt, one + -square(a)));
      const Interval second = a * first * square(first);
      return function == Op::Asin ? Derivatives{first, second} : Derivatives{-first, -second};
    }
  }
}

}  // namespace fpcert::generator::polynomial
