// Steps 1 and 2 of the forward pass: how each operation carries its operands' values and errors.
#include "generator/model/analyser.hpp"
#include "generator/model/functions.hpp"

namespace fpcert::generator {
namespace {

void set(State& z, Slope slope, Real carried, Real second = 0) {
  z.slope = slope, z.carried = carried, z.second = second;
}
Interval both_runs(const State& x) { return hull(x.value.range, x.rounded); }
bool below(const State& x, const State& y) {
  return x.value.range.hi <= y.value.range.lo && x.rounded.hi <= y.rounded.lo;
}

// A product or quotient of x and y, with each sign that it may have even if our own numbers underflow to 0.
Interval with_signs(Interval result, const Interval& x, const Interval& y, bool squared) {
  constexpr Real kLeast = std::numeric_limits<Real>::denorm_min();
  if (result.hi == 0 && ((x.hi > 0 && y.hi > 0) || (x.lo < 0 && y.lo < 0))) result.hi = kLeast;
  if (result.lo == 0 && !squared && ((x.hi > 0 && y.lo < 0) || (x.lo < 0 && y.hi > 0))) result.lo = -kLeast;
  return result;
}

const char* elementary(Op op, const State& x, const State& y, State& z) {
  const Interval a = both_runs(x), b = both_runs(y);
  set(z, Slope::None, reach(z.exact, z.value.range));
  if (op == Op::Atan2) {
    if (a.has_zero() && b.lo <= 0) return nullptr;
    const Real norm = square(a).lo + square(b).lo, step = x.error + y.error;
    set(z, Slope::Smooth, (b.mag() * x.error + a.mag() * y.error) / norm, step * step / norm / 2);
  } else if (op == Op::Pow) {
    if (x.error == 0 && y.error == 0) z.carried = 0;
    if (a.lo <= 0) return nullptr;
    const Real size = image(op, a, b).hi, part = x.error / a.lo,
               step = b.mag() * part + image(Op::Log, a, a).mag() * y.error;
    set(z, Slope::Smooth, size * step, size * (step * step + part * (b.mag() * part + 2 * y.error)) / 2);
  } else {
    if (op == Op::Asin || op == Op::Acos) z.carried = std::min(z.carried, 3 * std::sqrt(x.error));
    if ((op == Op::Asin || op == Op::Acos) && a.mag() >= 1) return nullptr;
    if (const char* fault = fault_of(op, a, b)) return fault;
    const auto [first, second] = derivatives(op, a);
    set(z, Slope::Smooth, first.mag() * x.error, second.mag() * x.error * x.error / 2);
  }
  return nullptr;
}

}  // namespace

void Analyser::select(const Gate& gate, State& z) {
  const State& test = states_[gate.condition];
  const bool real_x = test.value.range.hi > 0, real_y = test.value.range.lo < 1;
  const bool float_x = test.rounded.hi > 0, float_y = test.rounded.lo < 1;
  const State &x = states_[gate.x], &y = states_[gate.y];
  z.value.range = hull((real_x ? x : y).value.range, (real_y ? y : x).value.range);
  z.exact = hull((float_x ? x : y).rounded, (float_y ? y : x).rounded);
  if (!real_y && !float_y) return set(z, Slope::First, x.error);
  if (!real_x && !float_x) return set(z, Slope::Second, y.error);
  set(z, Slope::None, std::max(real_x && float_x ? x.error : 0, real_y && float_y ? y.error : 0));
  if (test.error == 0) return;
  const Enclosure gap = forms_.add(x.value, -y.value);
  Real jump = gap.range.mag();
  if (test.test != kNoSlot) {
    const State& difference = states_[test.test];
    const Real ratio = forms_.ratio(gap.form, difference.value.form);
    jump = std::min(jump, forms_.add(gap.form, difference.value.form.times(-ratio)).range().mag() +
                              std::fabs(ratio) * difference.error);
  }
  if (real_x && float_y) z.carried = std::max(z.carried, std::min(y.error + jump, reach(y.rounded, x.value.range)));
  if (real_y && float_x) z.carried = std::max(z.carried, std::min(x.error + jump, reach(x.rounded, y.value.range)));
}

// Null, or what may go wrong.
const char* Analyser::propagate(const Gate& gate, State& z) {
  z.test = kNoSlot;
  if (gate.op == Op::Select) return select(gate, z), nullptr;
  const State &x = gate.x == kNoSlot ? z : states_[gate.x], &y = gate.y == kNoSlot ? x : states_[gate.y];
  const Interval &a = x.value.range, &b = y.value.range;
  if (gate.op >= Op::Div) {
    if (const char* fault = fault_of(gate.op, a, b)) return fault;
    if (const char* fault = fault_of(gate.op, x.rounded, y.rounded)) return fault;
  }
  const bool squared = gate.op == Op::Mul && gate.x == gate.y;
  Interval& real = z.value.range;
  real = squared ? square(a) : image(gate.op, a, b);
  z.exact = rule_ == Rule::Probe ? real : squared ? square(x.rounded) : image(gate.op, x.rounded, y.rounded);
  if (rule_ != Rule::Probe && (gate.op == Op::Mul || gate.op == Op::Div)) {
    real = with_signs(real, a, b, squared);
    z.exact = with_signs(z.exact, x.rounded, y.rounded, squared);
  }
  switch (gate.op) {
    case Op::Pi: set(z, Slope::None, 0); break;
    case Op::Perturb:
    case Op::Cast: set(z, Slope::First, x.error); break;
    case Op::Neg: set(z, Slope::Negated, x.error); break;
    case Op::Abs:
      set(z, both_runs(x).lo >= 0 ? Slope::First : both_runs(x).hi <= 0 ? Slope::Negated : Slope::None, x.error);
      break;
    case Op::Min:
    case Op::Max: {
      const bool first = gate.op == Op::Min ? below(x, y) : below(y, x),
                 second = gate.op == Op::Min ? below(y, x) : below(x, y);
      set(z,
          first    ? Slope::First
          : second ? Slope::Second
                   : Slope::None,
          first    ? x.error
          : second ? y.error
                   : std::max(x.error, y.error));
      break;
    }
    case Op::Add:
    case Op::Sub: set(z, Slope::Smooth, x.error + y.error); break;
    case Op::Mul: set(z, Slope::Smooth, a.mag() * y.error + (b.mag() + y.error) * x.error, x.error * y.error); break;
    case Op::Div: {
      const Real carried = (x.error + real.mag() * y.error) / y.rounded.mig();
      set(z, Slope::Smooth, carried, carried * (y.error / b.mig()));
      break;
    }
    case Op::Sqrt: {
      const Real sum = real.lo + z.exact.lo,
                 carried = sum > 0 ? std::min(std::sqrt(x.error), x.error / sum) : std::sqrt(x.error);
      2 * carried < real.lo ? set(z, Slope::Smooth, carried, carried * (carried / real.lo) / 2)
                            : set(z, Slope::None, carried);
      break;
    }
    case Op::Negative: set(z, Slope::None, x.error > 0 ? 1 : 0), z.test = gate.x; break;
    case Op::When:
    case Op::Not:
    case Op::And:
      set(z, Slope::None, std::max(x.error, y.error));
      z.test = x.error == 0 ? y.test : y.error == 0 || x.test == y.test ? x.test : kNoSlot;
      break;
    default: return elementary(gate.op, x, y, z);
  }
  return nullptr;
}

Form Analyser::value_form(const Gate& gate, const State& z) {
  if (z.slope == Slope::None || gate.op == Op::Atan2 || rule_ == Rule::Probe) return Form::of(z.value.range);
  const Enclosure &x = states_[gate.x].value, &y = gate.y == kNoSlot ? x : states_[gate.y].value;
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
