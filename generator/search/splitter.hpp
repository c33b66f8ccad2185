// Chooses where to split a leaf, by trying the likely splits and keeping the one that lowers the bound most.
#pragma once

#include <array>
#include <optional>

#include "generator/search/branch.hpp"

namespace fpcert::generator {

struct Aim {
  Rule rule = Rule::Affine;
  End end = End::Upper;
  Real goal = 0;      // a score that need not be bettered
  bool cuts = false;  // split on inner values before inputs
};

struct Expansion {
  Split split;  // no slot if the cell cannot be split
  std::array<Branch, 2> children;
};

// What it finds depends on its arguments alone, so it does not matter which thread's splitter gets a leaf.
class Splitter {
 public:
  Splitter(const Circuit& circuit, Claim claim) : circuit_(circuit), analyser_(circuit, claim) {}

  Branch evaluate(Cell cell, const Aim& aim);
  Expansion expand(const Branch& leaf, const Aim& aim);

  Analyser& analyser() { return analyser_; }
  // The work done since it was last asked.
  std::int64_t take_work() { return std::exchange(work_, 0); }

 private:
  void move_corner(Branch& branch, Slot slot, Real sign, Real edge) const;
  void find_crossing(Branch& branch) const;
  void find_wide_value(Branch& branch) const;
  Branch child(const Branch& leaf, Split split, bool upper, const Aim& aim);
  [[nodiscard]] std::optional<Real> bisection(const Cell& cell, Slot input) const;
  [[nodiscard]] Real relative_width(const Cell& cell, Slot input) const;
  [[nodiscard]] std::vector<bool> inputs_behind(Slot slot) const;

  const Circuit& circuit_;
  Analyser analyser_;
  std::int64_t work_ = 0;
};

}  // namespace fpcert::generator
