// Closes in on the place where something changes between two trials, in rationals.
#pragma once

#include <functional>
#include <optional>

#include "generator/witness/space.hpp"

namespace fpcert::generator::witness {

// Calls `is_below` at trials ever nearer to a change of its answer, which is true at `below` and false at `above`.
// It ends at neighbouring values of one input, or when there is no answer.
void close_in(const Space& space, Trial below, Trial above,
              const std::function<std::optional<bool>(const Trial&)>& is_below);

}  // namespace fpcert::generator::witness
