// The forward pass over a cell.
#pragma once

#include "generator/model/functions.hpp"
#include "generator/model/passes.hpp"

namespace fpcert::generator {

constexpr std::size_t kMostDenseInputs = 24;
template <class N>
constexpr IntervalOf<N> kAnything{-std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};

// The next double in the direction of `sign`, unless the nearest is already on that side.
inline double toward(Real value, double sign) {
  const auto nearest = static_cast<double>(value);
  const bool stays = sign > 0 ? nearest >= value : nearest <= value;
  return stays ? nearest : std::nextafter(nearest, sign * std::numeric_limits<double>::infinity());
}

template <class N>
IntervalOf<N> enclosing(const mpq_class& value) {
  const Interval range{to_real(value, false), to_real(value, true)};
  if constexpr (kIsDouble<N>) {
    return {toward(range.lo, -1), toward(range.hi, 1)};
  } else {
    return range;
  }
}

template <class N>
IntervalOf<N> enclosed(const Interval& range) {
  if constexpr (kIsDouble<N>) {
    return {toward(range.lo, 1), toward(range.hi, -1)};
  } else {
    return range;
  }
}

// False if nothing is left. Our rounding may open a narrow gap where the checker's does not, and that is closed again.
template <class N>
bool narrow(IntervalOf<N>& range, const IntervalOf<N>& to, auto scale) {
  if (to.lo <= range.lo && range.hi <= to.hi) return true;
  const IntervalOf<N> both = meet(range, to);
  if (both.lo > both.hi && both.lo - both.hi > 0x1p-46 * scale() + Scale<N>::kNearUnderflow) return false;
  range = both.lo > both.hi ? IntervalOf<N>::at(std::clamp(both.lo, range.lo, range.hi)) : both;
  return true;
}

// Whether `range` lies in `middle` widened by `radius`. It spares the outward rounding, which seldom matters.
template <class N>
bool is_within(const IntervalOf<N>& range, const IntervalOf<N>& middle, N radius) {
  return middle.lo - radius <= range.lo && range.hi <= middle.hi + radius;
}

// A form's range, widened by what our own rounding may have lost, which could hide a hazard. An end that is then no
// better than `known`'s is that.
template <class N>
IntervalOf<N> safe_range(const Form<N>& form, const IntervalOf<N>& known, N scale) {
  const N size = form.spread() + form.radius;
  const N noise = 0x1p-51 * form.spread() + 16 * Scale<N>::kUlp * scale + Scale<N>::kNearUnderflow;
  const N radius = form.looks_exact(scale) ? size : size + noise;
  const N lo = form.centre - radius, hi = form.centre + radius;
  return {lo - known.lo > noise ? lo : known.lo, known.hi - hi > noise ? hi : known.hi};
}

template <class N>
bool overflows(const Format<N>& format, const State<N>& z) {
  return !format.context.exact() && !(z.rounded.mag() / 2 < format.top_binade);
}

template <class N>
Passes<N>::Passes(const Circuit& circuit, Claim claim)
    : circuit_(circuit),
      claim_(claim),
      formats_(circuit.formats.begin(), circuit.formats.end()),
      libm_ulps_(static_cast<N>(circuit.libm_ulps)),
      forms_(circuit.inputs() <= kMostDenseInputs ? circuit.inputs() : 0),
      states_(circuit.size()),
      facts_(circuit.size(), kAnything<N>),
      shares_(circuit.size()) {
  for (const Input& input : circuit.graph.inputs)
    uncertainties_.push_back(static_cast<N>(to_real(input.uncertainty, true)));
  for (Slot slot = 0; slot < circuit.size(); ++slot) {
    const Gate& gate = circuit.gates[slot];
    if (gate.constant) set_constant(slot);
    if (!gate.constant || overflows(formats_[gate.format], states_[slot])) visited_.push_back(slot);
  }
}

template <class N>
void Passes<N>::adopt(Slot slot, const State<Real>& state) {
  settled_.resize(circuit_.size());
  settled_[slot] = true;
  State<N>& z = states_[slot];
  z.value = Enclosure<N>::of({toward(state.value.range.lo, -1), toward(state.value.range.hi, 1)});
  z.exact = IntervalOf<N>::nearest(state.exact);
  z.rounded = IntervalOf<N>::nearest(state.rounded);
  z.carried = static_cast<N>(state.carried);
  z.second = static_cast<N>(state.second);
  z.own = static_cast<N>(state.own);
  z.error = static_cast<N>(state.error);
  z.relative = static_cast<N>(state.relative);
  z.absolute = static_cast<N>(state.absolute);
  z.digits = {static_cast<N>(state.digits.grain), state.digits.bits};
  z.slope = state.slope;
}

// A constant's `carried` is its whole error, with its sign.
template <class N>
void Passes<N>::set_constant(Slot slot) {
  const Gate& gate = circuit_.gates[slot];
  const Format<N>& format = formats_[gate.format];
  const Constant& constant = *circuit_.graph.constant(gate.node);
  State<N>& z = states_[slot];
  const bool exact = constant.real == constant.rounded;
  z.live = true;
  z.value = Enclosure<N>::of(enclosing<N>(constant.real));
  z.exact = z.rounded = exact ? z.value.range : enclosing<N>(constant.rounded);
  z.digits = Digits<N>::of(constant.rounded);
  if (exact) return;
  z.carried = static_cast<N>(to_real(constant.rounded - constant.real, constant.rounded > constant.real));
  z.error = z.own = fabs(z.carried);
  if (circuit_.model == Model::Binade) return;
  z.relative = format.context.exact() ? 0 : ulps(gate) * format.epsilon;
  z.absolute = std::max<N>(z.error - z.relative * z.value.range.mig(), 0);
}

template <class N>
void Passes<N>::set_input(Slot slot, const Interval& side) {
  const Format<N>& format = formats_[circuit_.gates[slot].format];
  State<N>& z = states_[slot];
  z.exact = z.rounded =
      rule_ == Rule::Probe || format.context.exact() ? IntervalOf<N>::nearest(side) : format.shrink(enclosed<N>(side));
  z.value = Enclosure<N>::of(z.exact);
  if (rule_ == Rule::Affine || rule_ == Rule::Zonotope) z.value.form = forms_.named(z.value.form, slot);
  z.digits = {};
  refine_digits(format, z);
  // An input that can have only one value keeps its digits, even in a probe.
  const Interval& whole = circuit_.root.box[slot];
  if (whole.lo == whole.hi) z.digits = Digits<N>::of(static_cast<N>(whole.lo));
}

// Steps 2 to 5. False if the cell is empty.
template <class N>
bool Passes<N>::settle(Slot slot) {
  const Gate& gate = circuit_.gates[slot];
  State<N>& z = states_[slot];
  IntervalOf<N>& real = z.value.range;
  const bool sum = gate.op == Op::Add || gate.op == Op::Sub;
  const auto scale = [&] { return sum ? states_[gate.x].value.range.mag() + real.mag() : real.mag(); };
  if (!with_facts_.empty() && !narrow(real, facts_[slot], [&] { return rule_ == Rule::Probe ? N(0) : scale(); }))
    return false;
  z.value.form = value_form(gate, z);
  if (z.slope != Slope::None && rule_ != Rule::Probe) {
    Form<N>& form = z.value.form;
    const bool may_narrow = !is_within(real, IntervalOf<N>::at(form.centre), form.spread() + form.radius);
    if (may_narrow && !narrow(real, safe_range(form, real, scale()), scale)) return false;
    if (form.outgrows(real)) form = Form<N>::of(real);
  }
  if (rule_ == Rule::Zonotope) z.value.form = forms_.named(z.value.form, slot);
  // We round to nearest, so only a short point is surely a point. Elsewhere two equal ranges may still hide an error.
  const bool condition = gate.op >= Op::Negative && gate.op <= Op::When;
  const bool sure =
      condition || (real.lo == real.hi && rule_ != Rule::Probe && Digits<N>::of(real.lo).bits < Scale<N>::kBits - 8);
  const N slack = sure ? 0 : real.mag() * (4 * Scale<N>::kUlp);
  if (rule_ != Rule::Probe) {
    if (!is_within(z.exact, real, z.carried) &&
        !narrow(z.exact, real + IntervalOf<N>::around(z.carried), [&] { return scale() + z.carried; }))
      return false;
    z.carried = std::min(z.carried, reach(z.exact, real) + slack);
  }
  if (z.slope == Slope::None) z.second = z.carried;
  round_off(gate, z);
  const N total = z.carried + z.own;
  z.error = rule_ != Rule::Probe || condition ? std::min(total, reach(z.rounded, real) + slack) : total;
  refine_digits(formats_[gate.format], z);
  return true;
}

// Step 6.
template <class N>
void Passes<N>::track_error(Slot slot) {
  const Gate& gate = circuit_.gates[slot];
  State<N>& z = states_[slot];
  Form<N> form{0, z.second + z.own};
  for (const bool second : {false, true}) {
    const Slot operand = second ? gate.y : gate.x;
    if (!has_partial(gate, z.slope, second) || states_[operand].error == 0) continue;
    const Form<N> partial = Form<N>::of(times_partial(Enclosure<N>::of({1, 1}), slot, second).range);
    const Form<N> error = circuit_.gates[operand].constant ? Form<N>{states_[operand].carried} : errors_[operand];
    form = forms_.add(form, forms_.multiply(partial, error));
  }
  if (2 * z.error < form.range().mag()) form = {0, z.error};
  errors_[slot] = forms_.named(form, slot + forms_.dense());
  z.error = std::min(z.error, errors_[slot].range().mag());
}

template <class N>
Estimate Passes<N>::forward(const Cell& cell, Rule rule, Slot end, std::int64_t most_work) {
  most_work = std::min(most_work, circuit_.graph.share_of_work(kMostWorkPercent));
  rule_ = rule;
  doubtful_ = false;
  forms_.clear();
  trend_ = {};
  multipliers_.clear();
  if (rule == Rule::Zonotope) errors_.resize(circuit_.size());
  for (const Slot slot : with_facts_) facts_[slot] = kAnything<N>;
  with_facts_.clear();
  for (const auto& [slot, range] : cell.facts)
    facts_[slot] = meet(facts_[slot], IntervalOf<N>::nearest(range)), with_facts_.push_back(slot);

  Estimate outcome;
  outcome.work =
      4 * std::int64_t{circuit_.graph.size()} + 50 * static_cast<std::int64_t>(circuit_.size() - visited_.size());
  const auto stop = [&](Estimate::Kind kind, Slot slot, const char* what) {
    outcome.kind = kind, outcome.fault = slot, outcome.what = what;
    return outcome;
  };
  for (const Slot slot : with_facts_) {  // a constraint between constants
    const IntervalOf<N> both = meet(facts_[slot], states_[slot].value.range);
    if (circuit_.gates[slot].constant && both.lo > both.hi) return stop(Estimate::Kind::Empty, slot, nullptr);
  }
  for (const Slot slot : visited_) {
    if (slot >= end) break;
    const Gate& gate = circuit_.gates[slot];
    State<N>& z = states_[slot];
    const bool live = gate.guard == kNoSlot || states_[gate.guard].live;
    z.live = live || gate.constant;
    if (!live) continue;
    if (gate.op == Op::Input) {
      set_input(slot, cell.box[slot]);
      if (z.exact.lo > z.exact.hi) return stop(Estimate::Kind::Empty, slot, nullptr);
    } else if (!gate.constant && !is_settled(slot)) {
      if constexpr (kIsDouble<N>) doubtful_ = doubts_operands(gate);
      if (doubtful_) return outcome;
      if (const char* what = propagate(gate, z)) return stop(Estimate::Kind::Fault, slot, what);
      if (!settle(slot)) return stop(Estimate::Kind::Empty, slot, nullptr);
    }
    if constexpr (kIsDouble<N>) doubtful_ = doubts_value(slot);
    if (doubtful_) return outcome;
    if (gate.op != Op::Input && overflows(formats_[gate.format], z))
      return stop(Estimate::Kind::Fault, slot, "may overflow");
    if (gate.op == Op::When) z.live = z.value.range.hi > 0 || z.rounded.hi > 0;
    std::size_t terms = forms_.size(z.value.form);
    if (rule == Rule::Zonotope) track_error(slot), terms += forms_.size(errors_[slot]);
    outcome.work += (is_elementary(gate.op) ? 2000 : 50) + 3 * static_cast<std::int64_t>(terms);
    outcome.elementary += is_elementary(gate.op) ? 1 : 0;
    if (outcome.work > most_work) return stop(Estimate::Kind::Fault, slot, kTooCostly);
  }
  return outcome;
}

}  // namespace fpcert::generator
