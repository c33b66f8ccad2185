// Splits a proof on what the two runs decide. The checker lists the pairs of values itself, so no input is left out.
//
// An input belongs to the case of the values that its runs give each decided node. If a run faults before such a node,
// the input belongs to all its cases; each of those still computes the operation that faults, and is rejected there.
#include "proof/certificate.hpp"

namespace fpcert::checker {
namespace {

// The inputs and :pre have the same numbers in a case, and so the same facts. Its other nodes have none yet.
Region region_over(const Region& root, const Graph& graph) {
  const auto of_pre = [&](ByNode<Interval> facts) {
    facts.resize(graph.body);
    facts.resize(graph.nodes.size());
    return facts;
  };
  std::vector<bool> needed = root.needed;  // every node after :pre is
  needed.resize(graph.nodes.size(), true);
  root.budget.spend(root.constraints.size(), 10);
  return {.graph = graph,
          .budget = root.budget,
          .simple = root.simple,
          .box = root.box,
          .facts = of_pre(root.facts),
          .needed = std::move(needed),
          .constraints = root.constraints,
          .float_facts = of_pre(root.float_facts),
          .twins = twins_of(graph, root.budget),
          .period = root.period};
}

std::optional<Specialised> specialised_if_needed(const Region& root, const Decisions& decisions) {
  if (decisions.size() == 0 && root.graph.spec == kNone) return std::nullopt;
  return specialise(root.graph, decisions, root.budget);
}

// The whole numbers from one to another.
struct Wholes {
  Int least, greatest;
};

Wholes wholes_in(const Interval& range) {
  if (Dyadic(INT32_MAX) < range.mag()) throw Rejection("this node has too many values to take in turn");
  const Interval inside = floats_in(range, integers(Op::Floor));
  return {inside.lo.rational().get_num().get_si(), inside.hi.rational().get_num().get_si()};
}

// The values that a run may give a node. If it skips the node, it has no range, and one outcome without a value.
std::vector<std::optional<Int>> values_in(const std::optional<Wholes>& range, Budget& budget, Index cost) {
  if (!range) return {std::nullopt};
  if (range->greatest < range->least) return {};
  budget.spend(static_cast<Index>(range->greatest - range->least + 1), cost);
  std::vector<std::optional<Int>> values;
  for (Int k = range->least; k <= range->greatest; ++k) values.emplace_back(k);
  return values;
}

// The pairs of values in these ranges. If `apart` is given, the two of a pair differ by at most that.
std::vector<Decision> pairs_in(const Runs<std::optional<Wholes>>& ranges, std::optional<Int> apart, Budget& budget) {
  std::vector<Decision> pairs;
  for (const std::optional<Int> k : values_in(ranges.floating, budget, 10)) {
    std::optional<Wholes> near = ranges.real;
    if (k && near && apart) near = Wholes{std::max(near->least, *k - *apart), std::min(near->greatest, *k + *apart)};
    for (const std::optional<Int> other : values_in(near, budget, 100)) pairs.push_back({k, other});
  }
  return pairs;
}

class Replay {
 public:
  Replay(const Region& root, const Claim& claim) : root_(root), claim_(claim) {}

  void visit(const Case& proof) {
    if (!proof.decided) {
      if (decisions_.size() > 0) root_.budget.spend(proof.cost);  // one text may serve many cases
      Setting setting(root_, decisions_);
      Proved proved = replay_tree(setting.region, proof, claim_);
      proved.may_diverge |= setting.parted && proved.bounds;
      (setting.parted && !proved.may_skip ? parted : alike).add(proved);
      return;
    }
    for (const Decision& values : pairs(*proof.decided, *proof.item)) {
      const auto listed = proof.listed.find(label_of(values));
      const Case& part = listed != proof.listed.end() ? proof.parts[listed->second] : proof.parts.back();
      const Decisions before = decisions_;
      root_.budget.spend(before.size() + part.joined.size(), 10);
      decisions_.values[*proof.decided] = values;
      decisions_.joined.insert(part.joined.begin(), part.joined.end());
      visit(part);
      decisions_ = before;
    }
  }

  Proved alike, parted;

