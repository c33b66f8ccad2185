// Where the search's rounding to nearest would mislead it. The checker rounds outward at 62 bits and never underflows,
// which shows only in a range that is a few units of roundoff wide, or that lies at the bottom of a long double's.
#pragma once

#include "generator/model/form.hpp"

namespace fpcert::generator {

constexpr Real kNearUnderflow = 0x1p-16300L;

inline bool last_bits_matter(const Interval& range) { return range.width() <= 0x1p-44L * range.mag() + kNearUnderflow; }

// The image under an arithmetic operation or a root, rounded as the checker rounds it. For any other, `rough`.
Interval outward_image(Op op, const Interval& x, const Interval& y, const Interval& rough);

// What the checker's grid of 60 bits adds to the radius of a form that it makes from these, whose size is `scale`.
Real lost_on_grid(const Form& x, const Form& y, Real scale);

// A form's range, widened by what our own rounding may have lost. An end that is then no better than `known`'s is that.
Interval safe_range(const Form& form, const Interval& known, Real scale);

}  // namespace fpcert::generator
