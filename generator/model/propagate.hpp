// Steps 1 and 2 of the forward pass: how each operation carries its operands' values and errors.
#pragma once

#include "generator/model/functions.hpp"
#include "generator/model/passes.hpp"

namespace fpcert::generator {

template <class N>
void set_slope(State<N>& z, Slope slope, std::type_identity_t<N> carried, std::type_identity_t<N> second = 0) {
  z.slope = slope, z.carried = carried, z.second = second;
}
template <class N>
IntervalOf<N> both_runs(const State<N>& x) {
  return hull(x.value.range, x.rounded);
}
template <class N>
bool lies_below(const State<N>& x, const State<N>& y) {
  return x.value.range.hi <= y.value.range.lo && x.rounded.hi <= y.rounded.lo;
}

// A product or quotient of x and y, with each sign that it may have even if our own numbers underflow to 0.
template <class N>
IntervalOf<N> with_signs(IntervalOf<N> result, const IntervalOf<N>& x, const IntervalOf<N>& y, bool squared) {
  constexpr N kLeast = Scale<N>::kLeast;
  if (result.hi == 0 && ((x.hi > 0 && y.hi > 0) || (x.lo < 0 && y.lo < 0))) result.hi = kLeast;
  if (result.lo == 0 && !squared && ((x.hi > 0 && y.lo < 0) || (x.lo < 0 && y.hi > 0))) result.lo = -kLeast;
  return result;
}

template <class N>
const char* propagate_elementary(Op op, const State<N>& x, const State<N>& y, State<N>& z) {
  const IntervalOf<N> a = both_runs(x), b = both_runs(y);
  set_slope(z, Slope::None, reach(z.exact, z.value.range));
  if (op == Op::Atan2) {
    if (a.has_zero() && b.lo <= 0) return nullptr;
    const N norm = square(a).lo + square(b).lo, step = x.error + y.error;
    set_slope(z, Slope::Smooth, (b.mag() * x.error + a.mag() * y.error) / norm, step * step / norm / 2);
  } else if (op == Op::Pow) {
    if (x.error == 0 && y.error == 0) z.carried = 0;
    if (a.lo <= 0) return nullptr;
    const N size = image(op, a, b).hi, part = x.error / a.lo, step = b.mag() * part + image(Op::Log, a).mag() * y.error;
    set_slope(z, Slope::Smooth, size * step, size * (step * step + part * (b.mag() * part + 2 * y.error)) / 2);
  } else {
    if (op == Op::Asin || op == Op::Acos) z.carried = std::min(z.carried, 3 * sqrt(x.error));
    if ((op == Op::Asin || op == Op::Acos) && a.mag() >= 1) return nullptr;
    if (const char* fault = fault_of(op, a, b)) return fault;
    const auto [first, second] = derivatives(op, a);
    set_slope(z, Slope::Smooth, first.mag() * x.error, second.mag() * x.error * x.error / 2);
  }
  return nullptr;
}

template <class N>
void Passes<N>::select(const Gate& gate, State<N>& z) {
  const State<N>& test = states_[gate.condition];
  const bool real_x = test.value.range.hi > 0, real_y = test.value.range.lo < 1;
  const bool float_x = test.rounded.hi > 0, float_y = test.rounded.lo < 1;
  const State<N>&x = states_[gate.x], &y = states_[gate.y];
  z.value.range = hull((real_x ? x : y).value.range, (real_y ? y : x).value.range);
  z.exact = hull((float_x ? x : y).rounded, (float_y ? y : x).rounded);
  if (!real_y && !float_y) return set_slope(z, Slope::First, x.error);
  if (!real_x && !float_x) return set_slope(z, Slope::Second, y.error);
  set_slope(z, Slope::None, std::max(real_x && float_x ? x.error : 0, real_y && float_y ? y.error : 0));
  if (test.error == 0) return;
  const Enclosure<N> gap = forms_.add(x.value, -y.value);
  N jump = gap.range.mag();
  if (test.test != kNoSlot) {
    const State<N>& difference = states_[test.test];
    const N ratio = forms_.ratio(gap.form, difference.value.form);
    jump = std::min(
        jump, forms_.add(gap.form, difference.value.form.times(-ratio)).range().mag() + fabs(ratio) * difference.error);
  }
  if (real_x && float_y) z.carried = std::max(z.carried, std::min(y.error + jump, reach(y.rounded, x.value.range)));
  if (real_y && float_x) z.carried = std::max(z.carried, std::min(x.error + jump, reach(x.rounded, y.value.range)));
}

// Doubles that round to nearest give just the ends that the floating-point run in binary64 has.
template <class N>
IntervalOf<N> Passes<N>::float_image(const Gate& gate, const IntervalOf<N>& x, const IntervalOf<N>& y) const {
  if (kIsDouble<N> && formats_[gate.format].context.precision == 53) {
    if (gate.op == Op::Add) return {x.lo + y.lo, x.hi + y.hi};
    if (gate.op == Op::Sub) return {x.lo - y.hi, x.hi - y.lo};
  }
  return image(gate.op, x, y);
}

// Null, or what may go wrong.
template <class N>
const char* Passes<N>::propagate(const Gate& gate, State<N>& z) {
  z.test = kNoSlot;
  if (gate.op == Op::Select) return select(gate, z), nullptr;
  const State<N>&x = gate.x == kNoSlot ? z : states_[gate.x], &y = gate.y == kNoSlot ? x : states_[gate.y];
  const IntervalOf<N>&a = x.value.range, &b = y.value.range;
  if (gate.op >= Op::Div) {
    if (const char* fault = fault_of(gate.op, a, b)) return fault;
    if (const char* fault = fault_of(gate.op, x.rounded, y.rounded)) return fault;
  }
  const bool squared = gate.op == Op::Mul && gate.x == gate.y;
  IntervalOf<N>& real = z.value.range;
  real = squared ? square(a) : image(gate.op, a, b);
  z.exact = rule_ == Rule::Probe ? real : squared ? square(x.rounded) : float_image(gate, x.rounded, y.rounded);
  if (rule_ != Rule::Probe && (gate.op == Op::Mul || gate.op == Op::Div)) {
    real = with_signs(real, a, b, squared);
    z.exact = with_signs(z.exact, x.rounded, y.rounded, squared);
  }
  switch (gate.op) {
    case Op::Pi: set_slope(z, Slope::None, 0); break;
    case Op::Perturb:
    case Op::Cast: set_slope(z, Slope::First, x.error); break;
    case Op::Neg: set_slope(z, Slope::Negated, x.error); break;
    case Op::Abs:
      set_slope(z, both_runs(x).lo >= 0 ? Slope::First : both_runs(x).hi <= 0 ? Slope::Negated : Slope::None, x.error);
      break;
    case Op::Min:
    case Op::Max: {
      const bool first = gate.op == Op::Min ? lies_below(x, y) : lies_below(y, x),
                 second = gate.op == Op::Min ? lies_below(y, x) : lies_below(x, y);
      set_slope(z,
                first    ? Slope::First
                : second ? Slope::Second
                         : Slope::None,
                first    ? x.error
                : second ? y.error
                         : std::max(x.error, y.error));
      break;
    }
    case Op::Add:
    case Op::Sub: set_slope(z, Slope::Smooth, x.error + y.error); break;
    case Op::Mul:
      set_slope(z, Slope::Smooth, a.mag() * y.error + (b.mag() + y.error) * x.error, x.error * y.error);
      break;
    case Op::Div: {
      const N carried = (x.error + real.mag() * y.error) / y.rounded.mig();
      set_slope(z, Slope::Smooth, carried, carried * (y.error / b.mig()));
      break;
    }
    case Op::Sqrt: {
      const N sum = real.lo + z.exact.lo, carried = sum > 0 ? std::min(sqrt(x.error), x.error / sum) : sqrt(x.error);
      2 * carried < real.lo ? set_slope(z, Slope::Smooth, carried, carried * (carried / real.lo) / 2)
                            : set_slope(z, Slope::None, carried);
      break;
    }
    case Op::Negative: set_slope(z, Slope::None, x.error > 0 ? 1 : 0), z.test = gate.x; break;
    case Op::When:
    case Op::Not:
    case Op::And:
      set_slope(z, Slope::None, std::max(x.error, y.error));
      z.test = x.error == 0 ? y.test : y.error == 0 || x.test == y.test ? x.test : kNoSlot;
      break;
    default: return propagate_elementary(gate.op, x, y, z);
  }
  return nullptr;
}

template <class N>
Form<N> Passes<N>::value_form(const Gate& gate, const State<N>& z) {
  if (z.slope == Slope::None || gate.op == Op::Atan2 || rule_ == Rule::Probe) return Form<N>::of(z.value.range);
  const Enclosure<N>&x = states_[gate.x].value, &y = gate.y == kNoSlot ? x : states_[gate.y].value;
  if (z.slope != Slope::Smooth)
    return z.slope == Slope::Negated ? x.form.times(-1) : (z.slope == Slope::First ? x : y).form;
  switch (gate.op) {
    case Op::Add: return forms_.add(x.form, y.form);
    case Op::Sub: return forms_.add(x.form, y.form.times(-1));
    case Op::Mul: return forms_.multiply(x.form, y.form);
    case Op::Div: return forms_.multiply(x.form, through(Op::Div, y).form);
    case Op::Pow: return through(Op::Exp, forms_.multiply(y, through(Op::Log, x))).form;
    default: return through(gate.op, x).form;
  }
}

}  // namespace fpcert::generator
