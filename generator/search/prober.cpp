#include "generator/search/prober.hpp"

#include <fmt/core.h>

#include <random>

#include "generator/unproved.hpp"

namespace fpcert::generator {
namespace {

constexpr std::size_t kPeaks = 3;
constexpr int kTriesAtFeasibility = 100;
constexpr Slot kMostInputsToClimb = 32;

Point exact_point(const Circuit& circuit, const std::vector<Real>& inputs) {
  Point point;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    point.push_back(std::clamp(to_rational(inputs[i]), circuit.domain.box[i].lo, circuit.domain.box[i].hi));
  }
  return point;
}

// The point that is so far along each side of the cell.
std::vector<Real> along(const Cell& cell, Real part) {
  std::vector<Real> point;
  point.reserve(cell.box.size());
  for (const auto& [lo, hi] : cell.box) point.push_back(between(lo, hi, part));
  return point;
}

const char* name_of(const Gate& gate) {
  switch (gate.op) {
    case Op::Literal: return "number";
    case Op::Perturb: return "reading";
    case Op::Cast: return "rounding";
    case Op::Neg: return "negation";
    case Op::Add: return "addition (+)";
    case Op::Sub: return "subtraction (-)";
    case Op::Mul: return "multiplication (*)";
    case Op::Div: return "division (/)";
    case Op::Sqrt: return "sqrt";
    case Op::Exp: return "exp";
    case Op::Log: return "log";
    case Op::Tan: return "tan";
    case Op::Asin: return "asin";
    case Op::Acos: return "acos";
    case Op::Atan2: return "atan2";
    case Op::Pow: return "pow";
    default: return "operation";
  }
}

}  // namespace

void refuse(const Circuit& circuit, const Cell& cell, const Estimate& fault) {
  const Gate& gate = circuit.gates[fault.fault];
  const Position position = circuit.graph[gate.node].position;
  if (std::string_view(fault.what) == kMayBeZero) throw Refusal(position, unproved(kResultMayBeZero));
  if (std::string_view(fault.what) == kTooCostly) {
    throw past_limit(position, "the program is too large to check", "work", circuit.graph.limits.work);
  }
  const bool overflow = std::string_view(fault.what) == "may overflow";
  std::vector<Point> suspects;
  for (const Real part : {0.5, 0.0, 1.0}) suspects.push_back(exact_point(circuit, along(cell, part)));
  throw Hazard(position,
               fmt::format("this {} {}; narrow :pre{}", name_of(gate), fault.what,
                           overflow ? " or use a wider format" : " or guard it with a test"),
               std::move(suspects));
}

// Whether it beat the best so far.
bool Prober::probe(const std::vector<Real>& point, End end) {
  cell_.facts = circuit_.root.facts;
  cell_.box.clear();
  const bool may_move = cell_.facts.empty() && !suspect_;  // a constraint or a fault may hang on the very point
  for (Slot i = 0; i < point.size(); ++i) {
    // Just below a power of two the floats are twice as dense, so that fewer operations on them are exact.
    const Real below = point[i] * (1 - 0x1p-40);
    const auto [lo, hi] = circuit_.root.box[i];
    const bool moved = fabs(point[i]) == binade_of(point[i]) && lo <= below && below <= hi;
    cell_.box.push_back(Interval::at(moved && may_move ? below : point[i]));
  }
  const Estimate estimate = analyser_.estimate(cell_, Rule::Probe);
  work_ += effort_of(estimate) / 2;
  // In a cell that is proved safe, a fault is an effect of our own rounding on the very edge of the domain.
  if (suspect_ && estimate.kind == Estimate::Kind::Fault && estimate.fault >= circuit_.body &&
      analyser_.estimate(cell_, Rule::Interval).kind == Estimate::Kind::Fault) {
    refuse(circuit_, cell_, estimate);
  }
  if (estimate.kind != Estimate::Kind::Bounded) return false;
  for (Slot slot = circuit_.body; slot < circuit_.size(); ++slot) {
    seen_[slot] = std::max(seen_[slot], analyser_.magnitude(slot));
  }
  const bool better = score(estimate, end) > reached(end) && isfinite(score(estimate, end));
  if (better) records_.push_back(point);
  for (const End either : {End::Upper, End::Lower}) {
    Real& best = best_.at(static_cast<std::size_t>(either));
    if (isfinite(score(estimate, either))) best = std::max(best, score(estimate, either));
  }
  return better;
}

void Prober::probe(const Branch& leaf, End end) {
  suspect_ = leaf.cheap.kind == Estimate::Kind::Fault;
  if (leaf.corner.empty()) {
    for (const Real part : {0.5, 0.0, 1.0}) probe(along(leaf.cell, part), end);
    return;
  }
  if (probe(leaf.corner, end)) return;
  // The greatest value is often just over the edge of a binade, somewhere inside.
  std::vector<Real> other = along(leaf.cell, 0.5);
  for (std::size_t i = 0; i < other.size() && leaf.depth % 2 == 1; ++i) {
    other[i] = leaf.corner[i] == leaf.cell.box[i].lo ? leaf.cell.box[i].hi : leaf.cell.box[i].lo;
  }
  probe(other, end);
}

void Prober::survey(End end) {
  std::minstd_rand random;  // NOLINT(cert-msc51-cpp): the same on every run, as certificates must be
  for (int trial = 0; trial < kTriesAtFeasibility && records_.empty() && !circuit_.root.facts.empty(); ++trial) {
    std::vector<Real> point;
    for (const auto& [lo, hi] : circuit_.root.box)
      point.push_back(lo + (hi - lo) * static_cast<Real>(random() % 17) / 16);
    probe(point, end);
  }
  for (Slot i = 0; i < circuit_.inputs() && circuit_.inputs() <= kMostInputsToClimb && !records_.empty(); ++i) {
    for (const Real side : {circuit_.root.box[i].lo, circuit_.root.box[i].hi}) {
      std::vector<Real> point = records_.back();
      if (std::exchange(point[i], side) != side && probe(point, end)) break;
    }
  }
}

// A quarter of the trials go anywhere, and the others a long or a short way from the best so far.
void Prober::roam(End end, int trials) {
  std::minstd_rand random;  // NOLINT(cert-msc51-cpp): as above
  const auto offset = [&] { return static_cast<double>(random() % 100'003) / 50'001.3 - 1; };
  suspect_ = false;
  for (int trial = 0; trial < trials && !records_.empty(); ++trial) {
    std::vector<Real> point = records_.back();
    const double stride = 1.0 / (1 << (random() % 8));
    for (Slot i = 0; i < circuit_.inputs(); ++i) {
      const Interval& side = circuit_.root.box[i];
      if (4 * trial < trials) {
        point[i] = side.middle() + side.width() * (0.8 * offset());
      } else if (random() % circuit_.inputs() < 2) {
        point[i] += side.width() * (stride * offset());
      }
      point[i] = std::clamp(point[i], side.lo, side.hi);
    }
    probe(point, end);
  }
}

std::vector<Point> Prober::peaks() const {
  std::vector<Point> peaks;
  for (auto record = records_.rbegin(); record != records_.rend() && peaks.size() < kPeaks; ++record) {
    peaks.push_back(exact_point(circuit_, *record));
  }
  return peaks;
}

}  // namespace fpcert::generator
