#include "generator/search/splitter.hpp"

#include <numbers>

#include "generator/numbers/elementary.hpp"
#include "generator/search/places.hpp"

namespace fpcert::generator {
namespace {

constexpr double kLeastGain = 0.02;  // a split that seems to gain nothing still narrows its input
constexpr double kGoodGain = 0.4;
constexpr double kLeastFavour = 0.3;  // near a singularity, one input must get far narrower than the others
constexpr float kUntried = 1000;
constexpr std::size_t kMostTrials = 12;
constexpr int kMostWidenings = 2, kLongestPeeling = 60;

// The logarithm to base 2 of a ratio.
double doublings(Real ratio) {
  if (!isnormal(ratio)) return static_cast<double>(ratio);
  return ratio.exponent() +
         elementary_value(Op::Log, static_cast<double>(ldexp(ratio, -ratio.exponent()))) * std::numbers::log2e;
}

// How much of the gap between the parent's score and the goal a child closes, from 0 to 1.
double progress(const Estimate& parent, const Estimate& child, const Aim& aim) {
  if (parent.kind == Estimate::Kind::Fault)
    return child.kind != Estimate::Kind::Fault ? 1 : child.fault > parent.fault ? 0.5 : 0;
  const Real before = score(parent, aim.end), after = std::max(score(child, aim.end), aim.goal);
  if (!(after < before)) return 0;
  // Far from the goal, a bound falls by factors.
  if (aim.goal > 0 && before > 4 * aim.goal) return doublings(before / after) / doublings(before / aim.goal);
  return static_cast<double>((before - after) /
                             (isfinite(aim.goal) ? before - aim.goal : fabs(before) + before - after));
}

// What counts is the worse child. The better one counts if it is closed or nearly so, and less each time that peeling
// off a closed part has left the bound where it was.
double gain_of(double worse, double better, int streak) {
  return 0.85 * worse + 0.15 * (better * better) * (better * better) / (1 + 2 * streak);
}

// Against the whole side or, where that is more, against its own size. One that reaches 0 spans many binades however
// narrow it is, so it counts by the few splits that led to it.
double relative_width(const Interval& side, const Interval& whole) {
  const Real width = side.width();
  if (width == 0) return 0;
  if (!side.has_zero()) return static_cast<double>(width / std::min(whole.width(), 2 * std::max(side.mig(), width)));
  const Real part = width / whole.width();
  return std::max(static_cast<double>(part), -0.5 / std::min(part.exponent() - 1, -1));
}

bool is_open(const Branch& branch, const Aim& aim) {
  return branch.cheap.kind == Estimate::Kind::Bounded && score(branch.cheap, aim.end) > aim.goal;
}

}  // namespace

Branch Splitter::estimated(Cell cell, const Aim& aim) {
  Branch branch;
  branch.cell = std::move(cell);
  branch.estimate = branch.cheap = analyser_.estimate(branch.cell, aim.rule);
  branch.multipliers = analyser_.multipliers();
  work_ += effort_of(branch.cheap);
  return branch;
}

Branch Splitter::evaluate(Cell cell, const Aim& aim) {
  Branch branch = estimated(std::move(cell), aim);
  branch.advised = true;
  if (is_open(branch, aim)) guide_.advise(branch, aim);
  return branch;
}

Branch Splitter::reevaluated(const Branch& root, const Aim& aim) {
  Branch again = evaluate(root.cell, aim);
  again.lemmas = root.lemmas;
  return again;
}

void Splitter::advise(Branch& leaf, const Aim& aim) {
  if (leaf.advised || !is_open(leaf, aim)) return;
  leaf.advised = true;
  work_ += effort_of(analyser_.estimate(leaf.cell, aim.rule));
  guide_.advise(leaf, aim);
}

// By input, with 1 for the widest.
std::vector<double> Splitter::relative_widths(const Cell& cell) const {
  std::vector<double> widths(circuit_.inputs());
  double widest = 0x1p-1000;
  for (Slot i = 0; i < circuit_.inputs(); ++i) {
    widths[i] = relative_width(cell.box[i], circuit_.root.box[i]);
    widest = std::max(widest, widths[i]);
  }
  for (double& width : widths) width /= widest;
  return widths;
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
  return estimated(std::move(cell), aim);
}

// If just one side is closed, and with room to spare, the split moves toward the other.
void Splitter::widen_closed_side(const Branch& leaf, const Aim& aim, Expansion& best) {
  const bool upper = is_open(best.children[0], aim);
  Branch &closed = best.children[upper ? 1 : 0], &open = best.children[upper ? 0 : 1];
  const Interval& side = leaf.cell.box[best.split.slot];
  for (int round = 0; round < kMostWidenings && is_open(open, aim); ++round) {
    const Real low = score(closed.cheap, aim.end);
    if (!isfinite(low) || low > aim.goal) return;
    // The score would reach the goal so far along, if it grew evenly.
    const Real part = std::min<Real>((aim.goal - low) / (score(leaf.cheap, aim.end) - low), 0.8);
    const Real step = part * ((upper ? side.lo : side.hi) - best.split.at);
    const Interval places = hull(Interval::at(best.split.at + 0.7 * step), Interval::at(best.split.at + step));
    if (!(part > 0.15 && places.width() > 0x1p-40 * side.mag())) return;
    const Split moved{best.split.slot, shortest_in(places.lo, places.hi)};
    Branch wider = child(leaf, moved, upper, aim);
    if (score(wider.cheap, aim.end) > aim.goal) return;
    closed = std::move(wider);
    open = child(leaf, moved, !upper, aim);
    best.split = moved;
  }
}

// Inputs are tried in the order of their last gains, until the best so far beats what the next one last gave.
Expansion Splitter::expand(Branch& leaf, const Aim& aim) {
  advise(leaf, aim);
  if (aim.tactic == Tactic::Cuts && leaf.cut.slot != kNoSlot)
    return {leaf.cut, {child(leaf, leaf.cut, false, aim), child(leaf, leaf.cut, true, aim)}};
  const std::vector<double> widths = relative_widths(leaf.cell);
  const auto merit_of = [&](Slot slot, double gain) {
    // A wide input is preferred, since thin slabs gain at first and must then all be cut across.
    if (slot < circuit_.inputs()) {
      const double favour = sqrt(sqrt(widths[slot]));
      return gain * std::max(favour, kLeastFavour) + kLeastGain * favour;
    }
    // A cut must clearly beat an input: it narrows no adjoint, so both its sides may need the same splits later.
    const bool narrows = slot == leaf.wide_cut.slot || std::ranges::count(leaf.ridges, slot, &Split::slot) > 0;
    return narrows ? gain + kLeastGain : gain / 2;
  };
  const bool faulty = leaf.cheap.kind == Estimate::Kind::Fault;
  std::vector<float> gains = leaf.gains.empty() || faulty ? std::vector(circuit_.inputs(), kUntried) : leaf.gains;
  const std::vector<bool> behind = faulty ? inputs_behind(leaf.cheap.fault) : std::vector<bool>();
  std::vector<std::pair<double, Slot>> order;
  for (Slot i = 0; i < circuit_.inputs(); ++i) {
    if (!faulty || behind[i]) order.emplace_back(-merit_of(i, gains[i]), i);
  }
  std::sort(order.begin(), order.end());

  Expansion best;
  double best_merit = -1, best_gain = 0;
  // While the bound stands still, peeling off a closed part costs one leaf, and any other split doubles what is left to
  // do. The bound may give way only when an input is down to a few floats.
  const double peeling = leaf.streak > 0 && leaf.streak < kLongestPeeling ? 1.5 * kLeastGain : 0;
  const auto consider = [&](Split split) {
    const bool input = split.slot < circuit_.inputs();
    if (merit_of(split.slot, gain_of(1, 1, leaf.streak)) <= best_merit && !input) return 0.0;
    // The side with the corner is likely the worse one. If even a closed other side could not make up, that is spared.
    const bool upper = input && !leaf.corner.empty() ? leaf.corner[split.slot] > split.at : split.at > 0;
    Branch first = child(leaf, split, upper, aim);
    const double a = progress(leaf.cheap, first.cheap, aim);
    const double peel = input ? peeling : 0;
    if (a < 1 && std::max(merit_of(split.slot, gain_of(a, 1, leaf.streak)), peel) <= best_merit)
      return gain_of(a, a, leaf.streak);
    Branch second = child(leaf, split, !upper, aim);
    const double b = progress(leaf.cheap, second.cheap, aim),
                 gain = gain_of(std::min(a, b), std::max(a, b), leaf.streak);
    const double merit = a == 1 && b == 1 ? 2 : std::max(merit_of(split.slot, gain), std::max(a, b) == 1 ? peel : 0);
    if (merit > best_merit) {
      best_merit = merit, best_gain = a == 1 && b == 1 ? 1 : gain, best.split = split;
      best.children[upper ? 1 : 0] = std::move(first), best.children[upper ? 0 : 1] = std::move(second);
    }
    return gain;
  };
  std::size_t trials = 0;
  for (const auto& [expected, input] : order) {
    if (trials == kMostTrials || best_gain == 1 || (best_merit >= -expected && best_gain > kGoodGain)) break;
    const std::optional<Real> at = bisection(leaf.cell.box[input], circuit_.root.box[input].mag());
    if (at) gains[input] = static_cast<float>(consider({input, *at})), ++trials;
  }
  for (const Split& edge : leaf.edges) {
    if (best_gain < 0.9 && edge.slot == best.split.slot) consider(edge);
  }
  if (leaf.cut.slot != kNoSlot && best_gain < 1 && aim.rule != Rule::Interval) consider(leaf.cut);
  if (leaf.wide_cut.slot != kNoSlot && best_gain < 1) consider(leaf.wide_cut);
  for (const Split& ridge : leaf.ridges) {
    if (best_gain < 1) consider(ridge);
  }
  if (best.split.slot < circuit_.inputs() && !faulty) widen_closed_side(leaf, aim, best);
  for (Branch& child : best.children) child.gains = faulty ? std::vector<float>() : gains;
  return best;
}

}  // namespace fpcert::generator
