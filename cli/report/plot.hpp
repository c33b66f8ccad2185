// Slices of the model's bound as inline SVG.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/report/slices.hpp"

namespace fpcert::cli {

// The proved figures, where they are of the same kind of error as the slices.
struct Marks {
  std::optional<Real> bound, attained;  // on a signed plot, the second has the error's sign
};

// One <svg> for each slice, all on one vertical scale. Empty if every value is zero.
// Against a specification the scale is signed, and the roundoff is a band around the approximation error.
std::string plot(const std::vector<Slice>& slices, const Marks& marks, const std::string& what = "error bound");

}  // namespace fpcert::cli
