// A function that is called again and again. Its state is what it both reads and writes outside itself.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "frontend/c/precondition.hpp"
#include "frontend/translation/ranges.hpp"
#include "frontend/translation/writer.hpp"

namespace fpcert::frontend::c {

// Gives the inputs of a term and their conjuncts, for one call.
using RangesOf = std::function<translation::Ranges(TermId)>;

// The same for a run, with the state on which the result depends; just those of one call if there is none.
// The machine has run. Throws a Refusal.
translation::Ranges ranges_in_run(Machine& machine, const Precondition& precondition, TermId result,
                                  const RangesOf& ranges_of, translation::Remarks& remarks);

}  // namespace fpcert::frontend::c
