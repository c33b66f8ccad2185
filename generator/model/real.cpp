#include "generator/model/real.hpp"

#include <mpfr.h>

namespace fpcert::generator {

Real to_real(const mpq_class& value, bool up) {
  if (value.get_den() == 1 && value.get_num().fits_sint_p()) return static_cast<Real>(value.get_num().get_si());
  MPFR_DECL_INIT(near, 62);
  const mpfr_rnd_t direction = up ? MPFR_RNDU : MPFR_RNDD;
  mpfr_set_q(near, value.get_mpq_t(), direction);
  return mpfr_get_ld(near, direction);
}

mpq_class to_rational(Real value) {
  int exponent = 0;
  const Real fraction =
      std::frexp(std::clamp(value, -std::numeric_limits<Real>::max(), std::numeric_limits<Real>::max()), &exponent);
  if (std::isnan(fraction)) return 0;
  const auto head = static_cast<double>(fraction);
  const mpq_class exact = mpq_class(head) + mpq_class(static_cast<double>(fraction - head));
  const auto count = static_cast<mp_bitcnt_t>(std::abs(exponent));
  return exponent >= 0 ? mpq_class(exact << count) : mpq_class(exact >> count);
}

}  // namespace fpcert::generator
