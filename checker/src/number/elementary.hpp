// Enclosures of the elementary functions: reduce the argument, then sum a power series in interval arithmetic.
// Each call costs about as much as a hundred products.
#pragma once

#include "number/interval.hpp"

namespace fpcert::checker {

template <class Number>
class Elementary {
  using I = Between<Number>;

 public:
  static const I& pi() {
    static const I value =
        constant("3243F6A8885A308D313198A2E03707344A4093822299F31D0082EFA98EC4E6C89452821E638D01377");
    return value;
  }

  static I exp(const I& x) { return increasing(x, exp_at); }
  static I tanh(const I& x) { return meet(increasing(x, tanh_at), I(-1, 1)); }
  static I atan(const I& x) { return increasing(x, atan_at); }
  static I erf(const I& x) { return meet(increasing(x, erf_at), I(-1, 1)); }
  static I erf_slope(const I& x) { return 2 * exp(-square(x)) / sqrt(pi()); }
  static I sin(const I& x) { return wave(x, 0); }
  static I cos(const I& x) { return wave(x, 1); }
  static I log(const I& x) {
    if (x.lo.sign() <= 0) throw Undefined("may take the logarithm of zero or a negative number");
    return increasing(x, log_at);
  }
  // Between two poles the tangent increases.
  static I tan(const I& x) {
    if (cos(x).has_zero()) throw Undefined("may meet a pole of the tangent, where the cosine is zero");
    return increasing(x, [](const I& at) { return sin(at) / cos(at); });
  }
  static I asin(const I& x) { return increasing(in_unit(x), asin_at); }
  static I acos(const I& x) { return increasing(-in_unit(x), acos_of_negated); }
  // The angle of the point (x, y). In the upper and lower half planes it is measured from the vertical.
  static I atan2(const I& y, const I& x) {
    if (x.lo.sign() > 0) return atan(y / x);
    if (!y.has_zero()) return (y.lo.sign() > 0 ? half_pi() : -half_pi()) - atan(x / y);
    if (x.has_zero()) throw Undefined("may have both arguments zero");
    return I::around(pi().hi);  // the sign of a zero y decides between the two ends
  }
  static I pow(const I& x, const I& y) {
    if (x.lo.sign() > 0) return exp(y * log(x));
    if (x.lo.sign() < 0 || y.lo.sign() <= 0) throw Undefined("may raise a negative number or zero to a power");
    // For y > 0, x^y increases with x from 0^y = 0.
    return x.hi.sign() == 0 ? x : I(0, pow(x.hi, y).hi);
  }

 private:
  // From 320 bits of the fraction, cut off.
  static I constant(const char* hexadecimal) {
    const mpz_class whole(hexadecimal, 16);
    return {Number::of(scaled(whole, -320), false), Number::of(scaled(mpz_class(whole + 1), -320), true)};
  }
  static const I& log_two() {
    static const I value = constant("B17217F7D1CF79ABC9E3B39803F2F6AF40F343267298B62D8A0D175B8BAAFA2BE7B876206DEBAC98");
    return value;
  }
  static I half_pi() { return scaled(pi(), -1); }
  // Cut toward 0, for |x| < 2^63.
  static Int truncated(const Number& x) {
    return x.sign() == 0 || x.exponent() < 0 ? 0 : mpz_class(x.rational()).get_si();
  }
  static const I& in_unit(const I& x) {
    if (Number(1) < x.mag()) throw Undefined("may have an argument outside [-1, 1]");
    return x;
  }
  // The image of x under an increasing function, which `at` encloses at one point.
  static I increasing(const I& x, I (*at)(const I&)) { return x.point() ? at(x) : I(at(x.lo).lo, at(x.hi).hi); }

  // The sum of t_0 = first, t_n = t_(n-1) ratio(n). Callers keep |ratio| <= 1/2, so what comes after the last term
  // t is at most |t| (1/2 + 1/4 + ...) = |t|.
  static I series(const I& first, auto ratio) {
    const Number negligible = shift(first.mag(), -Number::kBits - 2, true);
    I term = first, rest = 0;
    for (Int n = 1; negligible < term.mag() && n < Number::kBits + 4; ++n) {
      term = term * ratio(n);
      rest = rest + term;
    }
    return first + (rest + I::around(term.mag()));
  }
  // exp(x) - 1 = x + x^2/2! + ..., for |x| <= 1.
  static I expm1(const I& x) {
    return series(x, [&](Int n) { return x / (n + 1); });
  }
  // x + sign x^3/3 + x^5/5 + ..., for |x| <= 1/2: atanh(x) if `sign` is 1, and atan(x) if it is -1.
  static I odd_series(const I& x, Int sign) {
    return series(x, [step = sign * square(x)](Int n) { return step * (2 * n - 1) / (2 * n + 1); });
  }

