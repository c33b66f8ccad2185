// Bounds each magnitude by the chord over its range, which is itself where its sign is known, and adds the chords up
// as affine forms. It costs one product and one sum a term, and what it loses shrinks with the square of the box.
#include "rule/rule.hpp"

namespace fpcert::checker {
namespace {

// The slope of the chord of |t| over the range. Any number would be sound, because the excess makes up for it.
Dyadic chord_slope(const Interval& range) {
  if (range.lo.sign() >= 0) return 1;
  if (range.hi.sign() <= 0) return -1;
  return (range.hi + range.lo) / (range.hi - range.lo);
}

}  // namespace

Dyadic affine(const Region& region, const Chords& rule, const Model& model) {
  const Terms<Affine> terms = terms_of(region, model, model.values, rule.folding);
  // weight |factor| <= slope * factor + excess, so the sum of the terms is at most chords + offsets.
  Affine chords;
  Dyadic offsets, magnitudes;
  for (const auto& [node, term] : terms.by_node) {
    const Dyadic slope = term.weight * chord_slope(term.factor.range);
    chords = chords + Affine::of(slope) * term.factor.shape;
    shorten(chords, rule.folding);
    offsets = offsets + term.excess(slope);
    magnitudes = magnitudes + term.weight * term.factor.range.mag();
  }
  // A multiple of a value, less the least it can be, is not negative. Adding it brings the region's facts to bear.
  for (const auto& [node, multiplier] : rule.multipliers) {
    const Interval multiple = Dyadic::of(multiplier, true);
    chords = chords + Affine::of(multiple) * model.values[node].shape;
    offsets = offsets - (multiple * model.values[node].range).lo;
  }
  // Each term by itself, and the forward pass, give bounds too.
  const Dyadic sum = std::min(chords.range().hi + offsets, magnitudes);
  return std::min(model.states[region.graph.result].error, terms.rest + sum);
}

}  // namespace fpcert::checker
