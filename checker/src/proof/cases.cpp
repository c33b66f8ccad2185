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
  if (decisions.empty() && root.graph.spec == kNone) return std::nullopt;
  return specialise(root.graph, decisions, root.budget);
}

// The least and the greatest whole number in an interval.
std::pair<Int, Int> whole_numbers(const Interval& range) {
  if (Dyadic(INT32_MAX) < range.mag()) throw Rejection("this node has too many values to take in turn");
  const Interval inside = floats_in(range, integers(Op::Floor));
  return {inside.lo.rational().get_num().get_si(), inside.hi.rational().get_num().get_si()};
}

class Replay {
 public:
  Replay(const Region& root, const Claim& claim) : root_(root), claim_(claim) {}

  void visit(const Case& proof) {
    if (proof.decided == kNone) {
      if (!decisions_.empty()) root_.budget.spend(proof.cost);  // one text may serve many cases
      Setting setting(root_, decisions_);
      Proved proved = replay_tree(setting.region, proof, claim_);
      proved.may_diverge |= setting.parted && proved.bounds;
      (setting.parted && !proved.may_skip ? parted : alike).add(proved);
      return;
    }
    for (const Runs<Int>& values : pairs(proof)) {
      const auto listed = proof.listed.find(values);
      const Case& part = listed != proof.listed.end() ? proof.parts[listed->second] : proof.parts.back();
      const Decisions before = decisions_;
      root_.budget.spend(before.size() + part.joined.size(), 10);
      decisions_[proof.decided] = values;
      for (const Index select : part.joined) decisions_[select] = {};
      visit(part);
      decisions_ = before;
    }
  }

  Proved alike, parted;

 private:
  [[nodiscard]] std::vector<Runs<Int>> pairs(const Case& proof) const try {
    return outcomes(root_, decisions_, proof.decided);
  } catch (const Rejection& fault) {
    throw Rejection(fault.cause, fault.what(), fault.offset != kNone ? fault.offset : proof.item->offset);
  }

  const Region& root_;
  const Claim& claim_;
  Decisions decisions_;
};

}  // namespace

Setting::Setting(const Region& root, const Decisions& decisions)
    : specialised(specialised_if_needed(root, decisions)),
      region(specialised ? region_over(root, specialised->graph) : root) {
  for (const auto& [node, values] : decisions) {
    if (root.graph[node].op == Op::Select) continue;
    const auto [floating, real] = specialised->copies[node];
    if (floating != kNone) region.float_facts[floating] = meet(region.float_facts[floating], values.floating);
    if (real != kNone) region.facts[real] = meet(region.facts[real], values.real);
    if (floating == kNone || real == kNone || values.floating == values.real) continue;
    if (!parted) region.parting_guard = region.graph[real].guard;
    parted = true;
    if (region.graph[real].x != kNone) region.bands.push_back(region.graph[real].x);
  }
}

std::vector<Runs<Int>> outcomes(const Region& root, const Decisions& decisions, Index node) {
  const Graph& graph = root.graph;
  const bool open =
      node >= graph.body && node < graph.nodes.size() && !graph[node].constant && !decisions.contains(node);
  // Other conditions follow from these. So a Select and its branches always agree on what is known.
  if (!open || !(one_of(graph[node].op, {Op::Negative, Op::SignBit}) || is_whole(graph[node].op))) {
    throw Rejection("this is not a sign or a whole number that is still to be decided");
  }
  const Setting setting(root, decisions);
  const auto [floating, real] = setting.specialised ? setting.specialised->copies[node] : Runs<Index>{node, node};

  // A run that does not compute the node gives it 0.
  Runs<Interval> values{{0, floating != kNone ? 1 : 0}, {0, real != kNone ? 1 : 0}};
  Int apart = Int{1} << 32;  // the most by which the two values differ
  if (!graph[node].boolean) {
    const Index end = std::max(floating != kNone ? floating : 0, real != kNone ? real : 0) + 1;
    std::optional<Region> narrower;
    const Region* region = prepared(setting.region, narrower);
    const std::optional<Model> model = region ? analyse(*region, Symbols::Inputs, end) : std::nullopt;
    if (!model) return {};
    if (floating != kNone) values.floating = live(*model, floating).rounded;
    if (real != kNone) values.real = live(*model, real).real;
    if (floating == real && real != kNone) apart = whole_numbers({0, model->states[real].error}).second;
  }
  const auto [least, greatest] = whole_numbers(values.floating);
  const auto [least_real, greatest_real] = whole_numbers(values.real);
  std::vector<Runs<Int>> pairs;
  for (Int k = least; k <= greatest; ++k) {
    root.budget.spend(10);
    const Int last = std::min(greatest_real, k + apart);
    for (Int other = std::max(least_real, k - apart); other <= last; ++other) {
      root.budget.spend(100);
      pairs.push_back({k, other});
    }
  }
  return pairs;
}

void replay(Region& root, const Case& whole, const Claim& claim, Verdict& verdict) {
  Replay cases(root, claim);
  if (whole.decided == kNone && root.graph.spec == kNone) {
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
