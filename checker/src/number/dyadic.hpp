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
  Dyadic(Wide mantissa, Int exponent, bool up) {
    if (mantissa == 0) return;
    Int excess = bit_length(mantissa) - kBits;
    if (exponent + excess < -kExponentRange) {  // too small to hold: 0, or the least number of that sign
      if (up == (mantissa > 0)) m = (up ? 1 : -1) * (Int{1} << 61), e = -kExponentRange;
      return;
    }
    m = static_cast<Int>(excess > 0 ? shift_right(mantissa, excess, up) : mantissa << -excess);
    if (std::abs(m) == Int{1} << kBits) m /= 2, ++excess;
    e = exponent + excess;
    if (e > kExponentRange) throw Undefined("may overflow");
  }
  static Dyadic of(const mpq_class& exact, bool up) {
    if (exact == 0) return {};
    const Int unit = exponent_of(exact) - kBits + 1;
    const mpq_class units = scaled(exact, -unit);
    return inexact(mpz_class(units).get_si(), units.get_den() == 1 ? 0 : sgn(exact), unit, up);
  }
  static Dyadic two_to(Int exponent) { return {1, exponent, true}; }
  // A number that is `whole`, of 62 bits or more, plus a fraction of the given sign: any such fraction rounds alike.
  static Dyadic inexact(Wide whole, int fraction, Int exponent, bool up) {
    return {2 * whole + fraction, exponent - 1, up};
  }

  [[nodiscard]] mpq_class rational() const { return m == 0 ? mpq_class(0) : scaled(m, e); }
  [[nodiscard]] int sign() const { return m > 0 ? 1 : m < 0 ? -1 : 0; }
  [[nodiscard]] Int exponent() const { return e + kBits - 1; }

  Dyadic operator-() const {
    Dyadic result = *this;
    result.m = -m;
    return result;
  }
  bool operator==(const Dyadic&) const = default;
  bool operator<(const Dyadic& other) const { return e == other.e ? m < other.m : e < other.e ? other.m > 0 : m < 0; }
};

inline Dyadic add(const Dyadic& x, const Dyadic& y, bool up) {
  const Dyadic &a = x.e < y.e ? y : x, &b = x.e < y.e ? x : y;
  if (b.m == 0) return a;
  // Beyond 64 places, b is under a quarter of a's last place, and only its sign counts.
  if (a.e - b.e > 64) return {(Wide{a.m} << 2) + b.sign(), a.e - 2, up};
  return {(Wide{a.m} << (a.e - b.e)) + b.m, b.e, up};
}
inline Dyadic mul(const Dyadic& a, const Dyadic& b, bool up) { return {Wide{a.m} * b.m, a.e + b.e, up}; }
inline Dyadic shift(const Dyadic& a, Int exponent, bool up) { return {a.m, a.e + exponent, up}; }

inline Dyadic div(const Dyadic& a, const Dyadic& b, bool up) {
  if (b.m == 0) throw Undefined("may divide by zero");
  const Wide dividend = Wide{a.m} << 62, quotient = dividend / b.m;
  return Dyadic::inexact(quotient, quotient * b.m == dividend ? 0 : a.sign() * b.sign(), a.e - b.e - 62, up);
}

// For a >= 0.
inline Dyadic root(const Dyadic& a, bool up) {
  if (a.m == 0) return a;
  const Int places = 62 + (a.e & 1);
  const Wide radicand = Wide{a.m} << places;
  const std::array<mp_limb_t, 2> limb{static_cast<mp_limb_t>(radicand), static_cast<mp_limb_t>(radicand >> 64)};
  mp_limb_t whole = 0;
  const bool rest = mpn_sqrtrem(&whole, nullptr, limb.data(), 2) != 0;
  return Dyadic::inexact(whole, rest ? 1 : 0, (a.e - places) / 2, up);
}

inline Dyadic rounded(const Dyadic& a, const Context& context) {
  const Int spacing = context.spacing(a.exponent()), places = std::min<Int>(spacing - a.e, 100);
  if (context.exact() || a.m == 0 || places <= 0) return a;
  const Wide lower = Wide{a.m} >> places, rest = a.m - (lower << places), half = Wide{1} << (places - 1);
  const bool up = rest != 0 && context.rounds_up(a.m > 0, (lower & 1) != 0, rest > half ? 1 : rest < half ? -1 : 0);
  return {lower + (up ? 1 : 0), spacing, true};
}

// The operators round up. They are for upper bounds.
inline Dyadic operator+(const Dyadic& a, const Dyadic& b) { return add(a, b, true); }
inline Dyadic operator-(const Dyadic& a, const Dyadic& b) { return add(a, -b, true); }
inline Dyadic operator*(const Dyadic& a, const Dyadic& b) { return mul(a, b, true); }
inline Dyadic operator/(const Dyadic& a, const Dyadic& b) { return div(a, b, true); }

}  // namespace fpcert::checker
