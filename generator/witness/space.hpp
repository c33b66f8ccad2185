// The inputs that a witness may have: :pre exactly as it is written, with strict bounds and with formats.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <optional>
#include <vector>

#include "generator/program/domain.hpp"
#include "generator/search/search.hpp"

namespace fpcert::generator::witness {

// The true inputs, and what the floating-point run is given for them.
struct Trial {
  Point inputs, readings;
};

// What counts as the error of a trial.
struct Measure {
  Claim claim = Claim::AbsError;
  std::optional<mpq_class> modulus;
  bool may_be_zero = false;
};

struct Space {
  const Graph& graph;
  Box sides;                       // both ends of each may be taken; they are floats for a float input
  std::vector<NodeId> conditions;  // the conjuncts of :pre that do more than bound an input by a constant

  [[nodiscard]] std::size_t inputs() const { return sides.size(); }
  // The value nearest to `value` that an input may have.
  [[nodiscard]] mpq_class place(std::size_t input, const mpq_class& value) const;
  // The reading nearest to `wish` that the true value `truth` may have.
  [[nodiscard]] mpq_class reading(std::size_t input, const mpq_class& truth, const mpq_class& wish) const;
  // Each input placed, and read as it is.
  [[nodiscard]] Trial trial_at(const Point& point) const;
};

// If some inputs are marked as whole: the graph in which those have the format `integer`.
std::optional<Graph> with_whole_inputs(const Graph& graph);

// Nothing if some input has no value.
std::optional<Space> space_of(const Graph& graph, const Domain& domain);

inline bool on_grid(const Input& input) { return input.is_float && !input.format.exact(); }

// How a witness's run rounds a node. Whatever its stated accuracy, a library may round to nearest.
inline Context rounding_of(const Node& node) {
  return {node.context.precision, node.context.emax, node.library ? Rounding::NearestEven : node.context.rounding};
}

// By node: whether it is one of `roots`, or an operand, element or guard of such a node.
std::vector<bool> ancestors(const Graph& graph, const std::vector<NodeId>& roots);

}  // namespace fpcert::generator::witness
