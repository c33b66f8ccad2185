// A node of a proof tree, while the search is still growing it.
#pragma once

#include <string>
#include <vector>

#include "generator/model/analyser.hpp"

namespace fpcert::generator {

// Which end of the claim's value is being pushed in. Only a range has a lower one.
enum class End : std::uint8_t { Upper, Lower };

// Greater is worse.
inline Real score(const Estimate& estimate, End end) {
  if (estimate.kind != Estimate::Kind::Bounded) return estimate.kind == Estimate::Kind::Fault ? kInfinity : -kInfinity;
  const Real value = end == End::Upper ? estimate.value.hi : -estimate.value.lo;
  if (isnan(value)) return kInfinity;  // beyond our own range
  return value;
}

// What an estimate cost us, in the checker's steps.
inline std::int64_t effort_of(const Estimate& estimate) {
  return std::max(estimate.work - 2200 * estimate.elementary, estimate.work / 6);
}

// Which splits a tree takes, besides those on inputs that lower its bound most.
enum class Tactic : std::uint8_t {
  Inputs,
  Cuts,    // where a costly value crosses a power of two, before any other
  Ridges,  // on the arguments of elementary functions too
};

struct Aim {
  Rule rule = Rule::Affine;
  End end = End::Upper;
  Real goal = 0;  // a score that need not be bettered
  Tactic tactic = Tactic::Inputs;
};

struct Split {
  Slot slot = kNoSlot;
  Real at = 0;
};

// Steps of a proof as text, in whole lines.
struct Steps {
  std::string text, plain;  // the second without listed coefficients
};

struct Branch {
  Cell cell;
  Estimate cheap;                       // by the tree's own rule
  Estimate estimate;                    // by `leaf`, or else the same
  Steps lemmas;                         // they come before its split or leaf, and their facts are in the cell
  Steps leaf;                           // if not empty, it replaces the tree's own rule
  std::vector<Multiplier> multipliers;  // of the tree's own rule
  bool sharp = false, polished = false;

  bool advised = false;       // the next five are filled in
  std::vector<Real> corner;   // where in the cell the bound seems greatest
  std::vector<Split> edges;   // on inputs: splits that leave one side below a power of two that a costly value crosses
  Split cut;                  // on that value itself
  Split wide_cut;             // on a value that a lemma keeps from 0, but whose range still spans many binades
  std::vector<Split> ridges;  // on the arguments of elementary functions
  std::vector<float> gains;   // by input, how much of the gap a split closed when it was last tried, here or above

  Split split;
  std::size_t below = 0;  // the lower child; the upper one is next. 0 for a leaf.
  int depth = 0;
  int streak = 0;  // how many splits in a row above it have not lowered its bound
};

}  // namespace fpcert::generator
