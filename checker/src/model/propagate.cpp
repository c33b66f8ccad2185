// How each operation carries its operands' errors, before it rounds.
#include "model/model.hpp"

namespace fpcert::checker {
namespace {

const State& live(const Model& model, Index id) {
  if (!model.states[id].live) throw Rejection("has an operand that the proof's splits have cut off");
  return model.states[id];
}

void follow(Slope slope, const State& operand, State& z) { z.slope = slope, z.carried = operand.error; }
void smooth(const Dyadic& carried, const Dyadic& second, State& z) {
  z.slope = Slope::Smooth, z.carried = carried, z.second = second;
}
Dyadic half(const Dyadic& x) { return shift(x, -1, true); }
bool below(const State& x, const State& y) { return !(y.real.lo < x.real.hi) && !(y.rounded.lo < x.rounded.hi); }

// Bounds the gap between the real values of the two branches, at inputs where the runs take different ones. There the
// compared difference is within its error of 0, so any multiple of it may be taken out at that price.
Dyadic jump(const Node& node, const Model& model) {
  const Enclosure<Affine> gap = model.values[node.x] + -model.values[node.y];
  const Index test = model.states[node.condition].test;
  if (test == kNone) return gap.range.mag();
  const Interval ratio = gap.shape.ratio_to(model.values[test].shape);
  const Affine rest = gap.shape + Affine::of(-ratio) * model.values[test].shape;
  return std::min(gap.range.mag(), rest.range().mag() + ratio.mag() * model.states[test].error);
}

void select(const Node& node, const Model& model, State& z) {
  const State& test = live(model, node.condition);
  const bool real_x = test.real.hi.sign() > 0, real_y = test.real.lo < 1;
  const bool float_x = test.rounded.hi.sign() > 0, float_y = test.rounded.lo < 1;
  const State &x = live(model, real_x || float_x ? node.x : node.y),
              &y = live(model, real_y || float_y ? node.y : node.x);
  z.real = hull((real_x ? x : y).real, (real_y ? y : x).real);
  z.exact = hull((float_x ? x : y).rounded, (float_y ? y : x).rounded);
  if (!real_y && !float_y) return follow(Slope::First, x, z);
  if (!real_x && !float_x) return follow(Slope::Second, y, z);
  z.carried = std::max(real_x && float_x ? x.error : 0, real_y && float_y ? y.error : 0);
  if (test.error.sign() == 0) return;
  const Dyadic gap = jump(node, model);
  if (real_x && float_y) z.carried = std::max(z.carried, std::min(y.error + gap, (y.rounded - x.real).mag()));
  if (real_y && float_x) z.carried = std::max(z.carried, std::min(x.error + gap, (x.rounded - y.real).mag()));
}

// By Taylor's theorem on the segment from the real operands to the floating-point ones, which lies in a by b.
void elementary(Op op, const State& x, const State& y, State& z) {
  const Interval a = hull(x.real, x.rounded), b = hull(y.real, y.rounded);
  z.carried = (z.exact - z.real).mag();
  if (op == Op::Atan2) {
    if (a.has_zero() && b.lo.sign() <= 0) return;  // it may cross the cut
    const Dyadic norm = (square(a) + square(b)).lo, step = x.error + y.error;
    return smooth((b.mag() * x.error + a.mag() * y.error) / norm, half(step * step / norm), z);
  }
  if (op == Op::Pow) {
    if (x.error.sign() == 0 && y.error.sign() == 0) z.carried = 0;
    if (a.lo.sign() <= 0) return;
    const Dyadic size = Elementary<Dyadic>::pow(a, b).hi, part = x.error / a.lo;
    const Dyadic step = b.mag() * part + Elementary<Dyadic>::log(a).mag() * y.error;  // of the result's logarithm
    return smooth(size * step, half(size * (step * step + part * (b.mag() * part + 2 * y.error))), z);
  }
  if (op == Op::Asin || op == Op::Acos) {
    z.carried = std::min(z.carried, 3 * root(x.error, true));  // no step e moves either by more than pi sqrt(e / 2)
    if (!(square(a).hi < 1)) return;
  }
  const auto [first, second] = derivatives(op, a);
  smooth(std::min(z.carried, first.mag() * x.error), half(second.mag() * x.error * x.error), z);
}

}  // namespace

void propagate(const Node& node, const Model& model, State& z) {
  if (node.op == Op::Select) return select(node, model, z);
  const State &x = node.x == kNone ? z : live(model, node.x), &y = node.y == kNone ? x : live(model, node.y);
  z.real = apply(node, x.real, y.real);
  z.exact = apply(node, x.rounded, y.rounded);
  switch (node.op) {
    case Op::Pi: return;
    case Op::Perturb:
    case Op::Cast: return follow(Slope::First, x, z);
    case Op::Neg: return follow(Slope::Negated, x, z);
    case Op::Abs:
      if (hull(x.real, x.rounded).lo.sign() >= 0) return follow(Slope::First, x, z);
      return follow(hull(x.real, x.rounded).hi.sign() <= 0 ? Slope::Negated : Slope::None, x, z);
    case Op::Min:
    case Op::Max:
      if (node.op == Op::Min ? below(x, y) : below(y, x)) return follow(Slope::First, x, z);
      if (node.op == Op::Min ? below(y, x) : below(x, y)) return follow(Slope::Second, y, z);
      return follow(Slope::None, x.error < y.error ? y : x, z);
    case Op::Add:
    case Op::Sub: return smooth(x.error + y.error, 0, z);
    case Op::Mul:
      return smooth(x.real.mag() * y.error + y.real.mag() * x.error + x.error * y.error, x.error * y.error, z);
    case Op::Div: {  // w - v = (e_x - v e_y) / f_y, and r = -(w - v) e_y / v_y
      const Dyadic carried = (x.error + z.real.mag() * y.error) / y.rounded.mig();
      return smooth(carried, carried * y.error / y.real.mig(), z);
    }
    case Op::Sqrt: {  // w - v = e_x / (w + v), and r = -(w - v)^2 / (2 v)
      const Dyadic sum = add(z.real.lo, z.exact.lo, false);
      z.carried = sum.sign() > 0 ? std::min(root(x.error, true), x.error / sum) : root(x.error, true);
      if (2 * z.carried < z.real.lo) smooth(z.carried, half(z.carried * z.carried / z.real.lo), z);
      return;
    }
    case Op::Negative: z.carried = x.error.sign(), z.test = node.x; return;
    case Op::When:
    case Op::Not:
    case Op::And:
      z.carried = std::max(x.error, y.error);
      z.test = x.error.sign() == 0 ? y.test : y.error.sign() == 0 || x.test == y.test ? x.test : kNone;
      return;
    default: return elementary(node.op, x, y, z);
  }
}

}  // namespace fpcert::checker
