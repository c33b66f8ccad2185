// What the model is asked about a cell, and what it answers.
#pragma once

#include "generator/model/circuit.hpp"

namespace fpcert::generator {

enum class Rule : std::uint8_t {
  Interval,
  Affine,
  Zonotope,
  Probe,  // not a rule: what leaves around one input tend to as they shrink, whatever that input's own digits are
};

struct Estimate {
  enum class Kind : std::uint8_t { Bounded, Empty, Fault };
  Kind kind = Kind::Bounded;
  Interval value;  // from 0 for an error claim
  Slot fault = kNoSlot;
  const char* what = nullptr;
  std::int64_t work = 0;        // about what the checker will count
  std::int64_t elementary = 0;  // nodes whose functions cost the checker much more than they cost us
  Real unaided = 0;             // if the rule uses multipliers: the upper end without them
};

// A leaf that would take most of the checker's limit on work is given up, with this as its fault.
constexpr int kMostWorkPercent = 70;
inline constexpr const char* kTooCostly = "is too costly for this rule";
inline constexpr const char* kMayBeZero = "may be zero";

struct Multiplier {
  Slot slot;
  Real value;
};

}  // namespace fpcert::generator
