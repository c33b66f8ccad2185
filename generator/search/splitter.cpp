#include "generator/search/splitter.hpp"

#include <numbers>

#include "generator/numbers/elementary.hpp"

namespace fpcert::generator {
namespace {

constexpr Real kWorthOfWidth = 0.005;  // it only breaks ties
constexpr Real kGoodGain = 0.4;
constexpr float kUntried = 1000;
constexpr std::size_t kMostTrials = 12;

// The number with the fewest bits in [lo, hi], where lo < hi.
Real shortest_in(Real lo, Real hi) {
  if (lo <= 0 && hi >= 0) return 0;
  if (hi < 0) return -shortest_in(-hi, -lo);
  const Real step = binade_of(hi - lo), coarse = floor(hi / (2 * step)) * (2 * step);
  return coarse >= lo ? coarse : floor(hi / step) * step;
}

// For a side 0 <= lo < hi of an input that reaches `whole` in all.
Real positive_bisection(Real lo, Real hi, Real whole) {
  if (lo == 0 && hi < whole / 8)
    return binade_of(hi * std::max<Real>(hi / whole, 0x1p-64));  // close in on 0 ever faster
  if (lo > 0 && hi > 8 * lo) return binade_of(sqrt(lo) * sqrt(hi) * 1.4);
  const Real power = binade_of(hi) == hi ? hi / 2 : binade_of(hi);
  return power > lo ? power : shortest_in(lo + (hi - lo) * 0.35, hi - (hi - lo) * 0.35);
}

// The logarithm to base 2 of a ratio, to a double's precision.
Real doublings(Real ratio) {
  if (!isnormal(ratio)) return ratio;
  return ratio.exponent() +
         elementary_value(Op::Log, static_cast<double>(ratio / binade_of(ratio))) * std::numbers::log2e;
}

// How much of the gap between the parent's score and the goal a child closes, from 0 to 1.
Real progress(const Estimate& parent, const Estimate& child, const Aim& aim) {
  if (parent.kind == Estimate::Kind::Fault)
    return child.kind != Estimate::Kind::Fault ? 1 : child.fault > parent.fault ? 0.5 : 0;
  const Real before = score(parent, aim.end), after = std::max(score(child, aim.end), aim.goal);
  if (!(after < before)) return 0;
  // Far from the goal, a bound falls by factors.
  if (aim.goal > 0 && before > 4 * aim.goal) return doublings(before / after) / doublings(before / aim.goal);
  return (before - after) / (isfinite(aim.goal) ? before - aim.goal : fabs(before) + before - after);
}

// What counts is the worse child. The better one counts if it is closed or nearly so, and less each time that peeling
// off a closed part has left the bound where it was.
Real gain_of(Real worse, Real better, int streak) {
  return 0.85 * worse + 0.15 * (better * better) * (better * better) / static_cast<Real>(1 + 2 * streak);
}

}  // namespace

Branch Splitter::evaluate(Cell cell, const Aim& aim) {
  Branch branch;
  branch.cell = std::move(cell);
  branch.estimate = branch.cheap = analyser_.estimate(branch.cell, aim.rule);
  branch.multipliers = analyser_.multipliers();
  work_ += effort_of(branch.cheap);
  if (branch.cheap.kind != Estimate::Kind::Bounded || score(branch.cheap, aim.end) <= aim.goal) return branch;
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
  return branch;
}

// Moves the corner until `sign` times the value surely passes `edge`, along the inputs that cost the bound least.
void Splitter::move_corner(Branch& branch, Slot slot, Real sign, Real edge) const {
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

void Splitter::find_wide_value(Branch& branch) const {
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
void Splitter::find_crossing(Branch& branch) const {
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

std::optional<Real> Splitter::bisection(const Cell& cell, Slot input) const {
  const auto [lo, hi] = cell.box[input];
  if (!(hi - lo > 0x1p-54 * std::max(-lo, hi)) || hi - lo < Scale<Real>::kTiny) return std::nullopt;
  const Real whole = circuit_.root.box[input].mag();
  if (lo < 0 && hi > 0) return 0;
  const Real at = lo >= 0 ? positive_bisection(lo, hi, whole) : -positive_bisection(-hi, -lo, whole);
  return lo < at && at < hi ? std::optional(at) : std::nullopt;
}

// Against the whole side or, where that is more, against the input's own size.
Real Splitter::relative_width(const Cell& cell, Slot input) const {
  const Interval &side = cell.box[input], &whole = circuit_.root.box[input];
  if (side.width() == 0) return 0;
  return std::max(side.width() / whole.width(), side.has_zero() ? 0 : std::min<Real>(side.width() / side.mig(), 1) / 2);
}

std::vector<bool> Splitter::inputs_behind(Slot slot) const {
  std::vector<bool> behind(circuit_.size());
  behind[slot] = true;
  for (const Fact& constraint : circuit_.root.facts) behind[constraint.slot] = true;
  for (Slot at = circuit_.size(); at-- > 0;) {
    const Gate& gate = circuit_.gates[at];
    for (const Slot operand : {gate.x, gate.y, gate.condition, gate.guard}) {
      if (behind[at] && operand != kNoSlot) behind[operand] = true;
    }
  }
  return behind;
}

Branch Splitter::child(const Branch& leaf, Split split, bool upper, const Aim& aim) {
  Cell cell = leaf.cell;
  if (split.slot < circuit_.inputs()) {
    (upper ? cell.box[split.slot].lo : cell.box[split.slot].hi) = split.at;
  } else {
    cell.facts.push_back({split.slot, upper ? Interval{split.at, kInfinity} : Interval{-kInfinity, split.at}});
  }
  return evaluate(std::move(cell), aim);
}

// Inputs are tried in the order of their last gains, until the best so far beats what the next one last gave.
Expansion Splitter::expand(const Branch& leaf, const Aim& aim) {
  if (aim.cuts && leaf.cut.slot != kNoSlot)
    return {leaf.cut, {child(leaf, leaf.cut, false, aim), child(leaf, leaf.cut, true, aim)}};
  const bool faulty = leaf.cheap.kind == Estimate::Kind::Fault;
  std::vector<float> gains = leaf.gains.empty() || faulty ? std::vector(circuit_.inputs(), kUntried) : leaf.gains;
  const std::vector<bool> behind = faulty ? inputs_behind(leaf.cheap.fault) : std::vector<bool>();
  std::vector<std::pair<Real, Slot>> order;
  for (Slot i = 0; i < circuit_.inputs(); ++i) {
    if (!faulty || behind[i]) order.emplace_back(-gains[i] - kWorthOfWidth * relative_width(leaf.cell, i), i);
  }
  std::sort(order.begin(), order.end());

  Expansion best;
  Real best_merit = -1, best_gain = 0;
  const auto consider = [&](Split split) {
    // A cut must clearly beat an input: it narrows no adjoint, so both its sides may need the same splits later.
    const bool input = split.slot < circuit_.inputs();
    const auto merit_of = [&](Real gain) {
      if (input) return gain + kWorthOfWidth * relative_width(leaf.cell, split.slot);
      return split.slot == leaf.wide_cut.slot ? gain + kWorthOfWidth : gain / 2;
    };
    if (merit_of(gain_of(1, 1, leaf.streak)) <= best_merit && !input) return Real{0};
    // The side with the corner is likely the worse one. If even a closed other side could not make up, that is spared.
    const bool upper = input && !leaf.corner.empty() ? leaf.corner[split.slot] > split.at : split.at > 0;
    Branch first = child(leaf, split, upper, aim);
    const Real a = progress(leaf.cheap, first.cheap, aim);
    if (merit_of(gain_of(a, 1, leaf.streak)) <= best_merit) return gain_of(a, a, leaf.streak);
    Branch second = child(leaf, split, !upper, aim);
    const Real b = progress(leaf.cheap, second.cheap, aim), gain = gain_of(std::min(a, b), std::max(a, b), leaf.streak);
    if (merit_of(gain) > best_merit) {
      best_merit = merit_of(gain), best_gain = gain, best.split = split;
      best.children[upper ? 1 : 0] = std::move(first), best.children[upper ? 0 : 1] = std::move(second);
    }
    return gain;
  };
  std::size_t trials = 0;
  for (const auto& [expected, input] : order) {
    if (trials == kMostTrials || best_gain == 1 || (best_merit >= -expected && best_gain > kGoodGain)) break;
    const std::optional<Real> at = bisection(leaf.cell, input);
    if (at) gains[input] = static_cast<float>(static_cast<double>(consider({input, *at}))), ++trials;
  }
  for (const Split& edge : leaf.edges) {
    if (best_gain < 0.9 && edge.slot == best.split.slot) consider(edge);
  }
  if (leaf.cut.slot != kNoSlot && best_gain < 1 && aim.rule != Rule::Interval) consider(leaf.cut);
  if (leaf.wide_cut.slot != kNoSlot && best_gain < 1) consider(leaf.wide_cut);
  for (Branch& child : best.children) child.gains = faulty ? std::vector<float>() : gains;
  return best;
}

}  // namespace fpcert::generator
