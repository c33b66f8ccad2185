// Lagrange multipliers for the facts of a cell. Where the bound is greatest on the edge of a binade or of a constraint,
// they make its excess shrink with the square of the cell, and not just with its width.
#include "generator/model/analyser.hpp"

namespace fpcert::generator {
namespace {

Real top(const Form& form) { return form.centre + form.spread() + form.radius; }

// A multiplier needs no more than this many bits, and the certificate is shorter without the rest.
Real shortened(Real value) {
  const Real unit = binade_of(value) * 0x1p-11L;
  return value == 0 ? 0 : std::rint(value / unit) * unit;
}

}  // namespace

// The top of sum + m * slack, where slack is a value's distance from its fact, is convex and piecewise linear in m.
// Each multiplier in turn moves to the corner where that is least.
Form Analyser::with_multipliers(const Form& sum) {
  struct Active {
    Slot slot;
    Real sign;
    Form slack;
    Real multiplier = 0;
  };
  std::vector<Active> actives;
  for (const Slot slot : with_facts_) {
    const Enclosure& value = states_[slot].value;
    const bool seen =
        std::any_of(actives.begin(), actives.end(), [&](const Active& other) { return other.slot == slot; });
    if (seen || !states_[slot].live || value.form.flat() || value.form.dense == nullptr) continue;
    if (value.range.lo == facts_[slot].lo) actives.push_back({slot, 1, value.form.plus(Interval::at(-value.range.lo))});
    if (value.range.hi == facts_[slot].hi)
      actives.push_back({slot, -1, value.form.times(-1).plus(Interval::at(value.range.hi))});
  }
  const auto total_without = [&](const Active* left_out) {
    Form total = sum;
    for (const Active& active : actives) {
      if (&active != left_out && active.multiplier != 0)
        total = forms_.add(total, active.slack.times(active.multiplier));
    }
    return total;
  };
  std::vector<std::pair<Real, Real>> corners;  // where an input's coefficient changes sign, and the change of slope
  for (std::size_t round = 0; round < std::min<std::size_t>(actives.size(), 2); ++round) {
    for (Active& active : actives) {
      const Form others = total_without(&active);
      Real rate = top(active.slack);
      corners.clear();
      for (Slot i = 0; i < forms_.dense(); ++i) {
        const Real mine = slope(active.slack, i), theirs = slope(others, i);
        if (mine * theirs < 0) corners.emplace_back(-theirs / mine, 2 * std::fabs(mine)), rate -= 2 * std::fabs(mine);
      }
      std::sort(corners.begin(), corners.end());
      active.multiplier = 0;
      for (auto corner = corners.begin(); rate < 0 && corner != corners.end(); rate += (corner++)->second) {
        active.multiplier = shortened(corner->first);
      }
    }
  }
  const Form total = total_without(nullptr);
  if (!(top(total) < top(sum))) return sum;
  for (const Active& active : actives) {
    if (active.multiplier != 0) multipliers_.push_back({active.slot, active.sign * active.multiplier});
  }
  return total;
}

}  // namespace fpcert::generator
