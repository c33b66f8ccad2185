// Verifies that :pre implies the proof's box and constraints.
#include "proof/certificate.hpp"

namespace fpcert::checker {
namespace {

struct Known {
  std::optional<mpq_class> lower, upper;
};

// Bounds on the nodes of :pre, from its comparisons with constants. Three sweeps carry them along chains either way.
std::vector<Known> implied_bounds(const Graph& graph, const std::vector<Index>& conjuncts, const Run& constants,
                                  Budget& budget) {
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
  // big >= small, so what is below small is below big, and what is above big is above small.
  const auto sweep = [&](Index conjunct) {
    const auto [difference, above, big, small] = graph.comparison(conjunct);
    if (difference == kNone) return;
    if (known[small].lower) at_least(big, *known[small].lower);
    if (!known[big].upper) return;
    const mpq_class& bound = *known[big].upper;
    at_most(small, bound);
    if (graph[small].op == Op::Abs) {
      at_most(graph[small].x, bound);
      at_least(graph[small].x, -bound);
    }
  };
  std::ranges::for_each(conjuncts, sweep);
  std::for_each(conjuncts.rbegin(), conjuncts.rend(), sweep);
  std::ranges::for_each(conjuncts, sweep);
  return known;
}

// The program's nodes are needed, and of :pre only what the constraints are computed from.
std::vector<bool> needed_nodes(const Graph& graph, const std::vector<Index>& constrained) {
  std::vector<bool> needed(graph.nodes.size(), true);
  for (Index id = graph.inputs.size(); id < graph.body; ++id) needed[id] = false;
  for (const Index id : constrained) needed[id] = true;
  for (Index id = graph.body; id-- > 0;) {
    for (const Index operand : {graph[id].x, graph[id].y, graph[id].condition, graph[id].guard}) {
      if (operand != kNone && needed[id]) needed[operand] = true;
    }
  }
  return needed;
}

}  // namespace

Region root_region(const Graph& graph, const Proof& proof, Budget& budget) {
  const std::vector<Index> conjuncts = graph.pre == kNone ? std::vector<Index>() : graph.conjuncts(graph.pre, budget);
  const Run constants = run_precondition(graph, nullptr, budget);
  const std::vector<Known> known = implied_bounds(graph, conjuncts, constants, budget);
  Region region{graph, budget, proof.simple, proof.box};
  region.facts.assign(graph.nodes.size(), anything());
  if (graph.version >= 2) region.float_facts = region.facts;
  for (Index i = 0; i < graph.inputs.size(); ++i) {
    const auto& [lower, upper] = proof.box[i];
    const bool implied = known[i].lower && known[i].upper && lower <= *known[i].lower && *known[i].upper <= upper;
    const Item& side = (*proof.box_item)[i + 1];
    if (!implied) side.fail(":pre does not imply this side of the box, " + side.excerpt());
    region.facts[i] = {Dyadic::of(lower, false), Dyadic::of(upper, true)};
  }
  // A conjunct holds at every input that satisfies :pre, so its difference has the sign that it says.
  std::vector<Index> constrained;
  for (const auto& [place, item] : proof.constraints) {
    const Comparison constraint = place < conjuncts.size() ? graph.comparison(conjuncts[place]) : Comparison{};
    const bool any_conjunct = graph.version >= 2 && place < conjuncts.size();
    constrained.push_back(any_conjunct ? conjuncts[place] : constraint.difference);
    item->require(constrained.back() != kNone, "constraint " + item->excerpt() + " is not a comparison in :pre");
    if (any_conjunct) region.facts[conjuncts[place]] = 1;
    if (constraint.difference == kNone) continue;
    region.constraints[place] = constraint;
    Interval& fact = region.facts[constraint.difference];
    fact = constraint.above ? Interval(0, fact.hi) : Interval(fact.lo, 0);
  }
  region.needed = needed_nodes(graph, constrained);
  if (graph.version >= 2 && !constrained.empty()) region.twins = twins_of(graph, budget);
  if (graph.period != kNone) {
    const std::optional<Between<Precise>>& period = constants[graph.period];
    graph[graph.period].source->require(period && period->lo.sign() > 0, "a modulus must be a positive number");
    region.period = hull(Interval::of(period->lo.value), Interval::of(period->hi.value));
  }
  return region;
}

}  // namespace fpcert::checker
