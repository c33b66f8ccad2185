// Reads off the model where a leaf's bound is greatest, and which splits on inner values may lower it.
#pragma once

#include "generator/search/branch.hpp"

namespace fpcert::generator {

class Guide {
 public:
  Guide(const Circuit& circuit, const Analyser& analyser);

  // Fills in the branch's corner and its proposed splits. The analyser's last cell must be the branch's.
  void advise(Branch& branch, const Aim& aim) const;
  // Whether the argument of some elementary function depends on several inputs. The bound then has a ridge along which
  // that argument is constant, and which splits on the inputs can only cover piece by piece.
  [[nodiscard]] bool has_ridges() const { return !arguments_.empty(); }

 private:
  void move_corner(Branch& branch, Slot slot, Real sign, Real edge) const;
  void find_crossing(Branch& branch) const;
  void find_wide_value(Branch& branch) const;

  const Circuit& circuit_;
  const Analyser& analyser_;
  std::vector<Slot> arguments_;  // the first few of those
};

}  // namespace fpcert::generator
