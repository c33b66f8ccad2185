#include "generator/search/folding.hpp"

#include <fmt/core.h>

namespace fpcert::generator {
namespace {

constexpr Real kManyPathsPerNode = 1000;
// The checker spends about 20 steps on a node for each symbol that is kept.
constexpr std::int64_t kKeptTimesNodes = 3'000'000;
constexpr std::int64_t kLeastKept = 8, kUsualKept = 32, kMostKept = 256;
constexpr std::int64_t kWidestRelated = 16;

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

}  // namespace

bool feeds_back(const Circuit& circuit) {
  std::vector<Real> paths(circuit.size(), 1);
  for (Slot slot = circuit.body; slot < circuit.size(); ++slot) {
    const Gate& gate = circuit.gates[slot];
    for (const Slot operand : {gate.x, gate.y}) {
      if (operand != kNoSlot && !gate.constant) paths[slot] += paths[operand];
    }
    if (paths[slot] > kManyPathsPerNode * circuit.size()) return true;
  }
  return false;
}

std::optional<Proof> folded_proof(const Circuit& circuit, const Judge& judge) {
  // The few values of a filter move together. The many of a stencil do not, and relating them would be costly.
  const std::int64_t state = state_size(circuit);
  const std::int64_t basis = state <= kWidestRelated ? state : 0;
  Proof proof;
  proof.version = 2;
  proof.constraints = circuit.domain.constraints;
  proof.leaves = 1;
  const std::int64_t affordable = kKeptTimesNodes / (circuit.size() - circuit.body);
  for (std::int64_t kept = std::clamp(affordable, kUsualKept, kMostKept); kept >= kLeastKept; kept /= 2) {
    proof.steps = fmt::format("  (zonotope (fold {} {}))\n", kept, basis);
    const checker::Verdict verdict = judge(proof);
    if (verdict.cause == checker::Cause::Limit) continue;
    if (!verdict.proved) break;
    // The checker's numbers reach further than those that a certificate may write.
    const Interval bound{to_real(verdict.proved->lower, false), to_real(verdict.proved->upper, true)};
    if (!std::isfinite(bound.width())) break;
    proof.estimate = {to_rational(bound.lo), to_rational(bound.hi)};
    return proof;
  }
  return std::nullopt;
}

}  // namespace fpcert::generator
