// How a state feeds back into itself, and how fast a disturbance of it dies away. These are estimates.
#pragma once

#include <map>

#include "generator/steps/simulation.hpp"

namespace fpcert::steps {

enum class Feedback : std::uint8_t {
  Fixed,    // the variable keeps its value
  None,     // its value never comes back to it, as in a delay line
  Own,      // it comes back, through no other variable
  Coupled,  // it comes back through others, as in a second-order section
};

// The derivatives are taken in the middle of the domain of the first call.
struct Dynamics {
  Dynamics(const Region& root, const Simulation& simulation);

  std::map<Index, Feedback> feedback;                  // by variable
  std::map<Index, std::map<Index, Real>> derivatives;  // of a variable's next value, by the variables that it uses
  std::map<Index, Real> of_result;                     // likewise
  // The factor by which a call multiplies a disturbance in the long run: of the whole state, and of its coupled part.
  Real growth = 0, coupled_growth = 0;
};

// A factor within this of 1 is taken to be 1.
constexpr Real kNeutral = 1e-6;

}  // namespace fpcert::steps
