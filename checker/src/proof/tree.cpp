// Replays the tree. The checker derives each region from its parent's, so no input is left out.
#include "proof/certificate.hpp"

namespace fpcert::checker {
namespace {

// Applies a polynomial rule to the error or, for a lemma, to plus or minus a node's real value.
Dyadic polynomial_bound(const Region& region, const Model& model, const Step& step) {
  const auto* by_basis = std::get_if<Bernstein>(&step.rule);
  const auto* by_identity = std::get_if<KrivineStengle>(&step.rule);
  const auto values = polynomials(region, model, by_basis != nullptr ? by_basis->order : by_identity->order);
  Goal goal{step.kind == Step::Kind::Leaf ? terms_of(region, model, values) : Terms<Polynomial>{}};
  if (step.kind == Step::Kind::Upper) goal.plain = values[step.node].shape;
  if (step.kind == Step::Kind::Lower) goal.plain = -values[step.node].shape;
  if (by_basis != nullptr) return bernstein(region, *by_basis, goal);
  return krivine_stengle(region, *by_identity, std::move(goal), values);
}

// What the lemma proves of its node's real value. It rests only on that node and those before it.
Interval lemma(const Region& region, const Step& step) {
  Interval fact = region.facts[step.node];
  const std::optional<Model> model = analyse(region, Symbols::Inputs, std::max(step.node + 1, region.graph.body));
  if (!model || !model->states[step.node].live) return fact;
  const Dyadic bound = polynomial_bound(region, *model, step);
  return meet(fact, step.kind == Step::Kind::Upper ? Interval(fact.lo, bound) : Interval(-bound, fact.hi));
}

Interval leaf(const Region& region, const Model& model, const Step& step, ClaimKind kind) {
  const State& result = model.states[region.graph.result];
  const auto* chords = std::get_if<Chords>(&step.rule);
  step.item->require(!std::holds_alternative<Empty>(step.rule), "this region is not shown to be empty");
  if (!chords && kind == ClaimKind::Range) step.item->fail("in a range claim, polynomial rules belong in lemmas");
  if (kind == ClaimKind::Range) return hull(result.real, result.rounded);
  const Dyadic error = chords ? affine(region, *chords, model) : polynomial_bound(region, model, step);
  if (kind == ClaimKind::AbsError) return {0, error};

  step.item->require(!result.real.has_zero(), "the real result may be zero here");
  const Context& format = region.graph.result_format;
  const Dyadic least = result.real.mig(), relative = relative_error(region.graph, model);
  step.item->require(kind == ClaimKind::RelError || !format.exact(), "the result has no format, so it has no ulp");
  const bool ulps = kind == ClaimKind::UlpError;
  const Dyadic scaled = ulps ? shift(error, -format.spacing(least.exponent()), true) : error / least;
  // An ulp of the result is more than 2^-precision of its magnitude.
  return {0, relative < 1 ? std::min(scaled, shift(relative, ulps ? format.precision : 0, true)) : scaled};
}

// The path from the root to the region at hand, with what is needed to go back up it.
class Path {
 public:
  explicit Path(Region& region) : region_(region) {}
  void narrow(Index node, const Interval& fact, const Step* upper_branch = nullptr) {
    const Bounds& side = node < region_.box.size() ? region_.box[node] : Bounds{};
    region_.budget.spend(cost(side.lower) + cost(side.upper));
    changes_.push_back({node, region_.facts[node], side, upper_branch});
    region_.facts[node] = meet(region_.facts[node], fact);
  }
  void enter(const Step& split, bool upper) {
    const Interval old = region_.facts[split.node], at = Interval::of(split.at);
    narrow(split.node, upper ? Interval(at.lo, old.hi) : Interval(old.lo, at.hi), upper ? nullptr : &split);
    if (split.node >= region_.box.size()) return;
    Bounds& side = region_.box[split.node];
    split.item->require(side.lower < split.at && split.at < side.upper, "this split is outside its box");
    (upper ? side.lower : side.upper) = split.at;
  }
  // Goes on to the next branch that has no proof yet. False if there is none.
  bool next() {
    while (!changes_.empty()) {
      Change& last = changes_.back();
      region_.facts[last.node] = last.fact;
      if (last.node < region_.box.size()) region_.box[last.node] = std::move(last.side);
      const Step* split = last.upper_branch;
      changes_.pop_back();
      if (split != nullptr) return enter(*split, true), true;
    }
    return false;
  }

 private:
  struct Change {
    Index node;
    Interval fact;
    Bounds side;
    const Step* upper_branch;  // of the split that made this change, if it is still to come
  };
  Region& region_;
  std::vector<Change> changes_;
};

}  // namespace

void replay(Region region, const Proof& proof, ClaimKind kind, Verdict& verdict) {
  Path path(region);
  std::optional<Interval> proved;
  bool open = true;
  for (const Step& step : proof.steps) try {
      step.item->require(open, "this step comes after the tree is complete");
      // A large model takes fresh pages from the system, at each step after the first.
      if (&step != proof.steps.data()) region.budget.spend(region.graph.nodes.size() / 4096, 100'000);
      if (step.kind == Step::Kind::Split) path.enter(step, false);
      if (step.kind == Step::Kind::Upper || step.kind == Step::Kind::Lower) path.narrow(step.node, lemma(region, step));
      if (step.kind != Step::Kind::Leaf) continue;
      const auto* chords = std::get_if<Chords>(&step.rule);
      if (const auto model = analyse(region, chords ? chords->symbols : Symbols::Inputs, region.graph.nodes.size())) {
        const Interval bound = leaf(region, *model, step, kind);
        proved = hull(proved.value_or(bound), bound);
        verdict.may_diverge |= model->may_diverge;
      }
      ++verdict.leaves;
      open = path.next();
    } catch (const Rejection& fault) {
      throw Rejection(fault.what(), fault.offset != kNone ? fault.offset : step.item->offset);
    }
  proof.item->require(!open, "a branch of the tree is missing");
  proof.item->require(proved.has_value(), "the domain is empty, so there is nothing to prove");
  verdict.proved = {proved->lo.rational(), proved->hi.rational()};
}

}  // namespace fpcert::checker
