// Enclosures of the nodes of :pre that depend on no input, yet are not constants: (* 2 PI), (sqrt 2).
#pragma once

#include <map>

#include "generator/program/domain.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::generator {

// By node, with ends of 15 decimal digits. Each is wider than the checker's, so a box that holds it is accepted.
// A node that may be undefined, or is astronomically large or small, has none.
std::map<NodeId, Range> closed_values(const Graph& graph);

}  // namespace fpcert::generator
