// The search for a proof in version 2 of the format.
#pragma once

#include "generator/generate.hpp"

namespace fpcert::generator {

// Of the draft, it reads the graph and the domain. Throws a Refusal or a Hazard.
Proof search_by_cases(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                      const Limits& limits);

}  // namespace fpcert::generator
