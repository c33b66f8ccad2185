// Sequences of inputs along which a run's error grows large.
#pragma once

#include <string>
#include <vector>

#include "generator/steps/dynamics.hpp"

namespace fpcert::steps {

// Calls with the same arguments. Those of the state are its initial values.
struct Stretch {
  Int calls = 0;
  Values arguments;
};
using Sequence = std::vector<Stretch>;

// It ends at the call with the largest error that was found. Empty if no input was found to satisfy :pre.
Sequence find_sequence(const Region& root, const Claim& claim, const Simulation& simulation, const Dynamics& dynamics,
                       Int effort);

// The field (sequence ...) of a proof, in whole lines.
std::string field_of(const Sequence& sequence);

// An estimate of the error of each call of the sequence in an accepted certificate. Empty if that has none.
Values errors_along(const std::string& certificate, const Limits& limits);

}  // namespace fpcert::steps
