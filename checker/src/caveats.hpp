// What a program's properties say beside its meaning. No proof depends on it, but a verdict must show it.
#pragma once

#include "program/fpcore.hpp"

namespace fpcert::checker {

struct Caveats {
  // The requirements against the specification are among the `unchecked` unless they are `looked_at`.
  Caveats(const Program& program, bool looked_at);

  // Puts them into the words of a verdict that has accepted the claim.
  void add_to(const Claim& claim, Verdict& verdict) const;

  std::vector<std::string> where, assumed, unchecked;
  std::set<std::string> ignored;  // why a property that seems meant for fpcert has no effect
};

}  // namespace fpcert::checker
