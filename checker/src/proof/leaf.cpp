// What a leaf or a lemma proves of its region.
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

// Bounds |x - k period| for one whole k, which is the nearest to x / period if that varies little.
Dyadic off_period(const Region& region, const Interval& x) {
  if (!region.period) return x.mag();
  const Interval turns = rounded(half(x.lo + x.hi) / region.period->hi, integers(Op::Nearest));
  return (x - turns * *region.period).mag();
}

// An absolute error in the claim's units: as it is, over |v|, or over ulp(v). Both divisors grow with |v|, so its least
// value serves. Nothing if there is no bound.
std::optional<Dyadic> in_units(const Dyadic& error, const Interval& real, const Context& format, ClaimKind kind) {
  if (kind == ClaimKind::AbsError || error.sign() == 0) return error;
  if (kind == ClaimKind::UlpError) return shift(error, -format.spacing(real.mig().exponent()), true);
  return real.has_zero() ? std::nullopt : std::optional(error / real.mig());
}

// Bounds the distance from the real value of the floating-point run's path to the reference.
Dyadic gap_of(const Region& region, const Model& model) {
  const Index id = region.graph.gap;
  if (id == kNone) return 0;
  const Interval gap = on_bands(region, model, id);
  return gap.empty() ? 0 : off_period(region, gap);
}

// Bounds the same by Bernstein coefficients of Taylor models. For a relative error, it is over the reference.
Dyadic gap_by_basis(const Region& region, const Model& model, const Bernstein& rule, bool relative) {
  const Graph& graph = region.graph;
  if (graph.gap == kNone) return 0;
  const ByNode<Enclosure<Polynomial>> values = polynomials(region, model, rule.order, true);
  Goal goal;
  goal.by_node[graph.gap] = {1, values[graph.gap]};
  const Polynomial& reference = values[graph.reference].shape;
  const Polynomial size = model.states[graph.result].real.hi.sign() > 0 ? reference : -reference;
  return bernstein(region, rule, goal, relative ? &size : nullptr);
}

// The lesser of two bounds, either of which may be missing.
std::optional<Dyadic> least(const std::optional<Dyadic>& a, const std::optional<Dyadic>& b) {
  return a && b ? std::min(a, b) : std::max(a, b);
}

}  // namespace

const Region* prepared(const Region& region, std::optional<Region>& store) {
  // Nothing comes back from the nodes after the last one that has a fact.
  const Interval all = anything();
  const auto says_nothing = [&](const Interval& fact) { return fact.lo == all.lo && fact.hi == all.hi; };
  Index end = region.float_facts.size();
  while (end > 0 && says_nothing(region.facts[end - 1]) && says_nothing(region.float_facts[end - 1])) --end;
  if (end <= region.box.size()) return &region;
  std::optional<Region> narrower = narrowed(region, end);
  return narrower ? &store.emplace(std::move(*narrower)) : nullptr;
}

// It rests only on that node and those before it.
Interval lemma(const Region& given, const Step& step) {
  Interval fact = given.facts[step.node];
  std::optional<Region> narrower;
  const Region* region = prepared(given, narrower);
  const Index end = std::max(step.node + 1, given.graph.body);
  const std::optional<Model> model = region ? analyse(*region, Symbols::Inputs, end) : std::nullopt;
  if (!model || !model->states[step.node].live) return fact;
  const Dyadic bound = polynomial_bound(*region, *model, step);
  return meet(fact, step.kind == Step::Kind::Upper ? Interval(fact.lo, bound) : Interval(-bound, fact.hi));
}

// With the floating-point result f, the real value p of its path and the reference g, |f - g| <= |f - p| + |p - g|.
Proved leaf_bound(const Region& region, const Model& model, const Step& step, const Claim& claim) {
  const Graph& graph = region.graph;
  const Interval& computed = model.states[graph.result].rounded;
  Interval real = model.states[graph.reference].real;
  const auto* chords = std::get_if<Chords>(&step.rule);
  step.item->require(!std::holds_alternative<Empty>(step.rule), "this region is not shown to be empty");
  if (claim.kind == ClaimKind::Range) {
    step.item->require(chords != nullptr, "in a range claim, polynomial rules belong in lemmas");
    return {hull(real, computed), 1, model.may_diverge};
  }
  const Dyadic absolute = chords != nullptr ? affine(region, *chords, model) : polynomial_bound(region, model, step);
  const Context& format = graph.result_format;
  const bool scaled = claim.kind != ClaimKind::AbsError, ulps = claim.kind == ClaimKind::UlpError;
  std::optional<Dyadic> by_basis;
  if (step.gap) by_basis = gap_by_basis(region, model, *step.gap, scaled && !ulps);
  // If |p - g| <= q |g| and q < 1, then g = p / (1 +- q), which may be further from 0 than its interval shows.
  if (scaled && !ulps && by_basis && *by_basis < 1) {
    real = meet(real, model.states[graph.result].real / (1 + Interval::around(*by_basis)));
  }
  if (real.empty()) return {std::nullopt, 1};
  if (scaled && real.has_zero() && !claim.may_be_zero) throw Rejection("the real result may be zero here");
  if (ulps && format.exact()) throw Rejection("the result has no format, so it has no ulp");
  const auto units = [&](const Dyadic& error) { return in_units(error, real, format, claim.kind); };

  std::optional<Dyadic> gap = units(gap_of(region, model)), roundoff = units(absolute);
  if (by_basis) gap = least(gap, ulps ? units(*by_basis) : by_basis);
  // What was carried forward may be less: |f - p| <= ratio |p| + offset <= ratio |g| + ratio |p - g| + offset.
  // ulp(g) > 2^-precision |g|, which turns the first part into ulps.
  if (scaled && gap) {
    const Proportion carried =
        graph.version >= 2 ? model.proportions[graph.result] : Proportion{relative_error(graph, model), 0};
    const Dyadic most = shift(carried.ratio, ulps ? format.precision : 0, true) + carried.ratio * *gap;
    const std::optional<Dyadic> offset = units(carried.offset);
    if (carried.ratio < 1 && offset) roundoff = least(roundoff, most + *offset);
  }
  if (!gap || !roundoff) throw Rejection("the real result may be zero here, where the error may not be");
  const std::optional<Dyadic> direct = graph.gap == kNone ? std::nullopt : units(off_period(region, computed - real));
  return {Interval(0, least(*roundoff + *gap, direct).value()), 1, model.may_diverge, *roundoff, *gap};
}

}  // namespace fpcert::checker
