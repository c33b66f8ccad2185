// The forward pass over a cell.
#include "generator/model/analyser.hpp"
#include "generator/model/functions.hpp"

namespace fpcert::generator {
namespace {

constexpr std::size_t kMostDenseInputs = 24;
constexpr Real kNearUnderflow = 0x1p-16300L;
constexpr Interval kAnything{-kInfinity, kInfinity};

// False if nothing is left. Our rounding may open a narrow gap where the checker's does not, and that is closed again.
bool narrow(Interval& range, const Interval& to, auto scale) {
  if (to.lo <= range.lo && range.hi <= to.hi) return true;
  const Interval both = meet(range, to);
  if (both.lo > both.hi && both.lo - both.hi > 0x1p-48L * scale() + 0x1p-16380L) return false;
  range = both.lo > both.hi ? Interval::at(std::clamp(both.lo, range.lo, range.hi)) : both;
  return true;
}

// Whether `range` lies in `middle` widened by `radius`. It spares the outward rounding, which seldom matters.
bool is_within(const Interval& range, const Interval& middle, Real radius) {
  return middle.lo - radius <= range.lo && range.hi <= middle.hi + radius;
}

// A form's range, widened by what our own rounding may have lost, which could hide a hazard. An end that is then no
// better than `known`'s is that.
Interval safe_range(const Form& form, const Interval& known, Real scale) {
  const Real size = form.spread() + form.radius;
  const Real noise = 0x1p-51L * form.spread() + 0x1p-59L * scale + kNearUnderflow;
  const Real radius = form.looks_exact(scale) ? size : size + noise;
  const Real lo = form.centre - radius, hi = form.centre + radius;
  return {lo - known.lo > noise ? lo : known.lo, known.hi - hi > noise ? hi : known.hi};
}

bool overflows(const Format& format, const State& z) {
  return !format.context.exact() && !(z.rounded.mag() / 2 < format.top_binade);
}

}  // namespace

Analyser::Analyser(const Circuit& circuit, Claim claim)
    : circuit_(circuit),
      claim_(claim),
      forms_(circuit.inputs() <= kMostDenseInputs ? circuit.inputs() : 0),
      states_(circuit.size()),
      facts_(circuit.size(), kAnything),
      shares_(circuit.size()) {
  for (Slot slot = 0; slot < circuit.size(); ++slot) {
    const Gate& gate = circuit.gates[slot];
    if (gate.constant) set_constant(slot);
    if (!gate.constant || overflows(circuit.formats[gate.format], states_[slot])) visited_.push_back(slot);
  }
}

// A constant's `carried` is its whole error, with its sign.
void Analyser::set_constant(Slot slot) {
  const Gate& gate = circuit_.gates[slot];
  const Format& format = circuit_.formats[gate.format];
  const Constant& constant = *circuit_.graph.constant(gate.node);
  State& z = states_[slot];
  const bool exact = constant.real == constant.rounded;
  z.live = true;
  z.value = Enclosure::of(Interval::of(constant.real));
  z.exact = z.rounded = exact ? z.value.range : Interval::of(constant.rounded);
  z.digits = Digits::of(constant.rounded);
  if (exact) return;
  z.carried = to_real(constant.rounded - constant.real, constant.rounded > constant.real);
  z.error = z.own = std::fabs(z.carried);
  if (circuit_.model == Model::Binade) return;
  z.relative = format.context.exact() ? 0 : ulps(gate) * format.epsilon;
  z.absolute = std::max(z.error - z.relative * z.value.range.mig(), 0.0L);
}

void Analyser::set_input(Slot slot, const Interval& side) {
  const Format& format = circuit_.formats[circuit_.gates[slot].format];
  State& z = states_[slot];
  z.exact = z.rounded = rule_ == Rule::Probe ? side : format.shrink(side);
  z.value = Enclosure::of(z.exact);
  if (rule_ == Rule::Affine || rule_ == Rule::Zonotope) z.value.form = forms_.named(z.value.form, slot);
  z.digits = {};
  refine_digits(format, z);
  // An input that can have only one value keeps its digits, even in a probe.
  const Interval& whole = circuit_.root.box[slot];
  if (whole.lo == whole.hi) z.digits = Digits::of(whole.lo);
}

// Steps 2 to 5. False if the cell is empty.
bool Analyser::settle(Slot slot) {
  const Gate& gate = circuit_.gates[slot];
  State& z = states_[slot];
  Interval& real = z.value.range;
  const bool sum = gate.op == Op::Add || gate.op == Op::Sub;
  const auto scale = [&] { return sum ? states_[gate.x].value.range.mag() + real.mag() : real.mag(); };
  if (!with_facts_.empty() && !narrow(real, facts_[slot], [&] { return rule_ == Rule::Probe ? 0 : scale(); }))
    return false;
  z.value.form = value_form(gate, z);
  if (z.slope != Slope::None && rule_ != Rule::Probe) {
    Form& form = z.value.form;
    const bool may_narrow = !is_within(real, Interval::at(form.centre), form.spread() + form.radius);
    if (may_narrow && !narrow(real, safe_range(form, real, scale()), scale)) return false;
    if (form.outgrows(real)) form = Form::of(real);
  }
  if (rule_ == Rule::Zonotope) z.value.form = forms_.named(z.value.form, slot);
  // We round to nearest, so only a short point is surely a point. Elsewhere two equal ranges may still hide an error.
  const bool condition = gate.op >= Op::Negative && gate.op <= Op::When;
  const bool sure = condition || (real.lo == real.hi && rule_ != Rule::Probe && Digits::of(real.lo).bits < 56);
  const Real slack = sure ? 0 : real.mag() * 0x1p-61L;
  if (rule_ != Rule::Probe) {
    if (!is_within(z.exact, real, z.carried) &&
        !narrow(z.exact, real + Interval::around(z.carried), [&] { return scale() + z.carried; }))
      return false;
    z.carried = std::min(z.carried, reach(z.exact, real) + slack);
  }
  if (z.slope == Slope::None) z.second = z.carried;
  round_off(gate, z);
  const Real total = z.carried + z.own;
  z.error = rule_ != Rule::Probe || condition ? std::min(total, reach(z.rounded, real) + slack) : total;
  refine_digits(circuit_.formats[gate.format], z);
  return true;
}

// Step 6.
void Analyser::track_error(Slot slot) {
  const Gate& gate = circuit_.gates[slot];
  State& z = states_[slot];
  Form form{0, z.second + z.own};
  for (const bool second : {false, true}) {
    const Slot operand = second ? gate.y : gate.x;
    if (!has_partial(gate, z.slope, second) || states_[operand].error == 0) continue;
    const Form partial = Form::of(times_partial(Enclosure::of({1, 1}), slot, second).range);
    const Form error = circuit_.gates[operand].constant ? Form{states_[operand].carried} : errors_[operand];
    form = forms_.add(form, forms_.multiply(partial, error));
  }
  if (2 * z.error < form.range().mag()) form = {0, z.error};
  errors_[slot] = forms_.named(form, slot + forms_.dense());
  z.error = std::min(z.error, errors_[slot].range().mag());
}

Estimate Analyser::forward(const Cell& cell, Rule rule, Slot end, std::int64_t most_work) {
  rule_ = rule;
  forms_.clear();
  trend_ = {};
  multipliers_.clear();
  if (rule == Rule::Zonotope) errors_.resize(circuit_.size());
  for (const Slot slot : with_facts_) facts_[slot] = kAnything;
  with_facts_.clear();
  for (const auto& [slot, range] : cell.facts) facts_[slot] = meet(facts_[slot], range), with_facts_.push_back(slot);

  Estimate outcome;
  outcome.work =
      4 * std::int64_t{circuit_.graph.size()} + 50 * static_cast<std::int64_t>(circuit_.size() - visited_.size());
  const auto stop = [&](Estimate::Kind kind, Slot slot, const char* what) {
    outcome.kind = kind, outcome.fault = slot, outcome.what = what;
    return outcome;
  };
  for (const Slot slot : with_facts_) {  // a constraint between constants
    const Interval both = meet(facts_[slot], states_[slot].value.range);
    if (circuit_.gates[slot].constant && both.lo > both.hi) return stop(Estimate::Kind::Empty, slot, nullptr);
  }
  for (const Slot slot : visited_) {
    if (slot >= end) break;
    const Gate& gate = circuit_.gates[slot];
    State& z = states_[slot];
    const bool live = gate.guard == kNoSlot || states_[gate.guard].live;
    z.live = live || gate.constant;
    if (!live) continue;
    if (gate.op == Op::Input) {
      set_input(slot, cell.box[slot]);
      if (z.exact.lo > z.exact.hi) return stop(Estimate::Kind::Empty, slot, nullptr);
    } else if (!gate.constant) {
      if (const char* what = propagate(gate, z)) return stop(Estimate::Kind::Fault, slot, what);
      if (!settle(slot)) return stop(Estimate::Kind::Empty, slot, nullptr);
    }
    if (gate.op != Op::Input && overflows(circuit_.formats[gate.format], z))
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

Summary Analyser::summary(const Cell& cell, Slot end) const {
  Summary found{circuit_.model, circuit_.exact_box(cell), {}};
  found.nodes.resize(static_cast<std::size_t>(end == circuit_.size()
                                                  ? circuit_.graph.size()
                                                  : std::max(circuit_.gates[end - 1].node + 1, circuit_.graph.body)));
  for (Slot slot = 0; slot < end; ++slot) {
    const State& z = states_[slot];
    const Gate& gate = circuit_.gates[slot];
    if (!z.live) continue;
    found.nodes[static_cast<std::size_t>(gate.node)] = {true,
                                                        z.error > 0,
                                                        z.slope,
                                                        {to_rational(z.value.range.lo), to_rational(z.value.range.hi)},
                                                        to_rational(z.relative),
                                                        to_rational(z.absolute)};
  }
  return found;
}

std::optional<Summary> summarise(const Graph& graph, const Domain& domain, Model model) {
  const Circuit circuit(graph, domain, model);
  Analyser analyser(circuit, Claim::AbsError);
  if (analyser.forward(circuit.root, Rule::Affine, circuit.size()).kind != Estimate::Kind::Bounded) return std::nullopt;
  return analyser.summary(circuit.root, circuit.size());
}

}  // namespace fpcert::generator
