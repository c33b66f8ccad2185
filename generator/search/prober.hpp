// Evaluates the model at single inputs. No tree's bound is much below the greatest value found, so that tells the
// search when to stop, and the witness search where to look.
#pragma once

#include "generator/search/branch.hpp"
#include "generator/search/search.hpp"

namespace fpcert::generator {

class Prober {
 public:
  Prober(const Circuit& circuit, Analyser& analyser) : circuit_(circuit), analyser_(analyser), seen_(circuit.size()) {}

  // These throw a Hazard if an operation fails at an input that they try.
  void probe(const Branch& leaf, End end);
  // Finds an input that meets the constraints, if none has yet, and moves from the best along one input at a time.
  void survey(End end);
  void roam(End end, int trials);

  [[nodiscard]] Real reached(End end) const { return best_.at(static_cast<std::size_t>(end)); }
  [[nodiscard]] Real seen(Slot slot) const { return seen_[slot]; }  // the greatest magnitude of its value
  [[nodiscard]] std::vector<Point> peaks() const;
  std::int64_t take_work() { return std::exchange(work_, 0); }

 private:
  bool probe(const std::vector<Real>& point, End end);

  const Circuit& circuit_;
  Analyser& analyser_;
  std::array<Real, 2> best_{-kInfinity, -kInfinity};
  std::vector<std::vector<Real>> records_;  // each input that beat those before it
  std::vector<Real> seen_;
  Cell cell_;
  bool suspect_ = false;  // the leaf being probed has a fault
  std::int64_t work_ = 0;
};

// Refuses the program for the fault that the model finds on this cell.
[[noreturn]] void refuse(const Circuit& circuit, const Cell& cell, const Estimate& fault);

}  // namespace fpcert::generator
