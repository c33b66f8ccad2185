// Rounding chooses between the two neighbours of a number.
#include "tests/property/format.hpp"

#include <algorithm>

namespace fpcert::tests::property {

mpq_class two_to(long exponent) {
  mpq_class power = 1;
  mpz_class& part = exponent >= 0 ? power.get_num() : power.get_den();
  part <<= static_cast<unsigned long>(std::labs(exponent));
  return power;
}

long binade(const mpq_class& value) {
  const long guess = static_cast<long>(mpz_sizeinbase(value.get_num_mpz_t(), 2)) -
                     static_cast<long>(mpz_sizeinbase(value.get_den_mpz_t(), 2));
  return abs(value) < two_to(guess) ? guess - 1 : guess;
}

mpq_class Format::ulp(const mpq_class& value) const {
  const long emin = integer() ? emax : 1 - emax;
  return two_to((value == 0 ? emin : std::max(binade(value), emin)) - precision + 1);
}

mpq_class Format::floor(const mpq_class& value) const {
  if (real()) return value;
  const mpq_class step = ulp(value), steps = value / step;
  mpz_class whole;
  mpz_fdiv_q(whole.get_mpz_t(), steps.get_num_mpz_t(), steps.get_den_mpz_t());
  return whole * step;
}

mpq_class Format::round(const mpq_class& value) const {
  mpq_class below = floor(value);
  if (below == value) return below;
  const mpq_class step = ulp(value), above = below + step;
  const int side = cmp(value - below, above - value);
  bool up = side > 0;
  if (mode == "toPositive" || mode == "toNegative") {
    up = mode == "toPositive";
  } else if (mode == "toZero") {
    up = value < 0;
  } else if (side == 0) {
    up = mode == "nearestAway" ? value > 0 : mpq_class(above / step / 2).get_den() == 1;
  }
  return up ? above : below;
}

}  // namespace fpcert::tests::property
