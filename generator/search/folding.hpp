// Proofs by `zonotope` with folding, for programs that are too long for it without. The rule has no twin in the
// search's own arithmetic: the checker is asked what it gives.
#pragma once

#include <optional>

#include "generator/model/circuit.hpp"
#include "generator/search/search.hpp"

namespace fpcert::generator {

// What a program needs, if its values reach the result along so many paths that intervals may be far off.
enum class Recurrence : std::uint8_t {
  None,
  Short,  // plain `zonotope` is well within the checker's limit on work
  Long,   // it may or may not be
  VeryLong,
};
Recurrence recurrence_in(const Circuit& circuit);

// For a long or very long one: a proof of one leaf, with the checker's bound as its estimate. Nothing if there is none.
std::optional<Proof> recurrence_proof(const Circuit& circuit, Claim claim, Recurrence recurrence, const Judge& judge);

// The first, unless the second is clearly tighter. Older checkers and the Coq export read only version 1.
const Proof& preferred(const Proof& plain, const Proof& folded);

}  // namespace fpcert::generator
