#include "generator/cases/splitting.hpp"

#include <fmt/core.h>

#include "frontend/syntax/numbers.hpp"
#include "generator/cases/relations.hpp"

namespace fpcert::cases {
namespace {

constexpr Index kMostInputsTried = 8, kMostInnerValuesTried = 5, kMostStepsTried = 4;
constexpr Int kFarthest = 17'000;  // the exponent of a number that a certificate may still write
constexpr Int kManyBinades = 6, kTinyExponent = -16;

// The number with the fewest bits in the middle half of the range. A power of two is where rounding errors step.
Dyadic simplest_in(const Interval& range) {
  const Dyadic quarter = shift(range.hi - range.lo, -2, false);
  const Interval middle(range.lo + quarter, range.hi - quarter);
  if (middle.has_zero()) return 0;
  for (int bits = 1; bits < Dyadic::kBits; ++bits) {
    const Dyadic at = rounded(middle.lo, Context{bits, -kExponentRange, Rounding::ToPositive});
    if (!(middle.hi < at)) return at;
  }
  return middle.lo;
}

bool spans_binades(const Interval& range) {
  return !range.has_zero() && range.mag().exponent() - range.mig().exponent() > kManyBinades;
}

// Where to try a split: at 0 and among the binades as well as in the middle, if the range is so. If 0 matters, the
// most promising comes first.
std::vector<Dyadic> places_in(const Interval& range, const Context& format, bool zero_matters) {
  std::vector<Dyadic> places;
  const Int sign = range.hi.sign() > 0 ? 1 : -1;
  const Int top = range.mag().exponent(), bottom = range.mig().exponent();
  if (range.has_zero()) {
    places.emplace_back(0);
    // No float but 0 is nearer to 0 than this.
    if (range.one_signed() && zero_matters && !format.exact())
      places.push_back(sign * Dyadic::two_to(format.quantum - 1));
  } else if (spans_binades(range)) {
    places.push_back(sign * Dyadic::two_to((top + bottom) / 2));
    if (top - bottom > 2 * kManyBinades) places.push_back(sign * Dyadic::two_to(top - 4));
  }
  const Dyadic middle = simplest_in(range);
  if (std::ranges::count(places, middle) == 0) places.insert(zero_matters ? places.end() : places.begin(), middle);
  std::erase_if(places, [&](const Dyadic& at) { return !(range.lo < at && at < range.hi); });
  return places;
}

// The greatest power of two inside the range, with its sign; below it a rounding error is half as large.
std::optional<Dyadic> last_step_in(const Interval& range) {
  if (range.mag().sign() == 0) return std::nullopt;
  const Int top = add(range.mag(), -shift(range.mag(), -20, true), false).exponent();
  const Dyadic at = (-range.lo < range.hi ? 1 : -1) * Dyadic::two_to(top);
  return range.lo < at && at < range.hi ? std::optional(at) : std::nullopt;
}

std::vector<Index> stepping_nodes(const Graph& graph, const Model& model) {
  std::vector<Index> nodes;
  for (Index id = graph.body; id < model.done; ++id) {
    const State& z = model.states[id];
    if (z.live && z.own.sign() > 0 && !graph[id].constant && last_step_in(z.real)) nodes.push_back(id);
  }
  // The last ones have the least between them and the result that could shrink their errors.
  if (nodes.size() > kMostStepsTried) nodes.erase(nodes.begin(), nodes.end() - kMostStepsTried);
  return nodes;
}

// The region with the relations in force. Nothing if the checker would not take one.
std::optional<Region> with_relations(Region region, const std::vector<Relation>& relations) try {
  for (const Relation& relation : relations) {
    region.relations.emplace(relation.node,
                             std::make_shared<Quotient>(verified(relation, region.graph, region.budget)));
  }
  return region;
} catch (const Rejection&) {
  return std::nullopt;
}

class Grower {
 public:
  Grower(Bench& bench, const Region& region, const Aim& aim) : bench_(bench), plain_(region), aim_(aim) {}

