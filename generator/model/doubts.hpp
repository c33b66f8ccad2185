// Where doubles may not see what the checker sees with its 62 bits and its wide exponents. A doubt costs only time,
// since the cell is then estimated again in Reals. A doubt that is missed costs a looser bound, never a wrong one.
#pragma once

#include "generator/model/passes.hpp"

namespace fpcert::generator {

// Between these, a product of two values and an error neither overflows nor underflows.
constexpr double kSmallestValue = 0x1p-250, kLargestValue = 0x1p250, kSmallestBound = 0x1p-400;
// In a range that is wider than kNarrow of its size, an end that is further from 0 than kNearZero of the size is
// many roundings away from it.
constexpr double kNarrow = 0x1p-32, kNearZero = 0x1p-16;

inline bool is_ordinary(double size) { return size < kLargestValue && (size > kSmallestValue || size == 0); }

inline bool ends_near(const IntervalOf<double>& range, double edge) {
  return std::min(fabs(range.lo - edge), fabs(range.hi - edge)) <= kNearZero * range.mag();
}

inline bool is_near_power(double size) {
  return size > 0 && binade_of(size * (1 + 0x1p-48)) != binade_of(size * (1 - 0x1p-48));
}

// Whether the last bits of an operand decide if the operation is safe, or which way a test goes.
template <class N>
bool Passes<N>::doubts_operands(const Gate& gate) const {
  const auto near = [&](Slot operand, N edge) {
    return ends_near(states_[operand].value.range, edge) || ends_near(states_[operand].rounded, edge);
  };
  switch (gate.op) {
    case Op::Div: return near(gate.y, 0);
    case Op::Sqrt:
    case Op::Log:
    case Op::Pow:
    case Op::Negative: return near(gate.x, 0);
    case Op::Atan2: return near(gate.x, 0) || near(gate.y, 0);
    case Op::Asin:
    case Op::Acos: return near(gate.x, 1) || near(gate.x, -1);
    case Op::Tan: return ends_near(image(Op::Cos, states_[gate.x].value.range), 0);
    default: return false;
  }
}

template <class N>
bool Passes<N>::doubts_value(Slot slot) const {
  const Gate& gate = circuit_.gates[slot];
  const State<N>& z = states_[slot];
  const N size = z.value.range.mag();
  if (!is_ordinary(size) || !is_ordinary(z.rounded.mag()) || !(z.error < kLargestValue)) return true;
  if (is_settled(slot)) return false;
  if (rule_ == Rule::Probe) {  // every value is a point, and only cancellation loses its digits
    const bool sum = gate.op == Op::Add || gate.op == Op::Sub;
    if (sum && size < kNarrow * states_[gate.x].value.range.mag()) return true;
    return (sum || is_elementary(gate.op)) && is_near_power(size) && z.value.range.width() > 0;
  }
  // The checker sees how far rounding moves each number of a narrow range. An input that is one float is not rounded.
  if (z.value.range.width() <= kNarrow * size) {
    if (gate.op == Op::Input) return z.value.range.width() > 0 || formats_[gate.format].context.exact();
    if (z.slope == Slope::Smooth) return true;
  }
  return is_near_power(z.exact.mag()) && doubts_binade(gate, z);
}

// For an exact result that reaches about to a power of two: whether it may pass that by a little.
template <class N>
bool Passes<N>::doubts_binade(const Gate& gate, const State<N>& z) const {
  const N size = z.exact.mag();
  if (size != binade_of(size)) return size < 1.5 * binade_of(size);
  if (gate.op < Op::Add || gate.op > Op::Div) return false;
  const IntervalOf<N>&x = states_[gate.x].rounded, &y = states_[gate.y].rounded;
  if (gate.op == Op::Mul || gate.op == Op::Div) return !is_short(x.mag(), x.mag()) || !is_short(y.mag(), y.mag());
  const IntervalOf<N> sum = gate.op == Op::Add ? x + y : x - y;
  return sum.mag() > size && sum.mag() < size * (1 + 0x1p-48);
}

// `error` is the reverse pass's bound.
template <class N>
bool Passes<N>::doubts_claim(N error) const {
  if (!isfinite(error) || (error > 0 && error < kSmallestBound)) return true;
  const IntervalOf<N>& result = states_[circuit_.result].value.range;
  if (claim_ != Claim::AbsError && ends_near(result, 0)) return true;
  return claim_ == Claim::UlpError && is_near_power(result.mig());
}

}  // namespace fpcert::generator
