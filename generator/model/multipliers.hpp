// Lagrange multipliers for the facts of a cell. Where the bound is greatest on the edge of a binade or of a constraint,
// they make its excess shrink with the square of the cell, and not just with its width.
#pragma once

#include "generator/model/passes.hpp"

namespace fpcert::generator {

template <class N>
N top_of(const Form<N>& form) {
  return form.centre + form.spread() + form.radius;
}

// A multiplier needs no more than this many bits, and the certificate is shorter without the rest.
template <class N>
N shortened(N value) {
  const N unit = binade_of(value) * 0x1p-11;
  return value == 0 ? 0 : rint(value / unit) * unit;
}

// The top of sum + m * slack, where slack is a value's distance from its fact, is convex and piecewise linear in m.
// Each multiplier in turn moves to the corner where that is least.
template <class N>
Form<N> Passes<N>::with_multipliers(const Form<N>& sum) {
  struct Active {
    Slot slot;
    N sign;
    Form<N> slack;
    N multiplier = 0;
  };
  std::vector<Active> actives;
  for (const Slot slot : with_facts_) {
    const Enclosure<N>& value = states_[slot].value;
    const bool seen =
        std::any_of(actives.begin(), actives.end(), [&](const Active& other) { return other.slot == slot; });
    if (seen || !states_[slot].live || value.form.flat() || value.form.dense == nullptr) continue;
    if (value.range.lo == facts_[slot].lo)
      actives.push_back({slot, 1, value.form.plus(IntervalOf<N>::at(-value.range.lo))});
    if (value.range.hi == facts_[slot].hi)
      actives.push_back({slot, -1, value.form.times(-1).plus(IntervalOf<N>::at(value.range.hi))});
  }
  const auto total_without = [&](const Active* left_out) {
    Form<N> total = sum;
    for (const Active& active : actives) {
      if (&active != left_out && active.multiplier != 0)
        total = forms_.add(total, active.slack.times(active.multiplier));
    }
    return total;
  };
  std::vector<std::pair<N, N>> corners;  // where an input's coefficient changes sign, and the change of slope
  for (std::size_t round = 0; round < std::min<std::size_t>(actives.size(), 2); ++round) {
    for (Active& active : actives) {
      const Form<N> others = total_without(&active);
      N rate = top_of(active.slack);
      corners.clear();
      for (Slot i = 0; i < forms_.dense(); ++i) {
        const N mine = slope(active.slack, i), theirs = slope(others, i);
        if (mine * theirs < 0) corners.emplace_back(-theirs / mine, 2 * fabs(mine)), rate -= 2 * fabs(mine);
      }
      std::sort(corners.begin(), corners.end());
      active.multiplier = 0;
      for (auto corner = corners.begin(); rate < 0 && corner != corners.end(); rate += (corner++)->second) {
        active.multiplier = shortened(corner->first);
      }
    }
  }
  const Form<N> total = total_without(nullptr);
  if (!(top_of(total) < top_of(sum))) return sum;
  for (const Active& active : actives) {
    if (active.multiplier != 0) multipliers_.push_back({active.slot, active.sign * active.multiplier});
  }
  return total;
}

}  // namespace fpcert::generator
