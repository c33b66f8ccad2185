// Verifies that :pre implies the proof's box and constraints.
#include "proof/certificate.hpp"

namespace fpcert::checker {
namespace {

struct Known {
  std::optional<mpq_class> lower, upper;
};

// Bounds on the nodes of :pre, from its comparisons with constants. Three sweeps carry them along chains either way.
std::vector<Known> implied_bounds(const Graph& graph, const std::vector<Index>& conjuncts, Budget& budget) {
  const Run constants = run_at(graph, nullptr, false, budget);
  std::vector<Known> known(graph.body);
  for (Index id = 0; id < graph.body; ++id) {
    if (constants[id]) known[id] = {constants[id]->lo.value, constants[id]->hi.value};
  }
  const auto at_least = [&](Index id, const mpq_class& bound) {
    budget.spend(cost(bound) / 4);
    if (!known[id].lower || *known[id].lower < bound) known[id].lower = bound;
  };
  const auto at_most = [&](Index id, const mpq_class& bound) {
    budget.spend(cost(bound) / 4);
    if (!known[id].upper || *known[id].upper > bound) known[id].upper = bound;
  };
  const auto sweep = [&](Index conjunct) {
    const auto [difference, above, big, small] = graph.comparison(conjunct);
    if (difference == kNone) return;
    if (known[small].lower) at_least(big, *known[small].lower);
    if (!known[big].upper) return;
    const mpq_class& bound = *known[big].upper;
    at_most(small, bound);
    if (graph[small].op == Op::Abs) at_most(graph[small].x, bound), at_least(graph[small].x, -bound);
  };
  std::ranges::for_each(conjuncts, sweep);
  std::for_each(conjuncts.rbegin(), conjuncts.rend(), sweep);
  std::ranges::for_each(conjuncts, sweep);
  return known;
}

}  // namespace

Region root_region(const Graph& graph, const Proof& proof, Budget& budget) {
  const std::vector<Index> conjuncts = graph.pre == kNone ? std::vector<Index>() : graph.conjuncts(graph.pre, budget);
  const std::vector<Known> known = implied_bounds(graph, conjuncts, budget);
  Region region{graph, budget, proof.simple, proof.box};
  // No value in the model is larger than this, so it says nothing.
  region.facts.assign(graph.nodes.size(), Interval::around({(Int{1} << 62) - 1, kExponentRange, true}));
  region.needed.assign(graph.nodes.size(), true);
  for (Index i = 0; i < graph.inputs.size(); ++i) {
    const auto& [lower, upper] = proof.box[i];
    const bool implied = known[i].lower && known[i].upper && lower <= *known[i].lower && *known[i].upper <= upper;
    const Item& side = (*proof.box_item)[i + 1];
    if (!implied) side.fail(":pre does not imply this side of the box, " + side.excerpt());
    region.facts[i] = {Dyadic::of(lower, false), Dyadic::of(upper, true)};
  }
  for (Index id = graph.inputs.size(); id < graph.body; ++id) region.needed[id] = false;
  for (const auto& [place, item] : proof.constraints) {
    const Comparison constraint = place < conjuncts.size() ? graph.comparison(conjuncts[place]) : Comparison{};
    item->require(constraint.difference != kNone, "constraint " + item->excerpt() + " is not a comparison in :pre");
    region.constraints[place] = constraint;
    region.needed[constraint.difference] = true;
    (constraint.above ? region.facts[constraint.difference].lo : region.facts[constraint.difference].hi) = 0;
  }
  for (Index id = graph.body; id-- > 0;) {
    for (const Index operand : {graph[id].x, graph[id].y, graph[id].condition, graph[id].guard}) {
      if (operand != kNone && region.needed[id]) region.needed[operand] = true;
    }
  }
  return region;
}

}  // namespace fpcert::checker
