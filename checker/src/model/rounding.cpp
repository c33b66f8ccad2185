// The two models of a node's own rounding error.
#include "model/model.hpp"

namespace fpcert::checker {
namespace {

// How many spacings of floats a result may be off.
Dyadic ulps(const Graph& graph, const Node& node) {
  return node.library ? graph.libm_ulps : Dyadic::two_to(node.context.nearest() ? -1 : 0);
}

// Of the exact result.
Digits digits_of(const Node& node, const Model& model, Slope slope) {
  if (node.x == kNone || node.op == Op::Perturb || node.library) return {};
  const Digits x = model.states[node.x].digits, y = model.states[node.y == kNone ? node.x : node.y].digits;
  if (slope != Slope::None && slope != Slope::Smooth) return slope == Slope::Second ? y : x;
  const auto grain = [&](Int sum) {
    return std::min(x.grain, y.grain) == -Digits::kFar ? -Digits::kFar : std::clamp(sum, -Digits::kFar, Digits::kFar);
  };
  switch (node.op) {
    case Op::Add:
    case Op::Sub: return {std::min(x.grain, y.grain), node.x == node.y ? x.bits : Digits::kFar};
    case Op::Mul:  // a number of one bit is a power of two, or 0
      return {grain(x.grain + y.grain), std::min(x.bits + y.bits - (x.bits == 1 || y.bits == 1 ? 1 : 0), Digits::kFar)};
    case Op::Div: {
      const Interval& divisor = model.states[node.y].rounded;
      return y.bits == 1 ? Digits{grain(x.grain - divisor.mag().exponent()), x.bits} : Digits{};
    }
    case Op::Abs:
    case Op::Min:
    case Op::Max:
    case Op::Select: return {std::min(x.grain, y.grain), std::max(x.bits, y.bits)};
    default: return {};
  }
}

Dyadic binade(const Node& node, const Model& model, const State& z, const Dyadic& spacings) {
  const Context& format = node.context;
  const Dyadic size = z.exact.mag();
  if (node.library) return shift(spacings, format.spacing(size.exponent()), true);
  // Bounds the error where |w| <= 2^k: there, a multiple of the widest spacing is a float.
  const auto up_to = [&](Int k) {
    return z.digits.grain >= format.spacing(k - 1) ? Dyadic() : shift(spacings, format.spacing(k - 1), true);
  };
  const Int k = size.exponent();  // 2^k <= size < 2^(k + 1), unless size is 0
  Dyadic bound = std::min(up_to(size == Dyadic::two_to(k) ? k : k + 1), (z.rounded - z.exact).mag());
  if (z.digits.bits <= format.precision) {  // only underflow can lose anything
    const bool normal = z.exact.mig().exponent() >= 1 - format.emax();
    bound = std::min(bound, normal ? Dyadic() : up_to(format.quantum));
  }
  if (!format.nearest()) return bound;
  // The nearest float is no further than any float that we can name: 2^k, or an operand of a sum.
  if (k >= format.quantum) bound = std::min(bound, std::max(up_to(k), size - Dyadic::two_to(k)));
  if (node.op == Op::Add || node.op == Op::Sub) {
    const State &x = model.states[node.x], &y = model.states[node.y];
    if (x.digits.fits(format)) bound = std::min(bound, y.rounded.mag());
    if (y.digits.fits(format)) bound = std::min(bound, x.rounded.mag());
  }
  return bound;
}

}  // namespace

Dyadic unit_roundoff(const Graph& graph, const Node& node) {
  return node.context.exact() ? Dyadic() : shift(ulps(graph, node), 1 - node.context.precision, true);
}

void round_off(const Region& region, const Node& node, const Model& model, State& z) {
  const Context& format = node.context;
  z.digits = digits_of(node, model, z.slope);
  z.rounded = rounded(z.exact, format);
  Dyadic unscaled;  // the part of the bound on |d| that is not a multiple of |v|
  if (node.op == Op::Perturb) {
    region.budget.spend(cost(region.graph.inputs[node.x].uncertainty));
    unscaled = z.own = Dyadic::of(region.graph.inputs[node.x].uncertainty, true);
  } else if (!format.exact() && !region.simple) {
    unscaled = z.own = binade(node, model, z, ulps(region.graph, node));
  } else if (!format.exact() && !(node.op == Op::Neg && z.digits.fits(format))) {
    const Dyadic underflow = shift(ulps(region.graph, node), format.quantum, true);
    z.relative = unit_roundoff(region.graph, node);
    z.own = z.relative * z.exact.mag() + underflow;
    unscaled = z.relative * z.carried + underflow;
  }
  z.absolute = unscaled + z.second;
  if (node.op == Op::Perturb || node.library) z.rounded = floats_in(z.exact + Interval::around(z.own), format);
}

}  // namespace fpcert::checker