  Plan plan() {
    region_.emplace(plain_);
    while (add_relations({})) continue;
    parts_.push_back(best_rule({}));
    rule_ = plain_.graph.gap != kNone && bench_.claim().spec != nullptr ? aim_.rules.back() : parts_[0].rule;
    Dyadic enough = aim_.enough, record = fault_score();
    Int at_record = 0;
    for (Int splits = 0; splits < aim_.splits; ++splits) {
      const Index worst = worst_leaf();
      const Dyadic score = parts_[worst].outcome.score;
      if (score < record - shift(record, -6, true)) std::tie(record, at_record) = std::pair(score, splits);
      if (splits % 4 == 0) enough = std::max(enough, probe(parts_[worst]) * (1 + aim_.tolerance));
      const bool faulty = parts_[worst].outcome.fault.has_value();
      // Where relations were needed, the search of version 1 would take thousands of leaves, so this one tries harder.
      const bool needed = aim_.alone && !relations_.empty();
      const Int patience = (is_near_zero(parts_[worst]) ? 200 : 6) + std::min<Int>(3 * std::ssize(plain_.box), 24) +
                           (needed ? 100 + at_record : at_record / 2);
      const bool spent = bench_.work() > (faulty || needed ? 2 * aim_.work : aim_.hurried ? aim_.work / 8 : aim_.work);
      if (!(enough < score) || splits - at_record > patience || spent) break;
      if (!split(worst)) break;
    }
    const Dyadic reached = parts_[worst_leaf()].outcome.score;
    Plan plan{plain_.graph.nodes.size(), relations_, {}};
    const Dyadic good = std::max(reached * (1 + aim_.tolerance), aim_.enough);
    list(0, good, plan.steps);
    if (reached < fault_score()) drop_needless_relations(plan, good);
    return plan;
  }

 private:
  struct Part {
    Cell cell;
    const LeafRule* rule;
    Outcome outcome = {};
    std::vector<Interval> ranges = {};  // by node: the real values, as far as they were found
    std::vector<Index> steps = {};      // some nodes that round, and whose values pass a power of two
    Index lower = kNone;                // the first of its two parts, if it is split
  };

  // There a Taylor model needs few terms, and more would only have very long coefficients.
  [[nodiscard]] bool is_tiny(const Cell& cell) const {
    if (plain_.box.size() != 1) return false;
    Interval side = plain_.facts[0];
    for (const Cut& cut : cell) {
      if (cut.node == 0) (cut.upper ? side.lo : side.hi) = cut.at;
    }
    return side.mag().exponent() < kTinyExponent;
  }
  Part evaluated(Cell cell, const LeafRule* rule) {
    if (rule->step.gap && is_tiny(cell)) rule = aim_.rules[1];
    Part part{std::move(cell), rule};
    Model model;
    part.outcome = bench_.evaluate(*region_, part.cell, *rule, &model);
    if (part.outcome.fault && rule->step.gap && part.outcome.faulty == kNone) {
      // Where the reference is 0, its Taylor model is of no use, and may not be needed.
      Part plain = evaluated(part.cell, aim_.rules[0]);
      if (!plain.outcome.fault) return plain;
    }
    for (Index id = 0; id < model.done; ++id) part.ranges.push_back(model.states[id].live ? model.states[id].real : 0);
    if (!part.outcome.fault && !rule->step.gap) part.steps = stepping_nodes(plain_.graph, model);
    return part;
  }
  // A dearer rule must gain something.
  Part best_rule(const Cell& cell) {
    Part best = evaluated(cell, aim_.rules[0]);
    for (Index i = 1; i < aim_.rules.size() && aim_.enough < best.outcome.score; ++i) {
      Part other = evaluated(cell, aim_.rules[i]);
      if (other.outcome.score < best.outcome.score - shift(best.outcome.score, -5, true)) best = std::move(other);
    }
    return best;
  }
  // Splits and relations may get past a fault, and so bring more nodes into view. False if none of those has a
  // relation.
  bool add_relations(const Cell& cell) {
    Model model;
    if (bench_.evaluate(*region_, cell, *aim_.rules[0], &model).empty || model.done <= seen_) return false;
    const Index before = relations_.size();
    for (Relation& relation : propose_relations(*region_, model)) {
      if (relation.node >= seen_ && with_relations(plain_, {relation})) relations_.push_back(std::move(relation));
    }
    seen_ = model.done;
    region_.emplace(with_relations(plain_, relations_).value_or(plain_));
    return relations_.size() > before;
  }
  void look_further(Index part) {
    if (parts_[part].ranges.size() <= seen_ || !add_relations(parts_[part].cell)) return;
    for (Part& each : parts_) {
      const Index lower = each.lower;
      each = evaluated(each.cell, rule_);
      each.lower = lower;
    }
  }
  void drop_needless_relations(Plan& plan, const Dyadic& most) {
    for (Index i = plan.relations.size(); i-- > 0;) {
      Plan shorter = plan;
      shorter.relations.erase(shorter.relations.begin() + static_cast<Int>(i));
      if (carry_out(bench_, plain_, shorter, most)) plan = std::move(shorter);
    }
  }

