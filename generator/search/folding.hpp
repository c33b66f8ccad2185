// Proofs by `zonotope` with folding, for programs that are too long for it without. The rule has no twin in the
// search's own arithmetic: the checker is asked what it gives.
#pragma once

#include <optional>

#include "generator/model/circuit.hpp"
#include "generator/search/search.hpp"

namespace fpcert::generator {

// Whether values reach the result along so many paths that intervals may be far off, as in a recurrence or a stencil.
bool feeds_back(const Circuit& circuit);

// A proof of one leaf, with the checker's bound as its estimate. Nothing if the checker finds no bound.
std::optional<Proof> folded_proof(const Circuit& circuit, const Judge& judge);

}  // namespace fpcert::generator
