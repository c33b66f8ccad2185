// Binades are read from the lengths of the numerator and the denominator.
#include "generator/witness/formats.hpp"

#include <algorithm>

namespace fpcert::generator::witness {
namespace {

std::int64_t length(const mpz_class& number) {
  return static_cast<std::int64_t>(mpz_sizeinbase(number.get_mpz_t(), 2));
}

std::int64_t spacing(const mpq_class& value, const Context& format) {
  if (sgn(value) == 0) return format.quantum();
  return std::max<std::int64_t>(binade_of(value) - format.precision + 1, format.quantum());
}

}  // namespace

std::int64_t binade_of(const mpq_class& value) {
  const mpz_class &top = value.get_num(), &bottom = value.get_den();
  const std::int64_t guess = length(top) - length(bottom);
  if (mpz_popcount(bottom.get_mpz_t()) == 1) return guess;
  const bool below = guess >= 0 ? abs(top) < (bottom << static_cast<mp_bitcnt_t>(guess))
                                : (abs(top) << static_cast<mp_bitcnt_t>(-guess)) < bottom;
  return below ? guess - 1 : guess;
}

mpq_class times_power_of_two(mpq_class value, std::int64_t exponent) {
  if (exponent >= 0) {
    value <<= static_cast<mp_bitcnt_t>(exponent);
  } else {
    value >>= static_cast<mp_bitcnt_t>(-exponent);
  }
  return value;
}

mpq_class ulp_of(const mpq_class& value, const Context& format) {
  return times_power_of_two(1, spacing(value, format));
}

}  // namespace fpcert::generator::witness
