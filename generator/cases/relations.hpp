// Finds Krivine-Stengle identities over inner values, by elimination instead of a linear program.
#pragma once

#include "generator/cases/bench.hpp"

namespace fpcert::cases {

// Relations that may narrow what the model of a case's root, which stops at any fault, leaves wide: the gap where the
// runs have parted, a quotient whose parts are related, and an operand that a constraint or a test keeps safe.
std::vector<Relation> propose_relations(const Region& region, const Model& model);

std::string text_of(const Relation& relation, const Graph& graph);

}  // namespace fpcert::cases
