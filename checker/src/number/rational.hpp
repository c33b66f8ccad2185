// Floating-point formats, and exact rationals rounded into them.
#pragma once

#include "rejection.hpp"

namespace fpcert::checker {

// The checker's own numbers stay between 2^-kExponentRange and 2^kExponentRange.
constexpr Int kExponentRange = 1 << 20;

enum class Rounding : std::uint8_t { NearestEven, NearestAway, ToPositive, ToNegative, ToZero };

// Floats are m * 2^e with |m| < 2^precision and e >= quantum. Rounding knows no largest float: overflow is tested
// afterwards, as IEEE 754 defines it. Precision 0 stands for the reals.
struct Context {
  std::int32_t precision = 0, quantum = 0;
  Rounding rounding = Rounding::NearestEven;

  [[nodiscard]] bool exact() const { return precision == 0; }
  [[nodiscard]] bool nearest() const { return rounding == Rounding::NearestEven || rounding == Rounding::NearestAway; }
  [[nodiscard]] bool integer() const { return !exact() && quantum == 0; }
  // IEEE 754 has quantum = emin - precision + 1 and emax = 1 - emin. Floats below 2^emin are subnormal.
  // The format `integer` ends with its first normal binade, so its values are the whole numbers below 2^precision.
  [[nodiscard]] Int emin() const { return quantum + precision - 1; }
  [[nodiscard]] Int emax() const { return integer() ? emin() : 1 - emin(); }
  // The exponent of the spacing of floats from 2^exponent to 2^(exponent + 1).
  [[nodiscard]] Int spacing(Int exponent) const { return std::max<Int>(exponent - precision + 1, quantum); }
  [[nodiscard]] Context toward(bool up) const {
    return {precision, quantum, up ? Rounding::ToPositive : Rounding::ToNegative};
  }
  // For a number strictly between two floats: does it go to the upper? `side` is its side of their midpoint.
  [[nodiscard]] bool rounds_up(bool positive, bool lower_is_odd, int side) const {
    switch (rounding) {
      case Rounding::NearestEven: return side == 0 ? lower_is_odd : side > 0;
      case Rounding::NearestAway: return side == 0 ? positive : side > 0;
      case Rounding::ToZero: return !positive;
      default: return rounding == Rounding::ToPositive;
    }
  }
  auto operator<=>(const Context&) const = default;  // NOLINT(modernize-use-nullptr)
};

inline Int bit_length(const mpz_class& value) { return static_cast<Int>(mpz_sizeinbase(value.get_mpz_t(), 2)); }
inline Int bit_length(const mpq_class& value) { return bit_length(value.get_num()) + bit_length(value.get_den()); }
inline Index limbs(const mpq_class& value) { return mpz_size(value.get_num_mpz_t()) + mpz_size(value.get_den_mpz_t()); }

// The work of an operation on a number of this length. Lowest terms take a gcd, which is quadratic.
inline Index cost(const mpq_class& value) { return limbs(value) * (4 + limbs(value) / 4); }

// value * 2^exponent
inline mpq_class scaled(const mpq_class& value, Int exponent) {
  const auto count = static_cast<mp_bitcnt_t>(std::abs(exponent));
  return exponent >= 0 ? mpq_class(value << count) : mpq_class(value >> count);
}

inline mpq_class power(const mpz_class& base, Int exponent) {
  mpq_class result;
  mpz_pow_ui(result.get_num_mpz_t(), base.get_mpz_t(), static_cast<mp_bitcnt_t>(std::abs(exponent)));
  return exponent >= 0 ? result : 1 / result;
}

// floor(log2 |value|), for a value that is not 0.
inline Int exponent_of(const mpq_class& value) {
  const Int guess = bit_length(value.get_num()) - bit_length(value.get_den());  // right, or one too large
  const mpq_class near_one = scaled(value, -guess);
  return mpz_cmpabs(near_one.get_num_mpz_t(), near_one.get_den_mpz_t()) < 0 ? guess - 1 : guess;
}

// The floats near the value are the multiples of 2^spacing, so it lies between `lower` and `lower` + 1 of those.
inline mpq_class rounded(const mpq_class& value, const Context& context) {
  if (context.exact() || value == 0) return value;
  const Int spacing = context.spacing(exponent_of(value));
  const mpq_class units = scaled(value, -spacing);
  mpz_class lower, rest;
  mpz_fdiv_qr(lower.get_mpz_t(), rest.get_mpz_t(), units.get_num_mpz_t(), units.get_den_mpz_t());
  if (rest == 0) return value;
  const int side_of_midpoint = cmp(2 * rest, units.get_den());
  if (context.rounds_up(value > 0, mpz_odd_p(lower.get_mpz_t()) != 0, side_of_midpoint)) ++lower;
  return scaled(lower, spacing);
}

// A rational that is exact while it is short, and otherwise rounded to `bits` in the direction asked for.
struct Precise {
  static constexpr Int kBits = 256;
  mpq_class value;
  Int bits = kBits;  // a result has those of its more precise operand

  Precise(Int whole = 0) : value(whole) {}  // NOLINT(google-explicit-constructor)
  explicit Precise(mpq_class exact, Int kept = kBits) : value(std::move(exact)), bits(kept) {}
  static Precise of(const mpq_class& exact, bool up, Int kept = kBits) {
    if (bit_length(exact) <= 3 * kept) return Precise(exact, kept);
    if (exponent_of(exact) > kExponentRange) throw Undefined("may overflow");
    return Precise(rounded(exact, Context{static_cast<std::int32_t>(kept), -kExponentRange / 8}.toward(up)), kept);
  }
  [[nodiscard]] const mpq_class& rational() const { return value; }
  [[nodiscard]] int sign() const { return sgn(value); }
  [[nodiscard]] Int exponent() const { return exponent_of(value); }

  Precise operator-() const { return Precise(-value, bits); }
  bool operator==(const Precise& other) const { return value == other.value; }
  bool operator<(const Precise& other) const { return value < other.value; }
  [[nodiscard]] Precise with(const Precise& other, const mpq_class& result, bool up) const {
    return of(result, up, std::max(bits, other.bits));
  }
  friend Precise add(const Precise& a, const Precise& b, bool up) { return a.with(b, a.value + b.value, up); }
  friend Precise mul(const Precise& a, const Precise& b, bool up) { return a.with(b, a.value * b.value, up); }
  friend Precise div(const Precise& a, const Precise& b, bool up) { return a.with(b, a.value / b.value, up); }
  friend Precise shift(const Precise& a, Int exponent, bool up) { return of(scaled(a.value, exponent), up); }
  // sqrt(n / d) is sqrt(n d 4^k) / (d 2^k), and the whole root of that radicand is below the true one by less than 1.
  // The result is exact if the root is rational.
  friend Precise root(const Precise& a, bool up) {
    const mpz_class radicand = a.value.get_num() * a.value.get_den() << 2 * kBits;
    mpz_class whole = sqrt(radicand);
    if (up && whole * whole != radicand) ++whole;
    return of(scaled(mpq_class(whole) / a.value.get_den(), -kBits), up);
  }
  friend Precise rounded(const Precise& a, const Context& context) { return Precise(rounded(a.value, context)); }
};

}  // namespace fpcert::checker
