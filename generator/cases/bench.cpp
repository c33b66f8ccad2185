#include "generator/cases/bench.hpp"

#include <random>

namespace fpcert::cases {
namespace {

// The search keeps to an allowance of its own, which counts all its trials.
Limits without_limit_on_work(Limits limits) {
  limits.work = INT64_MAX / 4;
  return limits;
}

Region within(Region region, const Cell& cell) {
  for (const auto& [node, at, upper] : cell) {
    Interval& fact = region.facts[node];
    fact = meet(fact, upper ? Interval(at, fact.hi) : Interval(fact.lo, at));
    if (node < region.box.size()) (upper ? region.box[node].lower : region.box[node].upper) = at.rational();
  }
  return region;
}

}  // namespace

Bench::Bench(std::string certificate, const Limits& limits)
    : text_(std::move(certificate)),
      budget_{limits},
      syntax_(text_, budget_),
      claim_(read_claim(syntax_, budget_)),
      graph_(elaborate(claim_, read_trips(*syntax_.top[2]), budget_)),
      proof_(read_proof(*syntax_.top[2], graph_, budget_)) {
  constrain({});
  budget_ = {without_limit_on_work(limits)};
}

void Bench::constrain(const std::vector<Index>& places) {
  proof_.constraints.clear();
  for (const Index place : places) proof_.constraints[place] = proof_.item;
  root_.emplace(root_region(graph_, proof_, budget_));
}

const LeafRule& Bench::rule(const std::string& text) {
  const auto [place, fresh] = rules_.try_emplace(text);
  Spelt& spelt = place->second;
  if (fresh) {
    spelt.text = text;
    spelt.syntax.emplace(spelt.text, budget_);
    spelt.rule = {read_step(*spelt.syntax->top[0], graph_, budget_), text};
  }
  return spelt.rule;
}

Dyadic Bench::score_of(const Interval& bounds) const {
  if (claim_.kind != ClaimKind::Range) return bounds.hi;
  const Interval inner = inner_.value_or(half(bounds.lo + bounds.hi));
  return inner.hi - inner.lo + std::max({bounds.hi - inner.hi, inner.lo - bounds.lo, Dyadic()});
}

Outcome Bench::evaluate(const Region& whole, const Cell& cell, const LeafRule& rule, Model* model) {
  Model own;
  Model& found = model != nullptr ? *model : own;
  const Graph& graph = whole.graph;
  budget_.spend(graph.nodes.size(), 4);
  Outcome outcome;
  try {
    const Region cut = within(whole, cell);
    std::optional<Region> narrower;
    const Region* region = prepared(cut, narrower);
    const Chords pass = pass_of(rule.step.rule);
    outcome.empty = region == nullptr || !analyse_into(found, *region, pass.symbols, graph.nodes.size(), pass.folding);
    if (outcome.empty) return outcome;
    const Proved proved = leaf_bound(*region, found, rule.step, claim_);
    if (!proved.bounds) return {.empty = true};
    outcome.bounds = *proved.bounds;
    outcome.score = std::min(score_of(outcome.bounds), half(fault_score()));
    outcome.gap = proved.gap;
    outcome.may_be_zero = found.states[graph.reference].real.has_zero();
  } catch (const Rejection& fault) {
    outcome.fault = fault;
    outcome.faulty = found.done < found.states.size() ? found.done : kNone;
    outcome.score = fault_score();
  }
  return outcome;
}

Dyadic Bench::probe(const Region& whole, std::span<const Interval> box, const LeafRule& rule, Index turn) {
  // None is a number of few bits, whose operations are exact.
  constexpr std::array<Int, 7> kThousandths{509, 3, 995, 211, 797, 431, 991};
  std::minstd_rand random(static_cast<unsigned>(turn + 1));
  Cell point;
  for (Index i = 0; i < box.size(); ++i) {
    const Dyadic width = box[i].hi - box[i].lo;
    const Dyadic from = box[i].lo + width * kThousandths[turn == 0 ? 0 : random() % kThousandths.size()] / 1000;
    const Interval near = rounded(Interval(from, from + shift(width, -14, true)), graph_.inputs[i].format);
    point.insert(point.end(), {{i, near.lo, true}, {i, near.hi, false}});
  }
  Model model;
  const Outcome outcome = evaluate(whole, point, rule, &model);
  if (outcome.empty || outcome.fault || model.may_diverge) return 0;
  const Interval middle = half(outcome.bounds.lo + outcome.bounds.hi);
  inner_ = hull(inner_.value_or(middle), middle);
  return claim_.kind == ClaimKind::Range ? score_of(middle) : outcome.score;
}

std::string name_of(const Graph& graph, Index node) {
  return node < graph.inputs.size() ? std::string(graph.inputs[node].name) : std::to_string(node);
}

std::vector<Index> gaps_in(const Graph& graph) {
  std::vector<Index> gaps;
  for (const Node& node : graph.nodes) {
    if (node.op == Op::Lost) gaps.push_back(node.x);
  }
  if (graph.gap != kNone) gaps.push_back(graph.gap);
  return gaps;
}

std::vector<bool> cone_of(const Graph& graph, const std::vector<Index>& roots) {
  std::vector<bool> inside(graph.nodes.size());
  for (const Index root : roots) inside[root] = true;
  for (Index id = inside.size(); id-- > 0;) {
    if (!inside[id] || graph[id].constant) continue;
    for (const Index operand : {graph[id].x, graph[id].y, graph[id].condition}) {
      if (operand != kNone) inside[operand] = true;
    }
  }
  return inside;
}

}  // namespace fpcert::cases
