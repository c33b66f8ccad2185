#include "generator/model/last_bits.hpp"

#include <mpfr.h>

namespace fpcert::generator {
namespace {

Real directed(Op op, Real x, Real y, mpfr_rnd_t direction) {
  MPFR_DECL_INIT(a, std::numeric_limits<Real>::digits);
  MPFR_DECL_INIT(b, std::numeric_limits<Real>::digits);
  MPFR_DECL_INIT(result, 62);
  mpfr_set_ld(a, x, MPFR_RNDN);
  mpfr_set_ld(b, y, MPFR_RNDN);
  if (op == Op::Sqrt) {
    mpfr_sqrt(result, a, direction);
  } else {
    (op == Op::Add   ? mpfr_add
     : op == Op::Sub ? mpfr_sub
     : op == Op::Mul ? mpfr_mul
                     : mpfr_div)(result, a, b, direction);
  }
  return mpfr_get_ld(result, direction);
}

}  // namespace

Interval outward_image(Op op, const Interval& x, const Interval& y, const Interval& rough) {
  if (op != Op::Add && op != Op::Sub && op != Op::Mul && op != Op::Div && op != Op::Sqrt) return rough;
  if (!std::isfinite(x.mag()) || !std::isfinite(y.mag())) return rough;
  Interval image{kInfinity, -kInfinity};
  for (const Real a : {x.lo, x.hi}) {
    for (const Real b : {y.lo, y.hi})
      image = hull(image, {directed(op, a, b, MPFR_RNDD), directed(op, a, b, MPFR_RNDU)});
  }
  return image;
}

Real lost_on_grid(const Form& x, const Form& y, Real scale) {
  return is_short(x.centre, scale) && is_short(y.centre, scale) ? 0 : 0x1p-58L * scale;
}

Interval safe_range(const Form& form, const Interval& known, Real scale) {
  const Real size = form.spread() + form.radius;
  const Real noise = 0x1p-51L * form.spread() + 0x1p-59L * scale + kNearUnderflow;
  const Real radius = form.looks_exact(scale) ? size : size + noise;
  const Real lo = form.centre - radius, hi = form.centre + radius;
  return {lo - known.lo > noise ? lo : known.lo, known.hi - hi > noise ? hi : known.hi};
}

}  // namespace fpcert::generator
