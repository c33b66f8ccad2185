// The error model of docs/certificate-format.md in one kind of number. Only analyser.cpp includes this file and those
// that define its functions.
#pragma once

#include <vector>

#include "generator/model/estimate.hpp"
#include "generator/model/form.hpp"
#include "generator/model/format.hpp"

namespace fpcert::generator {

// In the specification's letters: V, W, F; C, R, D, E.
template <class N>
struct State {
  Enclosure<N> value;
  IntervalOf<N> exact, rounded;
  N carried = 0, second = 0, own = 0, error = 0;
  N relative = 0, absolute = 0;
  Digits<N> digits;
  Slot test = kNoSlot;
  Slope slope = Slope::None;
  bool live = false;
};

// Analyser describes the functions that it passes on.
template <class N>
class Passes {
 public:
  Passes(const Circuit& circuit, Claim claim);
  // For a node that depends on no input: from now on its state is this one, whatever the cell.
  void adopt(Slot slot, const State<Real>& state);

  Estimate estimate(const Cell& cell, Rule rule);
  Estimate forward(const Cell& cell, Rule rule, Slot end, std::int64_t most_work = INT64_MAX);
  [[nodiscard]] Estimate claimed(N error) const;

  // Whether doubles were too coarse for the last cell. Nothing that was found for it then means anything.
  [[nodiscard]] bool doubtful() const { return doubtful_; }
  [[nodiscard]] const State<N>& state(Slot slot) const { return states_[slot]; }
  [[nodiscard]] N share(Slot slot) const { return shares_[slot]; }
  [[nodiscard]] N slope(const Form<N>& form, Slot input) const {
    return form.dense != nullptr && input < forms_.dense() ? form.unit * form.dense[input] : 0;
  }
  [[nodiscard]] const Form<N>& trend() const { return trend_; }  // of the bound
  [[nodiscard]] const std::vector<Multiplier>& multipliers() const { return multipliers_; }

 private:
  void set_constant(Slot slot);
  void set_input(Slot slot, const Interval& side);
  [[nodiscard]] bool is_settled(Slot slot) const { return !settled_.empty() && settled_[slot]; }
  [[nodiscard]] IntervalOf<N> float_image(const Gate& gate, const IntervalOf<N>& x, const IntervalOf<N>& y) const;
  const char* propagate(const Gate& gate, State<N>& z);
  void select(const Gate& gate, State<N>& z);
  Form<N> value_form(const Gate& gate, const State<N>& z);
  bool settle(Slot slot);
  [[nodiscard]] Digits<N> exact_digits(const Gate& gate, Slope slope) const;
  [[nodiscard]] N binade_error(const Gate& gate, const State<N>& z) const;
  void round_off(const Gate& gate, State<N>& z) const;
  void refine_digits(const Format<N>& format, State<N>& z) const;
  void track_error(Slot slot);
  Enclosure<N> times_partial(const Enclosure<N>& a, Slot slot, bool second);
  Form<N> with_multipliers(const Form<N>& sum);
  N reverse(std::int64_t& work);
  [[nodiscard]] N ulps(const Gate& gate) const;
  [[nodiscard]] N relative_error() const;
  // doubts.hpp
  [[nodiscard]] bool doubts_operands(const Gate& gate) const;
  [[nodiscard]] bool doubts_value(Slot slot) const;
  [[nodiscard]] bool doubts_binade(const Gate& gate, const State<N>& z) const;
  [[nodiscard]] bool doubts_claim(N error) const;

  const Circuit& circuit_;
  Claim claim_;
  std::vector<Format<N>> formats_;
  N libm_ulps_;
  std::vector<N> uncertainties_;  // by input
  std::vector<bool> settled_;     // by slot, if any is: its state was adopted
  Rule rule_ = Rule::Affine;
  bool doubtful_ = false;
  Forms<N> forms_;
  std::vector<State<N>> states_;
  std::vector<Slot> visited_;  // the slots whose state can change
  std::vector<IntervalOf<N>> facts_;
  std::vector<Slot> with_facts_;
  std::vector<Form<N>> errors_;
  std::vector<Enclosure<N>> adjoints_;
  std::vector<std::uint8_t> reached_;
  std::vector<N> shares_;
  Form<N> trend_;
  std::vector<Multiplier> multipliers_;
  N unaided_ = 0;  // the bound without them
};

// Whether the node has a partial derivative with respect to its x (or, if `second`, its y) that is not taken as 0.
inline bool has_partial(const Gate& gate, Slope slope, bool second) {
  if (slope == Slope::Smooth) return !second || gate.y != kNoSlot;
  return slope != Slope::None && second == (slope == Slope::Second);
}

}  // namespace fpcert::generator
