#include "generator/search/folding.hpp"

#include <fmt/core.h>

#include "generator/model/analyser.hpp"

namespace fpcert::generator {
namespace {

constexpr double kManyPathsPerNode = 1000;
// The checker spends about 20 steps on a node for each symbol that is kept.
constexpr std::int64_t kKeptTimesNodes = 2'000'000;
constexpr std::int64_t kLeastKept = 8, kUsualKept = 32, kMostKept = 256, kMostDoubled = 4;
constexpr Real kPlausibleGain = 4;
constexpr std::int64_t kWidestRelated = 16;
// On long forms the checker spends two to five times our estimate.
constexpr std::int64_t kSurelyAffordable = 15'000'000, kSurelyTooCostly = 45'000'000;
constexpr double kClearlyTighter = 0.9;

// The most values that are computed from other computed values and are needed at once: the size of the state.
std::int64_t state_size(const Circuit& circuit) {
  std::vector<bool> needed(circuit.size());
  std::int64_t now = 0, most = 0;
  const auto is_computed = [&](Slot slot) {
    return slot != kNoSlot && slot >= circuit.body && !circuit.gates[slot].constant;
  };
  for (Slot slot = circuit.size(); slot-- > circuit.body;) {
    if (needed[slot]) --now;
    for (const Slot operand : {circuit.gates[slot].x, circuit.gates[slot].y}) {
      if (!is_computed(operand) || needed[operand]) continue;
      needed[operand] = is_computed(circuit.gates[operand].x) || is_computed(circuit.gates[operand].y);
      if (needed[operand]) most = std::max(most, ++now);
    }
  }
  return most;
}

bool feeds_back(const Circuit& circuit) {
  std::vector<double> paths(circuit.size(), 1);
  for (Slot slot = circuit.body; slot < circuit.size(); ++slot) {
    const Gate& gate = circuit.gates[slot];
    for (const Slot operand : {gate.x, gate.y}) {
      if (operand != kNoSlot && !gate.constant) paths[slot] += paths[operand];
    }
    if (paths[slot] > kManyPathsPerNode * circuit.size()) return true;
  }
  return false;
}

// Sets the proof's estimate to what the checker proves by this leaf, if it proves anything. Else it gives the cause.
checker::Cause try_leaf(Proof& proof, const std::string& leaf, const Judge& judge) {
  proof.steps = "  " + leaf + "\n";
  const checker::Verdict verdict = judge(proof);
  if (!verdict.proved) return verdict.cause;
  // The checker's numbers reach further than those that a certificate may write.
  const Interval bound{to_real(verdict.proved->lower, false), to_real(verdict.proved->upper, true)};
  if (!isfinite(bound.width())) return checker::Cause::Bound;
  proof.estimate = {to_rational(bound.lo), to_rational(bound.hi)};
  return checker::Cause::None;
}

mpq_class width(const Proof& proof) { return proof.estimate.hi - proof.estimate.lo; }

// About what the bound comes to if each node adds a rounding error and none is magnified.
Real unmagnified(const Circuit& circuit, Claim claim) {
  Real scale = 0;
  for (const Interval& side : circuit.root.box) scale = std::max(scale, side.mag());
  const Real roundings = circuit.size();
  const Real relative = ldexp(roundings, -circuit.graph.result_format.precision);
  switch (claim) {
    case Claim::AbsError: return relative * scale;
    case Claim::RelError: return relative;
    case Claim::UlpError: return roundings;
    default: return kPlausibleGain * scale;
  }
}

// It keeps fewer symbols if the checker's limit asks for that, and more while folding seems to inflate the bound.
std::optional<Proof> folded_proof(const Circuit& circuit, Claim claim, Proof trial, const Judge& judge) {
  trial.version = 2;
  // The few values of a filter move together. The many of a stencil do not, and relating them would be costly.
  const std::int64_t state = state_size(circuit);
  const auto attempt = [&](std::int64_t kept) {
    return try_leaf(trial, fmt::format("(zonotope (fold {} {}))", kept, state <= kWidestRelated ? state : 0), judge);
  };
  const std::int64_t usual = std::clamp(kKeptTimesNodes / (circuit.size() - circuit.body), kUsualKept, kMostKept);
  std::optional<Proof> best;
  std::int64_t too_many = kMostDoubled * usual + 1;
  for (std::int64_t kept = usual; kept >= kLeastKept && kept < too_many;) {
    const checker::Cause cause = attempt(kept);
    if (cause == checker::Cause::Limit && kept > usual) break;
    if (cause == checker::Cause::Limit) {
      too_many = kept;
      kept /= 2;
      continue;
    }
    kept *= 2;
    if (cause != checker::Cause::None) continue;
    if (best && !(width(trial) < kClearlyTighter * width(*best))) break;
    best = trial;
    if (to_real(width(trial), true) <= unmagnified(circuit, claim)) break;
  }
  return best;
}

}  // namespace

Recurrence recurrence_in(const Circuit& circuit) {
  if (!feeds_back(circuit)) return Recurrence::None;
  Analyser analyser(circuit, Claim::AbsError);
  const Estimate trial = analyser.forward(circuit.root, Rule::Zonotope, circuit.size(), kSurelyAffordable);
  if (trial.what == nullptr || std::string_view(trial.what) != kTooCostly) return Recurrence::Short;
  // The nodes that are left cost no less than those so far.
  const bool hopeless = trial.work * (circuit.size() - circuit.body) > kSurelyTooCostly * (trial.fault - circuit.body);
  return hopeless ? Recurrence::VeryLong : Recurrence::Long;
}

std::optional<Proof> recurrence_proof(const Circuit& circuit, Claim claim, Recurrence recurrence, const Judge& judge) {
  Proof plain;
  plain.constraints = circuit.domain.constraints;
  plain.leaves = 1;
  std::optional<Proof> folded = folded_proof(circuit, claim, plain, judge);
  if (!folded || recurrence != Recurrence::Long) return folded;
  return try_leaf(plain, "(zonotope)", judge) == checker::Cause::None ? preferred(plain, *folded) : folded;
}

const Proof& preferred(const Proof& plain, const Proof& folded) {
  return width(folded) < kClearlyTighter * width(plain) ? folded : plain;
}

}  // namespace fpcert::generator
