// The set of inputs that a proof covers: a box, and the conjuncts of :pre that cut into it.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <functional>
#include <optional>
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

// The upper or lower end of an input's side, where no comparison in :pre states it. Nothing if none follows.
using ImpliedEnd = std::function<std::optional<mpq_class>(std::size_t input, bool upper)>;

// Refuses an input that has no bound, by name, and an empty box, as empty.
Domain domain_of(const Graph& graph, const ImpliedEnd& implied);

}  // namespace fpcert::generator
