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

// Turns a bound on |e| into one on |e| / |v|, or on |e| / ulp(v). Both divisors grow with |v|, so its least value
// serves.
Dyadic scaled_error(const Graph& graph, const Model& model, const Dyadic& error, ClaimKind kind) {
  const Interval& real = model.states[graph.result].real;
  const Context& format = graph.result_format;
  const bool ulps = kind == ClaimKind::UlpError;
  if (real.has_zero()) throw Rejection("the real result may be zero here");
  if (ulps && format.exact()) throw Rejection("the result has no format, so it has no ulp");
  const Dyadic least = real.mig();
  const Dyadic by_absolute = ulps ? shift(error, -format.spacing(least.exponent()), true) : error / least;

  // The relative error that was carried forward may be less. ulp(v) > 2^-precision |v|, which turns it into ulps.
  const Dyadic relative = relative_error(graph, model);
  if (!(relative < 1)) return by_absolute;
  return std::min(by_absolute, ulps ? shift(relative, format.precision, true) : relative);
}

// What a leaf proves: an interval that holds both results, or for the other claims the error.
Interval leaf(const Region& region, const Model& model, const Step& step, ClaimKind kind) {
  const State& result = model.states[region.graph.result];
  const auto* chords = std::get_if<Chords>(&step.rule);
  step.item->require(!std::holds_alternative<Empty>(step.rule), "this region is not shown to be empty");
  if (kind == ClaimKind::Range) {
    step.item->require(chords != nullptr, "in a range claim, polynomial rules belong in lemmas");
    return hull(result.real, result.rounded);
  }
  const Dyadic error = chords != nullptr ? affine(region, *chords, model) : polynomial_bound(region, model, step);
  return {0, kind == ClaimKind::AbsError ? error : scaled_error(region.graph, model, error, kind)};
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
  // The two branches have v <= at and v >= at, rounded outward, so each input is in one of them.
  void enter(const Step& split, bool upper) {
    const Interval old = region_.facts[split.node];
    const Interval at = Interval::of(split.at);
    const Interval part = upper ? Interval(at.lo, old.hi) : Interval(old.lo, at.hi);
    narrow(split.node, part, upper ? nullptr : &split);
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
      if (split == nullptr) continue;
      enter(*split, true);
      return true;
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

// Adds a leaf to what the leaves before it prove. An empty one adds nothing.
void close(const Region& region, const Step& step, ClaimKind kind, std::optional<Interval>& proved, Verdict& verdict) {
  const auto* chords = std::get_if<Chords>(&step.rule);
  const Chords pass = chords != nullptr ? *chords : Chords{Symbols::Inputs};
  const std::optional<Model> model = analyse(region, pass.symbols, region.graph.nodes.size(), pass.folding);
  if (model) {
    const Interval bound = leaf(region, *model, step, kind);
    proved = hull(proved.value_or(bound), bound);
    verdict.may_diverge |= model->may_diverge;
  }
  ++verdict.leaves;
}

}  // namespace

void replay(Region region, const Proof& proof, ClaimKind kind, Verdict& verdict) {
  Path path(region);
  std::optional<Interval> proved;
  bool open = true;  // some branch has no proof yet
  for (const Step& step : proof.steps) {
    try {
      step.item->require(open, "this step comes after the tree is complete");
      // A large model takes fresh pages from the system, at each step after the first.
      if (&step != proof.steps.data()) region.budget.spend(region.graph.nodes.size() / 4096, 100'000);
      switch (step.kind) {
        case Step::Kind::Split: path.enter(step, false); break;
        case Step::Kind::Upper:
        case Step::Kind::Lower: path.narrow(step.node, lemma(region, step)); break;
        case Step::Kind::Leaf: close(region, step, kind, proved, verdict); open = path.next();
      }
    } catch (const Rejection& fault) {
      throw Rejection(fault.cause, fault.what(), fault.offset != kNone ? fault.offset : step.item->offset);
    }
  }
  proof.item->require(!open, "a branch of the tree is missing");
  proof.item->require(proved.has_value(), "the domain is empty, so there is nothing to prove");
  verdict.proved = {proved->lo.rational(), proved->hi.rational()};
}

}  // namespace fpcert::checker
