// The error model of docs/certificate-format.md in floating point: it estimates the bound of a leaf.
#pragma once

#include <optional>
#include <vector>

#include "generator/model/circuit.hpp"
#include "generator/model/form.hpp"

namespace fpcert::generator {

enum class Rule : std::uint8_t {
  Interval,
  Affine,
  Zonotope,
  Probe,  // not a rule: what leaves around one input tend to as they shrink, whatever that input's own digits are
};

// In the specification's letters: V, W, F; C, R, D, E.
struct State {
  Enclosure value;
  Interval exact, rounded;
  Real carried = 0, second = 0, own = 0, error = 0;
  Real relative = 0, absolute = 0;
  Digits digits;
  Slot test = kNoSlot;
  Slope slope = Slope::None;
  bool live = false;
};

struct Estimate {
  enum class Kind : std::uint8_t { Bounded, Empty, Fault };
  Kind kind = Kind::Bounded;
  Interval value;  // from 0 for an error claim
  Slot fault = kNoSlot;
  const char* what = nullptr;
  std::int64_t work = 0;        // about what the checker will count
  std::int64_t elementary = 0;  // nodes whose functions cost the checker much more than they cost us
};

// A leaf that would take most of the checker's default limit on work is given up, with this as its fault.
constexpr std::int64_t kMostWork = 70'000'000;
inline constexpr const char* kTooCostly = "is too costly for this rule";
inline constexpr const char* kMayBeZero = "may be zero";

struct Multiplier {
  Slot slot;
  Real value;
};

// It keeps its memory from one cell to the next, so each thread needs its own.
class Analyser {
 public:
  Analyser(const Circuit& circuit, Claim claim);

  Estimate estimate(const Cell& cell, Rule rule);
  // Only the forward pass, over the slots before `end`.
  Estimate forward(const Cell& cell, Rule rule, Slot end, std::int64_t most_work = kMostWork);
  // After forward(): the claim's value, given a bound on the absolute error.
  [[nodiscard]] Estimate claimed(Real error) const;

  // These describe the last cell.
  [[nodiscard]] const State& state(Slot slot) const { return states_[slot]; }
  [[nodiscard]] Real share(Slot slot) const { return shares_[slot]; }  // of the error bound
  // How much a form, or the bound, grows from the middle of an input's side to its upper end.
  [[nodiscard]] Real slope(const Form& form, Slot input) const {
    return form.dense != nullptr && input < forms_.dense() ? form.unit * form.dense[input] : 0;
  }
  [[nodiscard]] Real slope(Slot input) const { return slope(trend_, input); }
  [[nodiscard]] const std::vector<Multiplier>& multipliers() const { return multipliers_; }
  [[nodiscard]] Summary summary(const Cell& cell, Slot end) const;

 private:
  void set_constant(Slot slot);
  void set_input(Slot slot, const Interval& side);
  const char* propagate(const Gate& gate, State& z);
  void select(const Gate& gate, State& z);
  Form value_form(const Gate& gate, const State& z);
  bool settle(Slot slot);
  [[nodiscard]] Digits exact_digits(const Gate& gate, Slope slope) const;
  [[nodiscard]] Real binade_error(const Gate& gate, const State& z) const;
  void round_off(const Gate& gate, State& z) const;
  void refine_digits(const Format& format, State& z) const;
  void track_error(Slot slot);
  Enclosure times_partial(const Enclosure& a, Slot slot, bool second);
  Form with_multipliers(const Form& sum);
  Real reverse(std::int64_t& work);
  [[nodiscard]] Real ulps(const Gate& gate) const;
  [[nodiscard]] Real relative_error() const;

  const Circuit& circuit_;
  Claim claim_;
  Rule rule_ = Rule::Affine;
  Forms forms_;
  std::vector<State> states_;
  std::vector<Slot> visited_;  // the slots whose state can change
  std::vector<Interval> facts_;
  std::vector<Slot> with_facts_;
  std::vector<Form> errors_;
  std::vector<Enclosure> adjoints_;
  std::vector<std::uint8_t> reached_;
  std::vector<Real> shares_;
  Form trend_;
  std::vector<Multiplier> multipliers_;
};

// Whether the node has a partial derivative with respect to its x (or, if `second`, its y) that is not taken as 0.
inline bool has_partial(const Gate& gate, Slope slope, bool second) {
  if (slope == Slope::Smooth) return !second || gate.y != kNoSlot;
  return slope != Slope::None && second == (slope == Slope::Second);
}

}  // namespace fpcert::generator
