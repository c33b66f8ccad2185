// Chooses where to split a leaf, by trying the likely splits and keeping the one that lowers the bound most.
#pragma once

#include <array>

#include "generator/search/guide.hpp"

namespace fpcert::generator {

struct Expansion {
  Split split;  // no slot if the cell cannot be split
  std::array<Branch, 2> children;
};

// What it finds depends on its arguments alone, so it does not matter which thread's splitter gets a leaf.
class Splitter {
 public:
  Splitter(const Circuit& circuit, Claim claim)
      : circuit_(circuit), analyser_(circuit, claim), guide_(circuit, analyser_) {}

  Branch evaluate(Cell cell, const Aim& aim);
  Branch reevaluated(const Branch& root, const Aim& aim);  // with its lemmas
  // Advice costs as much as an estimate, and most children are only tried, so they get none until they need it.
  void advise(Branch& leaf, const Aim& aim);
  Expansion expand(Branch& leaf, const Aim& aim);

  Analyser& analyser() { return analyser_; }
  [[nodiscard]] const Guide& guide() const { return guide_; }
  // The work done since it was last asked.
  std::int64_t take_work() { return std::exchange(work_, 0); }

 private:
  Branch estimated(Cell cell, const Aim& aim);
  Branch child(const Branch& leaf, Split split, bool upper, const Aim& aim);
  void widen_closed_side(const Branch& leaf, const Aim& aim, Expansion& best);
  [[nodiscard]] std::vector<double> relative_widths(const Cell& cell) const;
  [[nodiscard]] std::vector<bool> inputs_behind(Slot slot) const;

  const Circuit& circuit_;
  Analyser analyser_;
  Guide guide_;
  std::int64_t work_ = 0;
};

}  // namespace fpcert::generator
