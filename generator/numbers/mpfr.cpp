#include "generator/numbers/mpfr.hpp"

namespace fpcert::generator {

void assign(mpfr_ptr result, Real value) {
  if (!isnormal(value)) {
    mpfr_set_d(result, static_cast<double>(value), MPFR_RNDN);
    return;
  }
  mpfr_set_ui_2exp(result, value.digits(), value.exponent() - 63, MPFR_RNDN);
  if (value < 0) mpfr_neg(result, result, MPFR_RNDN);
}

Real real_from(mpfr_srcptr value) {
  if (mpfr_regular_p(value) == 0) return mpfr_get_d(value, MPFR_RNDN);
  MPFR_DECL_INIT(whole, 64);
  mpfr_abs(whole, value, MPFR_RNDN);
  mpfr_set_exp(whole, 64);
  const Real size = ldexp(Real(mpfr_get_ui(whole, MPFR_RNDN)), static_cast<int>(mpfr_get_exp(value) - 64));
  return mpfr_signbit(value) != 0 ? -size : size;
}

int apply_nearest(Op op, mpfr_ptr result, mpfr_srcptr x, mpfr_srcptr y) {
  switch (op) {
    case Op::Sqrt: return mpfr_sqrt(result, x, MPFR_RNDN);
    case Op::Exp: return mpfr_exp(result, x, MPFR_RNDN);
    case Op::Log: return mpfr_log(result, x, MPFR_RNDN);
    case Op::Sin: return mpfr_sin(result, x, MPFR_RNDN);
    case Op::Cos: return mpfr_cos(result, x, MPFR_RNDN);
    case Op::Tan: return mpfr_tan(result, x, MPFR_RNDN);
    case Op::Asin: return mpfr_asin(result, x, MPFR_RNDN);
    case Op::Acos: return mpfr_acos(result, x, MPFR_RNDN);
    case Op::Atan: return mpfr_atan(result, x, MPFR_RNDN);
    case Op::Tanh: return mpfr_tanh(result, x, MPFR_RNDN);
    case Op::Erf: return mpfr_erf(result, x, MPFR_RNDN);
    case Op::Atan2: return mpfr_atan2(result, x, y, MPFR_RNDN);
    case Op::Pow: return mpfr_pow(result, x, y, MPFR_RNDN);
    default: return mpfr_const_pi(result, MPFR_RNDN);
  }
}

Real nearest_value(Op op, Real x, Real y) {
  MPFR_DECL_INIT(first, 64);
  MPFR_DECL_INIT(second, 64);
  assign(first, x);
  assign(second, y);
  apply_nearest(op, first, first, second);
  return real_from(first);
}

}  // namespace fpcert::generator
