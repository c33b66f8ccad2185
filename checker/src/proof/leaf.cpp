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

// An absolute error over |v|, or over ulp(v). Both divisors grow with |v|, so its least value serves.
std::optional<Dyadic> in_units(const Dyadic& error, const Interval& real, const Context& format, bool ulps) {
  if (ulps) return shift(error, -format.spacing(real.mig().exponent()), true);
  if (real.has_zero()) return error.sign() == 0 ? std::optional(error) : std::nullopt;
  return error / real.mig();
}

// Turns a bound on the absolute error into one on the relative error, or on the error in ulps.
Dyadic scaled_error(const Graph& graph, const Model& model, const Dyadic& error, const Dyadic& gap,
                    const Claim& claim) {
  const Interval& real = model.states[graph.reference].real;
  const Context& format = graph.result_format;
  const bool ulps = claim.kind == ClaimKind::UlpError;
  if (real.has_zero() && !claim.may_be_zero) throw Rejection("the real result may be zero here");
  if (ulps && format.exact()) throw Rejection("the result has no format, so it has no ulp");
  std::optional<Dyadic> bound = in_units(error, real, format, ulps);

  // What was carried forward may be less. With the path's value p and the reference g, |p| <= |g| + gap, so
  //     |f - g| <= ratio |p| + offset + gap <= ratio |g| + offset + (1 + ratio) gap.
  // ulp(g) > 2^-precision |g|, which turns the first part into ulps.
  const Proportion carried =
      graph.version >= 2 ? model.proportions[graph.result] : Proportion{relative_error(graph, model), 0};
  const std::optional<Dyadic> rest = in_units(carried.offset + (1 + carried.ratio) * gap, real, format, ulps);
  if (rest && carried.ratio < 1) {
    const Dyadic by_ratio = shift(carried.ratio, ulps ? format.precision : 0, true) + *rest;
    bound = std::min(bound.value_or(by_ratio), by_ratio);
  }
  if (!bound) throw Rejection("the real result may be zero here, where the error may not be");
  return *bound;
}

}  // namespace

Dyadic gap_of(const Region& region, const Model& model) {
  const Index id = region.graph.gap;
  if (id == kNone) return 0;
  Interval gap = model.states[id].real;
  for (const Index band : region.bands) {
    if (model.states[band].live) gap = meet(gap, given(model.values[id], model.values[band]));
  }
  return gap.empty() ? 0 : off_period(region, gap);
}

const Region* prepared(const Region& region, std::optional<Region>& store) {
  if (region.twins.empty()) return &region;
  std::optional<Region> narrower = narrowed(region, region.graph.nodes.size());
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

// An interval that holds both results, or for the other claims the error.
Interval leaf_bound(const Region& region, const Model& model, const Step& step, const Claim& claim) {
  const Graph& graph = region.graph;
  const Interval &computed = model.states[graph.result].rounded, &real = model.states[graph.reference].real;
  const auto* chords = std::get_if<Chords>(&step.rule);
  step.item->require(!std::holds_alternative<Empty>(step.rule), "this region is not shown to be empty");
  if (claim.kind == ClaimKind::Range) {
    step.item->require(chords != nullptr, "in a range claim, polynomial rules belong in lemmas");
    return hull(real, computed);
  }
  // |f - g| <= |f - p| + |p - g|, where p is the real value of the floating-point run's path and g the reference.
  const Dyadic roundoff = chords != nullptr ? affine(region, *chords, model) : polynomial_bound(region, model, step);
  const Dyadic gap = gap_of(region, model);
  const Dyadic error = graph.gap == kNone ? roundoff : std::min(roundoff + gap, off_period(region, computed - real));
  return {0, claim.kind == ClaimKind::AbsError ? error : scaled_error(graph, model, error, gap, claim)};
}

}  // namespace fpcert::checker
