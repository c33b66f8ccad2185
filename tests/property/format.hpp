// The oracle's floating-point formats and rounding.
#pragma once

#include <gmpxx.h>

#include <string>

namespace fpcert::tests::property {

mpq_class two_to(long exponent);
// floor(log2 |value|), for a value that is not 0.
long binade(const mpq_class& value);

// A format with a rounding mode. Precision 0 is the reals.
struct Format {
  int precision = 53, emax = 1023;
  std::string mode = "nearestEven";

  [[nodiscard]] bool real() const { return precision == 0; }
  // `integer` has no exponent to speak of: its last binade is its first normal one.
  [[nodiscard]] bool integer() const { return precision == 53 && emax == 52; }
  [[nodiscard]] mpq_class largest() const { return two_to(emax + 1) - two_to(emax + 1 - precision); }
  [[nodiscard]] mpq_class ulp(const mpq_class& value) const;
  // These ignore overflow, and change nothing in the reals.
  [[nodiscard]] mpq_class floor(const mpq_class& value) const;
  [[nodiscard]] mpq_class ceiling(const mpq_class& value) const { return -floor(-value); }
  [[nodiscard]] mpq_class round(const mpq_class& value) const;
  [[nodiscard]] bool holds(const mpq_class& value) const {
    return real() || (floor(value) == value && abs(value) <= largest());
  }
};

}  // namespace fpcert::tests::property
