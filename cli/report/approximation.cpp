#include "cli/report/approximation.hpp"

#include <fmt/core.h>

#include "generator/witness/formats.hpp"
#include "generator/witness/replay.hpp"

namespace fpcert::cli {

generator::Graph without_spec(generator::Graph graph) {
  if (graph.spec != generator::kNoNode) graph.nodes.resize(static_cast<std::size_t>(graph.spec));
  graph.spec = graph.reference = generator::kNoNode;
  return graph;
}

std::string Parts::in_words() const {
  const auto with_sign = [](Real value) { return (value < 0 ? "" : "+") + printed(value, 'e', 2); };
  return fmt::format("the approximation adds {} to the result, and roundoff adds {}", with_sign(approximation),
                     with_sign(roundoff));
}

Approximation::Approximation(const generator::Graph& graph, const generator::Options& options)
    : graph_(graph.spec != generator::kNoNode ? graph : generator::Graph()), options_(options) {
  graph_.spec = generator::kNoNode;
}

Real Approximation::within_period(const mpq_class& error) const {
  if (!options_.modulus) return generator::to_real(error, false);
  const mpq_class& period = *options_.modulus;
  return generator::to_real(error - period * whole_part(generator::Op::Nearest, error / period), false);
}

std::optional<Parts> Approximation::at(const generator::Point& inputs, const generator::Point& readings) const {
  using namespace generator::witness;
  if (graph_.reference == generator::kNoNode) return std::nullopt;
  Space space{graph_, {}, {}};
  for (const mpq_class& value : inputs) space.sides.push_back({value, value});
  for (const generator::Conjunct& conjunct : graph_.conjuncts) space.conditions.push_back(conjunct.node);
  Replay replay(space);
  if (!replay.run({inputs, readings}).admitted) return std::nullopt;
  const generator::Range* computed = replay.value(graph_.result, Run::Float);
  const generator::Range* real = replay.value(graph_.result, Run::Real);
  const generator::Range* wanted = replay.value(graph_.reference, Run::Real);
  if (computed == nullptr || real == nullptr || wanted == nullptr) return std::nullopt;

  mpq_class unit = 1;
  if (options_.claim == generator::Claim::RelError) unit = abs(wanted->lo);
  if (options_.claim == generator::Claim::UlpError) unit = ulp_of(wanted->lo, graph_.result_format);
  return Parts{within_period(real->lo - wanted->lo), within_period(computed->lo - real->lo),
               generator::to_real(unit, true)};
}

}  // namespace fpcert::cli
