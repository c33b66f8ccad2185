// The two models of a node's own rounding error.
#include "model/model.hpp"

namespace fpcert::checker {
namespace {

// How many spacings of floats a result may be off.
Dyadic ulps(const Graph& graph, const Node& node) {
  return node.library ? graph.libm_ulps : Dyadic::two_to(node.context.nearest() ? -1 : 0);
}

// The grain of a product or quotient, which is `grain` if those of both operands are known.
Int combined_grain(const Digits& x, const Digits& y, Int grain) {
  const bool unknown = x.grain == -Digits::kFar || y.grain == -Digits::kFar;
  return unknown ? -Digits::kFar : std::clamp(grain, -Digits::kFar, Digits::kFar);
}

// The digits of the exact result w. A number of one bit is 0 or a power of two, up to its sign.
Digits digits_of(const Node& node, const Model& model, Slope slope) {
  if (node.x == kNone || node.op == Op::Perturb || node.op == Op::Real || node.library) return {};
  const Digits x = model.states[node.x].digits;
  const Digits y = model.states[node.y == kNone ? node.x : node.y].digits;
  if (slope == Slope::First || slope == Slope::Negated) return x;
  if (slope == Slope::Second) return y;
  // Rounding to a whole number drops bits at the end, and a carry leaves a power of two.
  if (is_whole(node.op)) return {std::max<Int>(x.grain, 0), x.bits};
  switch (node.op) {
    case Op::Add:
    case Op::Sub:  // Both are multiples of the finer grain. x + x and x - x have no more bits than x.
      return {std::min(x.grain, y.grain), node.x == node.y ? x.bits : Digits::kFar};
    case Op::Mul: {  // Grains multiply and lengths add, but a power of two only moves the point.
      const Int bits = x.bits == 1 || y.bits == 1 ? std::max(x.bits, y.bits) : x.bits + y.bits;
      return {combined_grain(x, y, x.grain + y.grain), std::min(bits, Digits::kFar)};
    }
    case Op::Div: {  // So does a division by a power of two; the greatest divisor leaves the finest grain.
      if (y.bits != 1) return {};
      const Int greatest_shift = model.states[node.y].rounded.mag().exponent();
      return {combined_grain(x, y, x.grain - greatest_shift), x.bits};
    }
    case Op::Abs:
    case Op::Min:
    case Op::Max:
    case Op::Select:  // It is one of its operands, up to its sign.
      return {std::min(x.grain, y.grain), std::max(x.bits, y.bits)};
    default: return {};
  }
}

// The binade model: the least of several bounds on |d|. The result may be `spacings` spacings of floats from w.
Dyadic binade(const Node& node, const Model& model, const State& z, const Dyadic& spacings) {
  const Context& format = node.context;
  const Dyadic size = z.exact.mag();
  const Int k = size.exponent();  // 2^k <= size < 2^(k + 1), unless size is 0
  if (node.library) return shift(spacings, format.spacing(k), true);

  // A bound for |w| <= 2^i. The widest spacing there is the one just below 2^i, and its multiples are floats.
  const auto up_to = [&](Int i) {
    const Int widest = format.spacing(i - 1);
    return z.digits.grain >= widest ? Dyadic() : shift(spacings, widest, true);
  };
  Dyadic bound = up_to(size == Dyadic::two_to(k) ? k : k + 1);
  bound = std::min(bound, (z.rounded - z.exact).mag());  // d = f - w

  // If w has no more bits than a float, it is one unless it is subnormal, and the subnormals are 2^quantum apart.
  if (z.digits.bits <= format.precision) {
    const bool normal = z.exact.mig().exponent() >= format.emin();
    bound = std::min(bound, normal ? Dyadic() : up_to(format.quantum));
  }
  if (!format.nearest()) return bound;

  // The nearest float is no further from w than any float that we can name. Where |w| > 2^k, that is 2^k.
  if (k >= format.quantum) bound = std::min(bound, std::max(up_to(k), size - Dyadic::two_to(k)));
  // An operand of a sum that fits the format is such a float too, and its distance is the other operand.
  if (node.op == Op::Add || node.op == Op::Sub) {
    const State &x = model.states[node.x], &y = model.states[node.y];
    if (x.digits.fits(format)) bound = std::min(bound, y.rounded.mag());
    if (y.digits.fits(format)) bound = std::min(bound, x.rounded.mag());
  }
  return bound;
}

// The simple model: |d| <= u |w| + underflow. Since |w| <= |v| + carried, that is u |v| plus the part that is returned.
Dyadic simple(const Graph& graph, const Node& node, State& z) {
  if (node.op == Op::Neg && z.digits.fits(node.context)) return 0;
  const Dyadic underflow = shift(ulps(graph, node), node.context.quantum, true);
  z.relative = unit_roundoff(graph, node);
  z.own = z.relative * z.exact.mag() + underflow;
  return z.relative * z.carried + underflow;
}

}  // namespace

// The spacing of floats at a normal w is at most 2^(1 - precision) |w|.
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
  } else if (!format.exact() && region.simple) {
    unscaled = simple(region.graph, node, z);
  } else if (!format.exact()) {
    unscaled = z.own = binade(node, model, z, ulps(region.graph, node));
  }
  z.absolute = unscaled + z.second;
  // A reading, or a library's result, is not w rounded. It is any value of the format that is near enough.
  if (node.op == Op::Perturb || node.library) z.rounded = floats_in(z.exact + Interval::around(z.own), format);
  if (node.fused) z.rounded = hull(z.rounded, z.exact);
}

}  // namespace fpcert::checker