  // A fault, or a relative error where the result spans many binades, may take many splits that each gain nothing.
  [[nodiscard]] bool is_near_zero(const Part& part) const {
    if (part.outcome.fault || part.outcome.empty) return !part.outcome.empty;
    const Interval& result = part.ranges[plain_.graph.result];
    return bench_.claim().may_be_zero && result.mag().exponent() - result.mig().exponent() > kManyBinades;
  }
  [[nodiscard]] Index worst_leaf() const {
    Index worst = kNone;
    for (Index i = 0; i < parts_.size(); ++i) {
      if (parts_[i].lower == kNone && (worst == kNone || parts_[worst].outcome.score < parts_[i].outcome.score))
        worst = i;
    }
    return worst;
  }
  Dyadic probe(const Part& part) {
    const Index inputs = plain_.box.size();
    if (part.ranges.size() < inputs || part.outcome.fault) return 0;
    return bench_.probe(*region_, std::span(part.ranges).first(inputs), *rule_, 0);
  }

  // The inputs that matter, those least often split first, and the last values that are used more than once.
  [[nodiscard]] std::vector<Index> candidates(const Part& part) const {
    const Graph& graph = plain_.graph;
    std::vector<Index> roots{graph.result, graph.reference};
    if (part.outcome.faulty != kNone && graph[part.outcome.faulty].op != Op::Invalid) roots = {part.outcome.faulty};
    for (Index id = 0; id < graph.nodes.size(); ++id) {
      if (graph[id].op == Op::When || plain_.facts[id].point() || plain_.float_facts[id].point()) roots.push_back(id);
    }
    const std::vector<bool> cone = cone_of(graph, roots), of_result = cone_of(graph, {graph.result});
    std::vector<Index> inputs, inner, uses(graph.nodes.size()), cuts(graph.nodes.size());
    for (const Cut& cut : part.cell) ++cuts[cut.node];
    for (Index id = graph.nodes.size(); id-- > 0;) {
      if (!cone[id] || graph[id].constant) continue;
      for (const Index operand : {graph[id].x, graph[id].y}) uses[operand == kNone ? id : operand] += operand != kNone;
      if (id >= part.ranges.size() || part.ranges[id].point() || graph[id].boolean) continue;
      if (graph[id].op == Op::Input) inputs.push_back(id);
      if (graph[id].op != Op::Input && uses[id] > 1 && inner.size() < kMostInnerValuesTried) inner.push_back(id);
    }
    // Taylor models are too costly to try everything. After a reduction of the range, the first such value is its
    // result.
    if (rule_->step.gap) {
      std::erase_if(inner, [&](Index id) { return !of_result[id]; });
      if (!aim_.prefer_inner || inner.empty() || inputs.size() > 1) inner.clear();
      if (!inner.empty()) return {inner.back()};
    }
    // A value that a relation keeps from 0 may still span many binades, along no side of the box.
    for (const Relation& relation : relations_) {
      if (relation.node >= part.ranges.size() || rule_->step.gap || std::ranges::count(inner, relation.node) > 0)
        continue;
      const Interval& range = part.ranges[relation.node];
      if (!range.has_zero() && 9 * range.mig() < 8 * range.mag()) inner.push_back(relation.node);
    }
    std::ranges::stable_sort(inputs, {}, [&](Index id) { return cuts[id]; });
    inputs.resize(std::min(inputs.size(), kMostInputsTried));
    inputs.insert(aim_.prefer_inner ? inputs.begin() : inputs.end(), inner.begin(), inner.end());
    return inputs;
  }
  // Less is better. A part without a fault counts, however large its bound, and so does a fault that comes later.
  static Dyadic weight(const Part& part) {
    if (!part.outcome.fault) return part.outcome.score;
    return fault_score() * (1 + Dyadic(1) / static_cast<Int>(part.ranges.size() + 1));
  }
  [[nodiscard]] std::vector<Cut> cuts_to_try(const Part& part) const {
    const Graph& graph = plain_.graph;
    std::vector<Cut> cuts;
    for (const Index node : candidates(part)) {
      const Context format =
          node < graph.inputs.size() && graph.inputs[node].is_float ? graph.inputs[node].format : Context{};
      std::vector<Dyadic> places = places_in(part.ranges[node], format, is_near_zero(part));
      if (rule_->step.gap && places.size() > 1) places.resize(1);
      for (const Dyadic& at : places) cuts.push_back({node, at, false});
    }
    for (const Index node : part.steps) cuts.push_back({node, last_step_in(part.ranges[node]).value(), false});
    std::erase_if(cuts, [](const Cut& cut) { return cut.at.sign() != 0 && std::abs(cut.at.exponent()) > kFarthest; });
    return cuts;
  }
  [[nodiscard]] bool has_relation(Index node) const {
    return std::ranges::count(relations_, node, &Relation::node) > 0;
  }
  // False if the leaf cannot be split.
  bool split(Index leaf) {
    std::optional<std::pair<Part, Part>> best;
    Dyadic least;
    for (const Cut& cut : cuts_to_try(parts_[leaf])) {
      Cell cell = parts_[leaf].cell;
      cell.push_back(cut);
      Part lower = evaluated(cell, rule_);
      // A value that spans many binades can hide what every other split gains, so a split on it counts for more.
      const Int eighths = has_relation(cut.node) && spans_binades(parts_[leaf].ranges[cut.node]) ? 3 : 8;
      if (best && !(3 * weight(lower) * eighths < least)) continue;
      cell.back().upper = true;
      Part upper = evaluated(std::move(cell), rule_);
      const Dyadic cost =
          (3 * std::max(weight(lower), weight(upper)) + std::min(weight(lower), weight(upper))) * eighths;
      const Dyadic margin = shift(least, aim_.prefer_inner ? -4 : -12, true);
      if (best && !(cost < least - margin)) continue;
      least = cost;
      best.emplace(std::move(lower), std::move(upper));
    }
    if (!best) return false;
    parts_[leaf].lower = parts_.size();
    parts_.push_back(std::move(best->first));
    parts_.push_back(std::move(best->second));
    look_further(parts_.size() - 2);
    look_further(parts_.size() - 1);
    return true;
  }

