// The search for a proof about every call of a run.
#pragma once

#include "generator/generate.hpp"

namespace fpcert::generator {

// For a program that has a state. Of the draft, it reads the graph and the domain. The proof's steps begin with the
// witness, which its plain steps lack. Throws a Refusal or a Hazard.
Proof search_by_induction(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                          const Limits& limits);

}  // namespace fpcert::generator
