#include "generator/search/guide.hpp"

#include "generator/model/functions.hpp"
#include "generator/search/places.hpp"

namespace fpcert::generator {
namespace {

constexpr std::size_t kMostArguments = 6;

}  // namespace

Guide::Guide(const Circuit& circuit, const Analyser& analyser) : circuit_(circuit), analyser_(analyser) {
  constexpr Slot kSeveral = kNoSlot - 1;
  std::vector<Slot> sources(circuit.size(), kNoSlot);  // by slot: the one input that it depends on
  for (Slot slot = 0; slot < circuit.size() && arguments_.size() < kMostArguments; ++slot) {
    const Gate& gate = circuit.gates[slot];
    const Slot x = gate.x == kNoSlot ? kNoSlot : sources[gate.x], y = gate.y == kNoSlot ? kNoSlot : sources[gate.y];
    sources[slot] = gate.op == Op::Input ? slot : x == kNoSlot || y == kNoSlot || x == y ? std::min(x, y) : kSeveral;
    if (slot >= circuit.body && is_elementary(gate.op) && x == kSeveral && std::ranges::count(arguments_, gate.x) == 0)
      arguments_.push_back(gate.x);
  }
}

void Guide::advise(Branch& branch, const Aim& aim) const {
  branch.corner.reserve(circuit_.inputs());
  for (Slot i = 0; i < circuit_.inputs(); ++i) {
    const auto [lo, hi] = branch.cell.box[i];
    const Real slope = analyser_.slope(i) * (aim.end == End::Upper ? 1 : -1);
    branch.corner.push_back(slope > 0 || (slope == 0 && hi >= -lo) ? hi : lo);
  }
  find_crossing(branch);
  find_wide_value(branch);
  if (branch.cut.slot != kNoSlot)
    move_corner(branch, branch.cut.slot, branch.cut.at > 0 ? 1 : -1, binade_of(branch.cut.at * 1.5));
  for (const auto& [slot, multiplier] : branch.multipliers) {
    const Interval range = analyser_.node(slot).range;
    const Real edge = multiplier > 0 ? range.lo : -range.hi;
    move_corner(branch, slot, multiplier > 0 ? 1 : -1,
                edge > 0 && binade_of(edge * 1.2) > edge ? binade_of(edge * 1.2) : edge);
  }
  if (aim.tactic != Tactic::Ridges) return;
  for (const Slot slot : arguments_) {
    const Finding z = analyser_.node(slot);
    if (const auto at = z.live ? bisection(z.range, z.range.mag()) : std::nullopt) branch.ridges.push_back({slot, *at});
  }
}

// Moves the corner until `sign` times the value surely passes `edge`, along the inputs that cost the bound least.
void Guide::move_corner(Branch& branch, Slot slot, Real sign, Real edge) const {
  const Finding form = analyser_.node(slot);
  Real missing = edge + 0x1p-30 * fabs(edge) + form.radius - sign * form.centre;
  std::vector<std::pair<Real, Slot>> order;
  for (Slot i = 0; i < circuit_.inputs(); ++i) {
    const Real slope = sign * analyser_.slope(slot, i);
    const Interval& side = branch.cell.box[i];
    if (slope == 0) continue;
    missing -= slope * (branch.corner[i] - side.middle()) / (side.width() / 2);
    order.emplace_back(fabs(analyser_.slope(i) / slope), i);
  }
  std::sort(order.begin(), order.end());
  for (auto next = order.begin(); missing > 0 && next != order.end(); ++next) {
    const Interval& side = branch.cell.box[next->second];
    const Real rate = sign * analyser_.slope(slot, next->second) / (side.width() / 2);
    Real& at = branch.corner[next->second];
    const Real moved = std::clamp(at + missing / rate, side.lo, side.hi);
    missing -= rate * (moved - at);
    at = moved;
  }
}

void Guide::find_wide_value(Branch& branch) const {
  Real widest = 8;
  for (const Fact& fact : branch.cell.facts) {
    const Finding z = analyser_.node(fact.slot);
    const Interval& range = z.range;
    if (fact.slot < circuit_.body || !z.live || range.has_zero() || !(range.mag() / range.mig() > widest)) continue;
    widest = range.mag() / range.mig();
    branch.wide_cut = {fact.slot, copysign(positive_bisection(range.mig(), range.mag(), range.mag()), range.lo)};
  }
}

// Finds the value with the greatest share of the bound that is charged for a binade which it does not always reach.
void Guide::find_crossing(Branch& branch) const {
  if (circuit_.model != Model::Binade) return;
  Slot worst = kNoSlot;
  Real most = 0, edge = 0;
  for (const Slot slot : analyser_.crossings()) {
    if (analyser_.share(slot) <= most || circuit_.gates[slot].constant) continue;
    const Finding z = analyser_.node(slot);
    const auto [lo, hi] = z.range;
    const Real size = z.size, power = binade_of(size) == size ? size / 2 : binade_of(size);
    const Real near = power * (1 - std::max<Real>(0x1p-30, binade_of(4 * z.carried / power)));
    const bool above = hi > power && lo < near, below = lo < -power && hi > -near;
    if (near < power / 2 || !(above || below)) continue;
    worst = slot, most = analyser_.share(slot);
    edge = (above ? 1 : -1) * (z.carried == 0 ? power : near);
  }
  if (worst == kNoSlot) return;
  branch.cut = {worst, edge};
  const Interval range = analyser_.node(worst).range;
  const Real excess = edge > 0 ? range.hi - edge : edge - range.lo;
  for (Slot i = 0; i < circuit_.inputs(); ++i) {
    const Real slope = analyser_.slope(worst, i) * (edge > 0 ? 1 : -1);
    const auto [lo, hi] = branch.cell.box[i];
    if (!(excess < 1.5 * fabs(slope)) || !(hi - lo > 0x1p-40 * std::max(-lo, hi))) continue;
    const Real slab = std::max<Real>(excess / fabs(2 * slope), 0x1p-12) * (hi - lo);
    branch.edges.push_back({i, slope > 0 ? shortest_in(hi - 1.12 * slab, hi - 1.02 * slab)
                                         : shortest_in(lo + 1.02 * slab, lo + 1.12 * slab)});
  }
}

}  // namespace fpcert::generator
