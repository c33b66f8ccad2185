// Numbers m * 2^e of 62 significant bits. Each operation returns its exact result rounded up or down, as asked.
// They take no gcd and no allocation, which is what makes a leaf cheap.
#pragma once

#include <bit>

#include "number/rational.hpp"

namespace fpcert::checker {

__extension__ using Wide = __int128;
static_assert(GMP_NUMB_BITS == 64);

inline int bit_length(Wide value) {
  const Wide size = value < 0 ? -value : value;
  const auto high = static_cast<std::uint64_t>(size >> 64);
  return high != 0 ? 128 - std::countl_zero(high) : 64 - std::countl_zero(static_cast<std::uint64_t>(size));
}

// value / 2^count, rounded up or down to a whole number.
inline Wide shift_right(Wide value, Int count, bool up) {
  count = std::min<Int>(count, 127);
  return up ? -(-value >> count) : value >> count;
}

struct Dyadic {
  static constexpr Int kBits = 62;
  Int m = 0;                    // 0, or 2^61 <= |m| < 2^62
  Int e = -4 * kExponentRange;  // zero's is below every other

  Dyadic() = default;
  Dyadic(Int whole) : Dyadic(whole, 0, true) {}  // NOLINT(google-explicit-constructor)
  // mantissa * 2^exponent, rounded up or down.
  Dyadic(Wide mantissa, Int exponent, bool up) {
    if (mantissa == 0) return;
    const Int excess = bit_length(mantissa) - kBits;
    if (exponent + excess < -kExponentRange) {  // too small to hold: it lies between 0 and the least number of its sign
      const bool away_from_zero = up == (mantissa > 0);
      if (!away_from_zero) return;
      m = (up ? 1 : -1) * (Int{1} << (kBits - 1));
      e = -kExponentRange;
      return;
    }
    m = static_cast<Int>(excess > 0 ? shift_right(mantissa, excess, up) : mantissa << -excess);
    e = exponent + excess;
    if (std::abs(m) == Int{1} << kBits) {  // the rounding carried into a new bit
      m /= 2;
      ++e;
    }
    if (e > kExponentRange) throw Undefined("may overflow");
  }
  static Dyadic of(const mpq_class& exact, bool up) {
    if (exact.get_den() == 1 && exact.get_num().fits_sint_p()) return exact.get_num().get_si();
    const Int unit = exponent_of(exact) - kBits + 1;
    const mpq_class units = scaled(exact, -unit);
    const mpz_class whole(units);  // cut toward 0, so what is left has the number's sign
    return inexact(whole.get_si(), units.get_den() == 1 ? 0 : sgn(exact), unit, up);
  }
  static Dyadic two_to(Int exponent) { return {1, exponent, true}; }
  // A number that is `whole`, of 62 bits or more, plus a fraction of the given sign: no dyadic lies strictly between
  // two such whole numbers, so any such fraction rounds as a half does.
  static Dyadic inexact(Wide whole, int fraction, Int exponent, bool up) {
    return {2 * whole + fraction, exponent - 1, up};
  }

  [[nodiscard]] mpq_class rational() const { return m == 0 ? mpq_class(0) : scaled(m, e); }
  [[nodiscard]] int sign() const { return static_cast<int>(m > 0) - static_cast<int>(m < 0); }
  [[nodiscard]] Int exponent() const { return e + kBits - 1; }  // floor(log2) of its magnitude

  Dyadic operator-() const {
    Dyadic result = *this;
    result.m = -m;
    return result;
  }
  bool operator==(const Dyadic&) const = default;
  // The number with the greater exponent has the greater magnitude, so its sign decides.
  bool operator<(const Dyadic& other) const {
    if (e == other.e) return m < other.m;
    return e < other.e ? other.m > 0 : m < 0;
  }
};

inline Dyadic add(const Dyadic& x, const Dyadic& y, bool up) {
  const Dyadic& a = x.e < y.e ? y : x;  // the one with the greater exponent
  const Dyadic& b = x.e < y.e ? x : y;
  if (b.m == 0) return a;
  // Beyond 64 places, b is under a quarter of a's last place, and only its sign counts.
  if (a.e - b.e > 64) return {(Wide{a.m} << 2) + b.sign(), a.e - 2, up};
  return {(Wide{a.m} << (a.e - b.e)) + b.m, b.e, up};
}
inline Dyadic mul(const Dyadic& a, const Dyadic& b, bool up) { return {Wide{a.m} * b.m, a.e + b.e, up}; }
inline Dyadic shift(const Dyadic& a, Int exponent, bool up) { return {a.m, a.e + exponent, up}; }

inline Dyadic div(const Dyadic& a, const Dyadic& b, bool up) {
  if (b.m == 0) throw Undefined("may divide by zero");
  // |a.m / b.m| > 1/2, so the quotient has at least 62 bits. It is cut toward 0.
  const Wide dividend = Wide{a.m} << 62;
  const Wide quotient = dividend / b.m;
  const int fraction = quotient * b.m == dividend ? 0 : a.sign() * b.sign();
  return Dyadic::inexact(quotient, fraction, a.e - b.e - 62, up);
}

// For a >= 0.
inline Dyadic root(const Dyadic& a, bool up) {
  if (a.m == 0) return a;
  // This shift leaves an even exponent, and a radicand of at least 2^123, whose root has 62 bits or more.
  const Int places = 62 + (a.e & 1);
  const Wide radicand = Wide{a.m} << places;
  const std::array<mp_limb_t, 2> limb{static_cast<mp_limb_t>(radicand), static_cast<mp_limb_t>(radicand >> 64)};
  mp_limb_t whole = 0;
  const bool rest = mpn_sqrtrem(&whole, nullptr, limb.data(), 2) != 0;
  return Dyadic::inexact(whole, rest ? 1 : 0, (a.e - places) / 2, up);
}

// As for rationals. Any shift of 100 places or more leaves 0 or -1, and a rest on the same side of the midpoint.
inline Dyadic rounded(const Dyadic& a, const Context& context) {
  const Int spacing = context.spacing(a.exponent());
  const Int places = std::min<Int>(spacing - a.e, 100);
  if (context.exact() || a.m == 0 || places <= 0) return a;
  const Wide lower = Wide{a.m} >> places;
  const Wide rest = a.m - (lower << places);
  const Wide half = Wide{1} << (places - 1);
  const int side_of_midpoint = static_cast<int>(rest > half) - static_cast<int>(rest < half);
  const bool up = rest != 0 && context.rounds_up(a.m > 0, (lower & 1) != 0, side_of_midpoint);
  return {lower + (up ? 1 : 0), spacing, true};
}

// The operators round up. They are for upper bounds.
inline Dyadic operator+(const Dyadic& a, const Dyadic& b) { return add(a, b, true); }
inline Dyadic operator-(const Dyadic& a, const Dyadic& b) { return add(a, -b, true); }
inline Dyadic operator*(const Dyadic& a, const Dyadic& b) { return mul(a, b, true); }
inline Dyadic operator/(const Dyadic& a, const Dyadic& b) { return div(a, b, true); }
inline Dyadic half(const Dyadic& a) { return shift(a, -1, true); }

}  // namespace fpcert::checker