 private:
  [[nodiscard]] std::vector<Decision> pairs(Index node, const Item& item) const try {
    return outcomes(root_, decisions_, node);
  } catch (const Rejection& fault) {
    throw Rejection(fault.cause, fault.what(), fault.offset != kNone ? fault.offset : item.offset);
  }

  const Region& root_;
  const Claim& claim_;
  Decisions decisions_;
};

}  // namespace

Setting::Setting(const Region& root, const Decisions& decisions)
    : specialised(specialised_if_needed(root, decisions)),
      region(specialised ? region_over(root, specialised->graph) : root) {
  for (const auto& [node, values] : decisions.values) {
    // A fact needs a value from when the node was decided, and a copy in the case as it is now.
    const auto [floating, real] = copies(node);
    const bool in_floating = floating && values.floating, in_real = real && values.real;
    if (in_floating) region.float_facts[*floating] = meet(region.float_facts[*floating], *values.floating);
    if (in_real) region.facts[*real] = meet(region.facts[*real], *values.real);
    if (!in_floating || !in_real || values.floating == values.real) continue;
    const Node& tested = region.graph[*real];
    if (!parted) region.parting_guard = tested.guard;
    parted = true;
    if (tested.x != kNone) region.bands.push_back(tested.x);
  }
}

Copies Setting::copies(Index node) const { return specialised ? specialised->copies[node] : Copies{node, node}; }

Runs<Int> label_of(const Decision& decision) { return {decision.floating.value_or(0), decision.real.value_or(0)}; }

std::vector<Decision> outcomes(const Region& root, const Decisions& decisions, Index node) {
  const Graph& graph = root.graph;
  const bool open =
      node >= graph.body && node < graph.nodes.size() && !graph[node].constant && !decisions.values.contains(node);
  // Other conditions follow from these. So a Select and its branches always agree on what is known.
  if (!open || !(one_of(graph[node].op, {Op::Negative, Op::SignBit}) || is_whole(graph[node].op))) {
    throw Rejection("this is not a sign or a whole number that is still to be decided");
  }
  const Setting setting(root, decisions);
  const auto [floating, real] = setting.copies(node);
  Runs<std::optional<Wholes>> ranges;
  if (graph[node].boolean) {
    if (floating) ranges.floating = Wholes{0, 1};
    if (real) ranges.real = Wholes{0, 1};
    return pairs_in(ranges, std::nullopt, root.budget);
  }

  const std::optional<Index> last = std::max(floating, real);
  std::optional<Region> narrower;
  const Region* region = prepared(setting.region, narrower);
  const std::optional<Model> model = region ? analyse(*region, Symbols::Inputs, last ? *last + 1 : 1) : std::nullopt;
  if (!model) return {};
  if (floating) ranges.floating = wholes_in(live(*model, *floating).rounded);
  if (real) ranges.real = wholes_in(live(*model, *real).real);
  std::optional<Int> apart;
  if (real && floating == real) apart = wholes_in({0, model->states[*real].error}).greatest;
  return pairs_in(ranges, apart, root.budget);
}

void replay(Region& root, const Case& whole, const Claim& claim, Verdict& verdict) {
  Replay cases(root, claim);
  if (!whole.decided && root.graph.spec == kNone) {
    cases.alike.add(replay_tree(root, whole, claim));  // the only case is the program itself, so it needs no copy
  } else {
    cases.visit(whole);
  }
  Proved all = cases.alike;
  all.add(cases.parted);
  whole.item->require(all.bounds.has_value(), "the domain is empty, so there is nothing to prove");
  verdict.proved = {all.bounds->lo.rational(), all.bounds->hi.rational()};
  verdict.leaves = all.leaves;
  verdict.may_diverge = all.may_diverge && root.graph.spec == kNone;
  if (root.graph.spec != kNone) verdict.parts = {all.roundoff.rational(), all.gap.rational()};
  const bool told_apart = cases.parted.bounds && cases.alike.bounds && !cases.alike.may_diverge;
  if (told_apart && claim.kind != ClaimKind::Range) verdict.alike = cases.alike.bounds->hi.rational();
}

}  // namespace fpcert::checker
