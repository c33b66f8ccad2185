// Estimates the bound of a leaf. It works in doubles, and goes over a cell again in Reals where those are in doubt.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "generator/model/estimate.hpp"

namespace fpcert::generator {

template <class N>
class Passes;

// What was found of one node.
struct Finding {
  bool live = false;
  Interval range;       // of its real value
  Real centre, radius;  // of that value's affine form
  Real size;            // the greatest magnitude that it rounds
  Real carried;         // the error that it inherits
};

// It keeps its memory from one cell to the next, so each thread needs its own.
class Analyser {
 public:
  Analyser(const Circuit& circuit, Claim claim);
  Analyser(const Analyser&) = delete;
  Analyser& operator=(const Analyser&) = delete;
  ~Analyser();

  Estimate estimate(const Cell& cell, Rule rule);
  // Only the forward pass, over the slots before `end`.
  Estimate forward(const Cell& cell, Rule rule, Slot end, std::int64_t most_work = INT64_MAX);
  // The same by the affine rule, and always in Reals. Nothing if the cell is empty or has a fault.
  std::optional<Summary> summary(const Cell& cell, Slot end);
  // After summary(): the claim's value, given a bound on the absolute error.
  [[nodiscard]] Estimate claimed(Real error) const;

  // These describe the last cell.
  [[nodiscard]] bool used_doubles() const { return used_doubles_; }
  [[nodiscard]] Finding node(Slot slot) const;
  // The nodes with an error of their own whose values lie on both sides of the greatest power of two below their size.
  [[nodiscard]] std::vector<Slot> crossings() const;
  [[nodiscard]] Real magnitude(Slot slot) const;  // of its real value
  [[nodiscard]] Real share(Slot slot) const;      // of the error bound
  // How much a node's value, or the bound, grows from the middle of an input's side to its upper end.
  [[nodiscard]] Real slope(Slot slot, Slot input) const;
  [[nodiscard]] Real slope(Slot input) const;
  [[nodiscard]] const std::vector<Multiplier>& multipliers() const;

 private:
  void adopt_closed_nodes();
  Passes<Real>& in_reals();
  Estimate run(auto pass);
  auto ask(auto question) const;

  const Circuit& circuit_;
  Claim claim_;
  std::unique_ptr<Passes<double>> doubles_;  // null if they suit no cell
  std::unique_ptr<Passes<Real>> reals_;      // null until it is needed
  bool used_doubles_ = false;
};

}  // namespace fpcert::generator
