// The elementary functions by MPFR, to far more bits than the checker keeps.
#pragma once

#include <gmpxx.h>
#include <mpfr.h>

namespace fpcert::tests::property {

class Reference {
 public:
  explicit Reference(const mpq_class& exact = 0) {
    mpfr_init2(value_, 1500);
    mpfr_set_q(value_, exact.get_mpq_t(), MPFR_RNDN);
  }
  ~Reference() { mpfr_clear(value_); }
  Reference(const Reference&) = delete;
  Reference& operator=(const Reference&) = delete;

  // `function` is one of MPFR's, such as mpfr_exp.
  static mpq_class of(auto function, const auto&... operands) {
    Reference result;
    function(result.value_, Reference(operands).value_..., MPFR_RNDN);
    mpq_class exact;
    mpfr_get_q(exact.get_mpq_t(), result.value_);
    return exact;
  }

 private:
  mpfr_t value_;
};

using Unary = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

}  // namespace fpcert::tests::property
