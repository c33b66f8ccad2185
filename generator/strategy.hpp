// Which search to run, and whose proof to take.
#pragma once

#include "generator/generate.hpp"

namespace fpcert::generator {

// Of the draft, it reads the graph and the domain. Throws a Refusal or a Hazard.
Proof find_proof(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                 const Limits& limits);

}  // namespace fpcert::generator
