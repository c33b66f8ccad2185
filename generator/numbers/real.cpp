#include "generator/numbers/real.hpp"

#include <algorithm>
#include <array>

#include "generator/numbers/mpfr.hpp"

namespace fpcert::generator {

double Real::extreme_double() const {
  if (exponent_ > 0) return stand_in() * std::numeric_limits<double>::infinity();
  return static_cast<double>(rint(ldexp(*this, 1074))) * std::numeric_limits<double>::denorm_min();
}

Real sqrt(Real x) {
  if (!isnormal(x) || x.negative_) return std::sqrt(x.stand_in());
  const int shift = x.exponent_ % 2 == 0 ? 63 : 64;
  const Real::Long square = Real::Long{x.digits_} << shift;
  // One step of Newton's method from a double's root comes to the whole part, or just above it.
  auto root = static_cast<Real::Long>(std::sqrt(static_cast<double>(square)));
  root = std::min<Real::Long>((root + square / root) / 2, UINT64_MAX);
  while (root * root > square) --root;
  return Real::rounded(false, root + (square - root * root > root ? 1 : 0), (x.exponent_ - 63 - shift) / 2);
}

Real to_real(const mpq_class& value, bool up) {
  if (value.get_den() == 1 && value.get_num().fits_sint_p()) return value.get_num().get_si();
  MPFR_DECL_INIT(near, 62);
  mpfr_set_q(near, value.get_mpq_t(), up ? MPFR_RNDU : MPFR_RNDD);
  const Real result = real_from(near);
  if (isnormal(result)) return result;
  // It is out of range, and still goes in its direction.
  const bool outward = up == (sgn(value) > 0);
  const Real least = Real::power_of_two(Real::kLeastExponent),
             greatest = ldexp(Real(UINT64_MAX), Real::kGreatestExponent - 63);
  if (result == 0) return outward ? sgn(value) * least : 0;
  return outward ? result : sgn(value) * greatest;
}

mpq_class to_rational(Real value) {
  if (value == 0 || isnan(value)) return 0;
  if (!isfinite(value)) value = ldexp(copysign(Real(UINT64_MAX), value), Real::kGreatestExponent - 63);
  mpq_class exact{mpz_class(static_cast<unsigned long>(value.digits()))};
  const int scale = value.exponent() - 63;
  const auto count = static_cast<mp_bitcnt_t>(std::abs(scale));
  if (scale >= 0) exact <<= count;
  if (scale < 0) exact >>= count;
  if (value < 0) exact = -exact;
  return exact;
}

std::string printed(Real value, char style, int precision) {
  MPFR_DECL_INIT(number, 64);
  assign(number, value);
  std::array<char, 64> text{};
  mpfr_snprintf(text.data(), text.size(), style == 'e' ? "%.*Re" : "%.*Rg", precision, number);
  return text.data();
}

}  // namespace fpcert::generator
