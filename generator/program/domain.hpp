// The set of inputs that a proof covers: a box, and the conjuncts of :pre that cut into it.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <vector>

#include "generator/program/graph.hpp"

namespace fpcert::generator {

struct Range {
  mpq_class lo, hi;
};

using Box = std::vector<Range>;  // by input

struct Domain {
  Box box;
  std::vector<std::size_t> constraints;  // indices of the comparisons in Graph::conjuncts that the box does not imply
  std::vector<std::size_t> unusable;     // indices of the conjuncts that no proof can use
};

// Refuses an input that has no bound, by name, and an empty box, as empty.
Domain domain_of(const Graph& graph);

}  // namespace fpcert::generator
