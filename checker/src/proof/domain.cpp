// Verifies that :pre implies the proof's box and constraints.
#include "proof/certificate.hpp"

namespace fpcert::checker {
namespace {

struct Known {
  std::optional<mpq_class> lower, upper;
};

// Bounds on the nodes of :pre, from its comparisons with constants. Three sweeps carry them along chains either way.
ByNode<Known> implied_bounds(const Graph& graph, const std::vector<Index>& conjuncts, const Run& constants,
                             Budget& budget) {
  ByNode<Known> known(graph.body);
  for (Index id = 0; id < graph.body; ++id) {
    if (constants[id]) known[id] = {constants[id]->lo.value, constants[id]->hi.value};
  }
  // A lower bound rises, with the sign 1, and an upper one falls.
  const auto tighten = [&](std::optional<mpq_class>& end, const mpq_class& bound, int sign) {
    budget.spend(cost(bound) / 4);
    if (!end || sign * cmp(bound, *end) > 0) end = bound;
  };
  // big >= small, so what is below small is below big, and what is above big is above small.
  const auto sweep = [&](Index conjunct) {
    const auto [difference, above, big, small] = graph.comparison(conjunct);
    if (difference == kNone) return;
    if (known[small].lower) tighten(known[big].lower, *known[small].lower, 1);
    if (!known[big].upper) return;
    const mpq_class& bound = *known[big].upper;
    tighten(known[small].upper, bound, -1);
    if (graph[small].op == Op::Abs) {
      tighten(known[graph[small].x].upper, bound, -1);
      tighten(known[graph[small].x].lower, -bound, 1);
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
    for (const Index operand : graph[id].links()) {
      if (operand != kNone && needed[id]) needed[operand] = true;
    }
  }
  return needed;
}

// Whether version 2 finds that :pre fails wherever a float input is above `end` or, if not `above`, below it.
// A float input that lacks a bound has that of its format, and any other is rejected at its own side. So what lies
// beyond the end is in a finite box, which begins at the next float. Narrowing that by all of :pre must leave nothing.
bool fails_beyond(Region beyond, const ByNode<Known>& known, Index id, const mpq_class& end, bool above) {
  const Graph& graph = beyond.graph;
  if (graph.version < 2 || graph.pre == kNone || !graph.inputs[id].is_float) return false;
  beyond.box.clear();  // that is the proof's, which is in question
  beyond.needed.assign(graph.body, true);
  for (const Index conjunct : graph.conjuncts(graph.pre, beyond.budget)) beyond.facts[conjunct] = 1;
  for (Index i = 0; i < graph.inputs.size(); ++i) {
    const mpq_class most = scaled(1, graph.inputs[i].format.emax() + 1);
    beyond.facts[i] = hull(Interval::of(known[i].lower.value_or(-most)), Interval::of(known[i].upper.value_or(most)));
  }
  const Context& format = graph.inputs[id].format;
  const mpq_class past_last = rounded(end, format.toward(!above)) + scaled(above ? 1 : -1, format.quantum);
  (above ? beyond.facts[id].lo : beyond.facts[id].hi) = Dyadic::of(rounded(past_last, format.toward(above)), !above);
  return !narrowed(beyond, graph.body);
}

// A region that has no facts yet.
Region blank_region(const Graph& graph, const Proof& proof, Budget& budget) {
  Region region{graph, budget, proof.simple, proof.box};
  region.facts = ByNode(graph.nodes.size(), anything());
  if (graph.version >= 2) region.float_facts = region.facts;
  return region;
}

void verify_box(const Region& blank, const Proof& proof, const ByNode<Known>& known) {
  for (Index i = 0; i < blank.graph.inputs.size(); ++i) {
    const auto& [lower, upper] = proof.box[i];
    const bool from = (known[i].lower && lower <= *known[i].lower) || fails_beyond(blank, known, i, lower, false);
    const bool to = (known[i].upper && *known[i].upper <= upper) || fails_beyond(blank, known, i, upper, true);
    const Item& side = (*proof.box_item)[i + 1];
    if (!from || !to) side.fail(":pre does not imply this side of the box, " + side.excerpt());
  }
}

}  // namespace

Region root_region(const Graph& graph, const Proof& proof, Budget& budget) {
  const std::vector<Index> conjuncts = graph.pre == kNone ? std::vector<Index>() : graph.conjuncts(graph.pre, budget);
  const Run constants = run_precondition(graph, nullptr, budget);
  verify_box(blank_region(graph, proof, budget), proof, implied_bounds(graph, conjuncts, constants, budget));
  return stated_region(graph, proof, conjuncts, constants, budget);
}

Region stated_region(const Graph& graph, const Proof& proof, const std::vector<Index>& conjuncts, const Run& constants,
                     Budget& budget) {
  Region region = blank_region(graph, proof, budget);
  for (Index i = 0; i < graph.inputs.size(); ++i) {
    const auto& [lower, upper] = proof.box[i];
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
