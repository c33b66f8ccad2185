// Steps 3 to 5 of the forward pass: a node's own rounding error, and its digits.
#pragma once

#include "generator/model/passes.hpp"

namespace fpcert::generator {

template <class N>
N Passes<N>::ulps(const Gate& gate) const {
  return gate.library ? libm_ulps_ : formats_[gate.format].context.nearest() ? 0.5 : 1;
}

template <class N>
Digits<N> Passes<N>::exact_digits(const Gate& gate, Slope slope) const {
  if (gate.x == kNoSlot || gate.op == Op::Perturb || gate.library) return {};
  const Digits<N>&x = states_[gate.x].digits, &y = gate.y == kNoSlot ? x : states_[gate.y].digits;
  if (slope != Slope::None && slope != Slope::Smooth) return slope == Slope::Second ? y : x;
  switch (gate.op) {
    case Op::Add:
    case Op::Sub: return {std::min(x.grain, y.grain), gate.x == gate.y ? x.bits : kManyBits};
    case Op::Mul:
      return {std::min(x.grain * y.grain, Scale<N>::kHuge),
              std::min(x.bits + y.bits - (x.bits == 1 || y.bits == 1 ? 1 : 0), kManyBits)};
    case Op::Div:
      return y.bits == 1 ? Digits<N>{x.grain / binade_of(states_[gate.y].rounded.mag()), x.bits} : Digits<N>{};
    case Op::Abs:
    case Op::Min:
    case Op::Max:
    case Op::Select: return {std::min(x.grain, y.grain), std::max(x.bits, y.bits)};
    default: return {};
  }
}

template <class N>
N Passes<N>::binade_error(const Gate& gate, const State<N>& z) const {
  const Format<N>& format = formats_[gate.format];
  const N size = z.exact.mag(), binade = binade_of(size), spacings = ulps(gate);
  if (gate.library) return spacings * format.spacing(binade);
  const auto with_spacing = [&](N spacing) { return z.digits.grain >= spacing ? N(0) : spacings * spacing; };
  const N below = with_spacing(format.spacing(binade / 2));
  N bound = size == binade ? below : with_spacing(format.spacing(binade));
  // In a format wider than our own numbers, we cannot see how far a value moves when it is rounded.
  const bool seen = rule_ != Rule::Probe && (format.context.precision < 62 || size < format.quantum);
  if (seen || size == 0) bound = std::min(bound, reach(z.rounded, z.exact));
  if (rule_ == Rule::Probe) bound = std::min(bound, size);
  if (z.digits.bits <= format.context.precision) {
    bound = std::min(bound, z.exact.mig() >= format.least_normal ? 0 : with_spacing(format.quantum));
  }
  if (!format.context.nearest()) return bound;
  if (binade >= format.quantum) bound = std::min(bound, std::max(below, size - binade));
  if (gate.op == Op::Add || gate.op == Op::Sub) {
    const State<N>&x = states_[gate.x], &y = states_[gate.y];
    if (format.holds(x.digits)) bound = std::min(bound, y.rounded.mag());
    if (format.holds(y.digits)) bound = std::min(bound, x.rounded.mag());
  }
  return bound;
}

template <class N>
void Passes<N>::round_off(const Gate& gate, State<N>& z) const {
  const Format<N>& format = formats_[gate.format];
  z.digits = exact_digits(gate, z.slope);
  z.rounded = rule_ == Rule::Probe ? z.exact : format.round(z.exact);
  if (gate.op == Op::Perturb || circuit_.model == Model::Binade) {
    z.own = gate.op == Op::Perturb ? uncertainties_[gate.x] : format.context.exact() ? 0 : binade_error(gate, z);
    z.absolute = z.own + z.second;
  } else {
    const N spacings = format.context.exact() || (gate.op == Op::Neg && format.holds(z.digits)) ? 0 : ulps(gate);
    z.relative = spacings * format.epsilon;
    z.own = spacings == 0 ? 0 : z.relative * z.exact.mag() + spacings * format.quantum;
    z.absolute = (spacings == 0 ? 0 : z.relative * z.carried + spacings * format.quantum) + z.second;
  }
  if ((gate.op == Op::Perturb || gate.library) && rule_ != Rule::Probe) {
    z.rounded = format.shrink(z.exact + IntervalOf<N>::around(z.own));
  }
}

template <class N>
void Passes<N>::refine_digits(const Format<N>& format, State<N>& z) const {
  if (!format.context.exact()) {
    z.digits.grain = std::max(z.digits.grain, format.spacing(binade_of(z.rounded.mig())));
    z.digits.bits = std::min(z.digits.bits, format.context.precision);
  }
  const bool resolved = !format.context.exact() && format.context.precision < 62;
  if (z.rounded.lo != z.rounded.hi || rule_ == Rule::Probe) return;
  // Our products and quotients do not round outward, so only a short point is surely a point to the checker too.
  const Digits<N> digits = Digits<N>::of(z.rounded.lo);
  if (resolved || digits.bits < Scale<N>::kBits - 8) z.digits = digits;
}

}  // namespace fpcert::generator