  // Leaves out the splits of a part that is good enough as it is.
  void list(Index at, const Dyadic& enough, std::vector<Plan::Split>& steps) const {
    const Part& part = parts_[at];
    if (part.lower == kNone || (!(enough < part.outcome.score) && !part.outcome.fault)) {
      steps.push_back({.rule = part.rule});
      return;
    }
    const Cut& cut = parts_[part.lower].cell.back();
    steps.push_back({cut.node, cut.at});
    list(part.lower, enough, steps);
    list(part.lower + 1, enough, steps);
  }

  Bench& bench_;
  const Region& plain_;
  const Aim& aim_;
  std::vector<Relation> relations_;
  Index seen_ = 0;                // the nodes before this one have been looked at for relations
  std::optional<Region> region_;  // with the relations
  const LeafRule* rule_ = nullptr;
  std::vector<Part> parts_;
};

}  // namespace

Piece Piece::of(const Outcome& outcome, const std::string& rule) {
  return {{outcome.empty ? "(empty)" : rule}, outcome, outcome.bounds, 1, outcome.may_be_zero};
}

void Piece::merge(const Piece& other) {
  leaves += other.leaves;
  if (other.worst.empty) return;
  may_be_zero |= other.may_be_zero;
  bounds = worst.empty ? other.bounds : hull(bounds, other.bounds);
  if (!worst.empty && !(worst.score < other.worst.score)) return;
  worst = other.worst;
  peak = other.peak;
}

Plan grow(Bench& bench, const Region& region, const Aim& aim) { return Grower(bench, region, aim).plan(); }

std::optional<Piece> carry_out(Bench& bench, const Region& plain, const Plan& plan, const Dyadic& most) {
  if (plan.nodes != plain.graph.nodes.size()) return std::nullopt;
  const std::optional<Region> region = with_relations(plain, plan.relations);
  if (!region) return std::nullopt;
  Piece piece;
  for (const Relation& relation : plan.relations) piece.lines.push_back(text_of(relation, plain.graph));
  Cell cell;
  for (const Plan::Split& step : plan.steps) {
    if (step.node != kNone) {
      piece.lines.push_back(
          fmt::format("(split {} {})", name_of(plain.graph, step.node), frontend::exact_text(step.at.rational())));
      cell.push_back({step.node, step.at, false});
      continue;
    }
    Model model;
    Piece leaf = Piece::of(bench.evaluate(*region, cell, *step.rule, &model), step.rule->text);
    if (most < leaf.worst.score) return std::nullopt;
    for (Index i = 0; i < std::min(model.done, plain.graph.inputs.size()); ++i)
      leaf.peak.push_back(model.states[i].real);
    piece.merge(leaf);
    piece.lines.push_back(step.rule->text);
    while (!cell.empty() && cell.back().upper) cell.pop_back();
    if (!cell.empty()) cell.back().upper = true;
  }
  return piece;
}

}  // namespace fpcert::cases
