// Floating-point formats, and exact rationals rounded into them.
#pragma once

#include <gmpxx.h>

#include <compare>

#include "rejection.hpp"

namespace fpcert::checker {

// The checker's own numbers stay between 2^-kExponentRange and 2^kExponentRange.
constexpr Int kExponentRange = 1 << 20;

enum class Rounding : std::uint8_t { NearestEven, NearestAway, ToPositive, ToNegative, ToZero };

// Floats are m * 2^e with |m| < 2^precision and e >= quantum. Rounding knows no largest float: overflow is tested
// afterwards, as IEEE 754 defines it. Precision 0 stands for the reals.
struct Context {
  Int precision = 0, quantum = 0;
  Rounding rounding = Rounding::NearestEven;

  [[nodiscard]] bool exact() const { return precision == 0; }
  [[nodiscard]] bool nearest() const { return rounding == Rounding::NearestEven || rounding == Rounding::NearestAway; }
  [[nodiscard]] Int emax() const { return 2 - precision - quantum; }
  // The exponent of the spacing of floats from 2^exponent to 2^(exponent + 1).
  [[nodiscard]] Int spacing(Int exponent) const { return std::max(exponent - precision + 1, quantum); }
  [[nodiscard]] Context toward(bool up) const {
    return {precision, quantum, up ? Rounding::ToPositive : Rounding::ToNegative};
  }
  // For a number strictly between two floats: does it go to the upper? `side` is its side of their midpoint.
  [[nodiscard]] bool rounds_up(bool positive, bool lower_is_odd, int side) const {
    if (nearest() && side != 0) return side > 0;
    if (nearest()) return rounding == Rounding::NearestEven ? lower_is_odd : positive;
    return rounding == Rounding::ToZero ? !positive : rounding == Rounding::ToPositive;
  }
  auto operator<=>(const Context&) const = default;  // NOLINT(modernize-use-nullptr)
};

Int bit_length(const mpz_class& value);
Index limbs(const mpq_class& value);
mpq_class scaled(const mpq_class& value, Int exponent);  // value * 2^exponent
mpq_class power(const mpz_class& base, Int exponent);
Int exponent_of(const mpq_class& value);  // floor(log2 |value|), for a value that is not 0
mpq_class rounded(const mpq_class& value, const Context& context);

// A rational that is exact while it is short, and otherwise rounded to kBits in the direction asked for.
struct Precise {
  static constexpr Int kBits = 256;
  mpq_class value;

  Precise(Int whole = 0) : value(whole) {}  // NOLINT(google-explicit-constructor)
  explicit Precise(mpq_class exact) : value(std::move(exact)) {}
  static Precise of(const mpq_class& exact, bool up);
  [[nodiscard]] const mpq_class& rational() const { return value; }
  [[nodiscard]] int sign() const { return sgn(value); }
  [[nodiscard]] Int exponent() const { return exponent_of(value); }

  Precise operator-() const { return Precise(-value); }
  bool operator==(const Precise& other) const { return value == other.value; }
  bool operator<(const Precise& other) const { return value < other.value; }
  friend Precise add(const Precise& a, const Precise& b, bool up) { return of(a.value + b.value, up); }
  friend Precise mul(const Precise& a, const Precise& b, bool up) { return of(a.value * b.value, up); }
  friend Precise div(const Precise& a, const Precise& b, bool up) { return of(a.value / b.value, up); }
  friend Precise shift(const Precise& a, Int exponent, bool up) { return of(scaled(a.value, exponent), up); }
  friend Precise root(const Precise& a, bool up);
  friend Precise rounded(const Precise& a, const Context& context) { return Precise(rounded(a.value, context)); }
};

}  // namespace fpcert::checker
