// The generator's use of MPFR, whose results are correctly rounded and so the same on every machine.
#pragma once

#include <mpfr.h>

#include "generator/numbers/real.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::generator {

// The result must have at least 64 bits.
void assign(mpfr_ptr result, Real value);
// For a number of at most 64 bits.
Real real_from(mpfr_srcptr value);
// A root, an elementary function or pi, rounded to nearest. It returns 0 if that is exact.
int apply_nearest(Op op, mpfr_ptr result, mpfr_srcptr x, mpfr_srcptr y);
// The same, to the nearest Real.
Real nearest_value(Op op, Real x, Real y);

}  // namespace fpcert::generator
