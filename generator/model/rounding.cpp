// Steps 3 to 5 of the forward pass: a node's own rounding error, and its digits.
#include "generator/model/analyser.hpp"

namespace fpcert::generator {

Real Analyser::ulps(const Gate& gate) const {
  return gate.library ? circuit_.libm_ulps : circuit_.formats[gate.format].context.nearest() ? 0.5L : 1;
}

Digits Analyser::exact_digits(const Gate& gate, Slope slope) const {
  if (gate.x == kNoSlot || gate.op == Op::Perturb || gate.library) return {};
  const Digits &x = states_[gate.x].digits, &y = gate.y == kNoSlot ? x : states_[gate.y].digits;
  if (slope != Slope::None && slope != Slope::Smooth) return slope == Slope::Second ? y : x;
  switch (gate.op) {
    case Op::Add:
    case Op::Sub: return {std::min(x.grain, y.grain), gate.x == gate.y ? x.bits : Digits::kMany};
    case Op::Mul:
      return {std::min(x.grain * y.grain, 0x1p16000L),
              std::min(x.bits + y.bits - (x.bits == 1 || y.bits == 1 ? 1 : 0), Digits::kMany)};
    case Op::Div: return y.bits == 1 ? Digits{x.grain / binade_of(states_[gate.y].rounded.mag()), x.bits} : Digits{};
    case Op::Abs:
    case Op::Min:
    case Op::Max:
    case Op::Select: return {std::min(x.grain, y.grain), std::max(x.bits, y.bits)};
    default: return {};
  }
}

Real Analyser::binade_error(const Gate& gate, const State& z) const {
  const Format& format = circuit_.formats[gate.format];
  const Real size = z.exact.mag(), binade = binade_of(size), spacings = ulps(gate);
  if (gate.library) return spacings * format.spacing(binade);
  const auto with_spacing = [&](Real spacing) { return z.digits.grain >= spacing ? 0 : spacings * spacing; };
  const Real below = with_spacing(format.spacing(binade / 2));
  Real bound = size == binade ? below : with_spacing(format.spacing(binade));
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
    const State &x = states_[gate.x], &y = states_[gate.y];
    if (format.holds(x.digits)) bound = std::min(bound, y.rounded.mag());
    if (format.holds(y.digits)) bound = std::min(bound, x.rounded.mag());
  }
  return bound;
}

void Analyser::round_off(const Gate& gate, State& z) const {
  const Format& format = circuit_.formats[gate.format];
  z.digits = exact_digits(gate, z.slope);
  z.rounded = rule_ == Rule::Probe ? z.exact : format.round(z.exact);
  if (gate.op == Op::Perturb || circuit_.model == Model::Binade) {
    z.own = gate.op == Op::Perturb   ? to_real(circuit_.graph.inputs[gate.x].uncertainty, true)
            : format.context.exact() ? 0
                                     : binade_error(gate, z);
    z.absolute = z.own + z.second;
  } else {
    const Real spacings = format.context.exact() || (gate.op == Op::Neg && format.holds(z.digits)) ? 0 : ulps(gate);
    z.relative = spacings * format.epsilon;
    z.own = spacings == 0 ? 0 : z.relative * z.exact.mag() + spacings * format.quantum;
    z.absolute = (spacings == 0 ? 0 : z.relative * z.carried + spacings * format.quantum) + z.second;
  }
  if ((gate.op == Op::Perturb || gate.library) && rule_ != Rule::Probe) {
    z.rounded = format.shrink(z.exact + Interval::around(z.own));
  }
}

void Analyser::refine_digits(const Format& format, State& z) const {
  if (!format.context.exact()) {
    z.digits.grain = std::max(z.digits.grain, format.spacing(binade_of(z.rounded.mig())));
    z.digits.bits = std::min(z.digits.bits, format.context.precision);
  }
  const bool resolved = !format.context.exact() && format.context.precision < 62;
  if (z.rounded.lo != z.rounded.hi || rule_ == Rule::Probe) return;
  // Our products and quotients do not round outward, so only a short point is surely a point to the checker too.
  const Digits digits = Digits::of(z.rounded.lo);
  if (resolved || digits.bits < 56) z.digits = digits;
}

}  // namespace fpcert::generator
