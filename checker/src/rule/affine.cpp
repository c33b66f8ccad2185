// Bounds each magnitude by the chord over its range, which is itself where its sign is known, and adds the chords up
// as affine forms. It costs one product and one sum a term, and what it loses shrinks with the square of the box.
#include "rule/rule.hpp"

namespace fpcert::checker {

Dyadic affine(const Terms<Affine>& terms) {
  Affine chords;
  Dyadic offsets, magnitudes;
  for (const auto& [node, term] : terms.by_node) {
    const auto& [lo, hi] = term.factor.range;
    const Dyadic slope = term.weight * (lo.sign() >= 0 ? 1 : hi.sign() <= 0 ? -1 : (hi + lo) / (hi - lo));
    chords = chords + Affine::of(slope) * term.factor.shape;
    offsets = offsets + term.excess(slope);
    magnitudes = magnitudes + term.weight * term.factor.range.mag();
  }
  return terms.rest + std::min(chords.range().hi + offsets, magnitudes);
}

}  // namespace fpcert::checker