  // exp(x) = 2^k exp(x - k log 2) for any k, and this k leaves less than 1. Far below 0, exp(x) < 2^x.
  static I exp_at(const I& x) {
    constexpr Int kReach = kExponentRange / 2;
    if (Number(kReach) < x.hi) throw Undefined("may overflow");
    if (x.hi < Number(-kReach)) return scaled(I(0, 1), -kReach);
    const Int k = truncated((x / log_two()).lo);
    return scaled(1 + expm1(x - k * log_two()), k);
  }
  // tanh is odd, and tanh(x) = (exp(2x) - 1) / (exp(2x) + 1).
  static I tanh_at(const I& x) {
    if (x.lo.sign() > 0) return -tanh_at(-x);
    const I twice = scaled(x, 1);
    const I less_one = twice.lo < Number(-1) ? exp(twice) - 1 : expm1(twice);
    return less_one / (less_one + 2);
  }
  // erf(x) = erf'(x) (x + x s / 3 + x s^2 / (3 5) + ...), where s = 2 x^2. Far from 0 that has too many large terms,
  // and it is enough that 1 - |erf(x)| <= exp(-x^2).
  static I erf_at(const I& x) {
    const bool far = Number(Number::kBits) < square(x).lo;
    return far ? x.lo.sign() + I::around(exp(-square(x)).hi) : erf_slope(x) * erf_series(x, 2 * square(x), 1);
  }
  // The sum from the term whose last divisor is `odd`. Terms are added one by one until their ratios are below 1/2.
  static I erf_series(const I& term, const I& s, Int odd) {
    if (Number(odd) < (2 * s).hi) return term + erf_series(term * s / (odd + 2), s, odd + 2);
    return series(term, [&](Int n) { return s / (odd + 2 * n); });
  }
  // x = 2^k m with m between 3/4 and 3/2, and log(m) = 2 atanh((m - 1) / (m + 1)), whose argument is within 1/5 of 0.
  static I log_at(const I& x) {
    const Int k = (x * 4 / 3).hi.exponent();
    const I m = scaled(x, -k);
    return k * log_two() + 2 * odd_series((m - 1) / (m + 1), 1);
  }
  // If t = tan(a), then tan(a / 2) = t / (1 + sqrt(1 + t^2)). Halving twice leaves at most tan(pi / 8) < 1/2.
  static I atan_at(const I& x) {
    const auto halve = [](const I& t) { return t / (1 + sqrt(1 + square(t))); };
    return 4 * odd_series(halve(halve(x)), -1);
  }
  // tan(a / 2) = sin(a) / (1 + cos(a)).
  static I asin_at(const I& x) { return 2 * atan(x / (1 + sqrt((1 - x) * (1 + x)))); }
  // acos(-x) = pi / 2 + asin(x). For x < 0 that would cancel, and tan(a / 2)^2 = (1 - cos(a)) / (1 + cos(a)) serves.
  static I acos_of_negated(const I& x) {
    return x.hi.sign() < 0 ? 2 * atan(sqrt((1 + x) / (1 - x))) : half_pi() + asin_at(x);
  }

  // sin(x + quarters pi / 2), for |x| < 2^48. Taking out the nearest whole number of quarter turns leaves a rest under
  // 0.8. After 0, 1, 2 or 3 quarter turns, the value is sin, cos, -sin or -cos of that rest.
  static I wave_at(const I& x, Int quarters) {
    const I signed_half = scaled(I(x.lo.sign()), -1);
    const Int k = truncated((x / half_pi() + signed_half).lo);
    const I rest = x - k * half_pi();
    const Int turn = (k + quarters) & 3;
    const I value = turn % 2 == 0 ? sine_series(rest) : cosine_series(rest);
    return turn < 2 ? value : -value;
  }
  static I sine_series(const I& x) {
    if (x.mag().sign() == 0) return 0;
    return series(x, [step = -square(x)](Int n) { return step / (2 * n * (2 * n + 1)); });
  }
  static I cosine_series(const I& x) {
    if (x.mag().sign() == 0) return 1;
    return series(1, [step = -square(x)](Int n) { return step / (2 * n * (2 * n - 1)); });
  }
  // The wave is 1 after one quarter turn and -1 after three, and is monotone between those. So its extremes on x are
  // at the ends of x, or at such a place inside.
  static I wave(const I& x, Int quarters) {
    const I turns = x / half_pi();
    const bool whole_period = Number(4) < (turns - turns).hi;
    if (whole_period || !(x.mag() < Number(Int{1} << 48))) return {-1, 1};
    I value = x.point() ? wave_at(x, quarters) : hull(wave_at(x.lo, quarters), wave_at(x.hi, quarters));
    for (Int k = truncated(turns.lo); k <= truncated(turns.hi); ++k) {
      const Int turn = (k + quarters) & 3;
      const bool inside = !meet(turns, k).empty();
      if (turn % 2 == 1 && inside) value = hull(value, turn == 1 ? 1 : -1);
    }
    return meet(value, I(-1, 1));
  }
};

}  // namespace fpcert::checker
