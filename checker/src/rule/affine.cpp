// Bounds each magnitude by the chord over its range, which is itself where its sign is known, and adds the chords up
// as affine forms. It costs one product and one sum a term, and what it loses shrinks with the square of the box.
#include "rule/rule.hpp"

namespace fpcert::checker {

Dyadic affine(const Region& region, const Chords& rule, const Model& model) {
  const Terms<Affine> terms = terms_of(region, model, model.values);
  Affine chords;
  Dyadic offsets, magnitudes;
  for (const auto& [node, term] : terms.by_node) {
    const auto& [lo, hi] = term.factor.range;
    const Dyadic slope = term.weight * (lo.sign() >= 0 ? 1 : hi.sign() <= 0 ? -1 : (hi + lo) / (hi - lo));
    chords = chords + Affine::of(slope) * term.factor.shape;
    offsets = offsets + term.excess(slope);
    magnitudes = magnitudes + term.weight * term.factor.range.mag();
  }
  // A multiple of a value, less the least it can be, is not negative. Adding it brings the region's facts to bear.
  for (const auto& [node, multiplier] : rule.multipliers) {
    const Interval multiple = Dyadic::of(multiplier, true);
    chords = chords + Affine::of(multiple) * model.values[node].shape;
    offsets = offsets - (multiple * model.values[node].range).lo;
  }
  const Dyadic& forward = model.states[region.graph.result].error;
  return std::min(forward, terms.rest + std::min(chords.range().hi + offsets, magnitudes));
}

}  // namespace fpcert::checker
