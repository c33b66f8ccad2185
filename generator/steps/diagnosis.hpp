// What to tell the user about a state that does not settle.
#pragma once

#include <string>
#include <vector>

#include "generator/steps/invariant.hpp"

namespace fpcert::steps {

// For each variable that keeps all of its error: that it does, and the drift per call.
std::vector<std::string> drifts_in(const Region& root, const Induction& found);

// Why the search found no proof, where no operation is to blame.
std::string why_not(const Region& root, const Claim& claim, const Dynamics& dynamics, const Induction& failed);

// That the program is unstable, and how much.
std::string instability(const Dynamics& dynamics);

}  // namespace fpcert::steps
