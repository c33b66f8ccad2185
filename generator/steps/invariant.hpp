// The search for an invariant that a given number of calls lead back into. It tries each on the checker's model.
#pragma once

#include <optional>

#include "generator/steps/dynamics.hpp"

namespace fpcert::steps {

// One leaf of a proof, or what stands in its way.
struct Induction {
  Index calls = 0;
  Chords rule = {};
  std::optional<Invariant> invariant = {};  // if one was found
  bool always = true;                       // whether :fpcert-always follows from it
  Interval bounds = {};                     // what it proves
  Interval of_first_calls = {};             // the part of that which no induction could improve
  Int work = 0;                             // what checking it costs
  std::optional<Rejection> fault = {};      // an operation that may fail, if that ended the search
  bool fault_in_first_calls = false;
  std::set<Index> unsettled = {};  // the variables whose errors only the end of the run, or their ranges, hold back

  [[nodiscard]] bool holds() const { return invariant && always; }
};

// It gives up once the region's budget has spent `allowance`.
Induction seek_invariant(const Region& root, const Claim& claim, const Dynamics& dynamics, Index calls,
                         const Chords& rule, Int allowance);

// By how much the first of the calls may move a variable's real value.
Interval movement(const Calls& calls, Index variable, Index next);

}  // namespace fpcert::steps
