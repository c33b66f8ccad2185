// How each operation carries its operands' errors, before it rounds. Each function bounds |w - v| and, if it gives the
// node partial derivatives, |r|, which is what those leave of w - v.
#include "model/model.hpp"

namespace fpcert::checker {
namespace {

void smooth(const Dyadic& carried, const Dyadic& second, State& z) {
  z.slope = Slope::Smooth;
  z.carried = carried;
  z.second = second;
}

// Where x has one sign in both runs, |x| is x or -x. In any case ||f_x| - |v_x|| <= |e_x|.
void absolute_value(const State& x, State& z) {
  const Interval both = hull(x.real, x.rounded);
  if (both.lo.sign() >= 0) return follow(Slope::First, x, z);
  if (both.hi.sign() <= 0) return follow(Slope::Negated, x, z);
  follow(Slope::None, x, z);
}

// Whether x <= y in both runs.
bool below(const State& x, const State& y) { return !(y.real.lo < x.real.hi) && !(y.rounded.lo < x.rounded.hi); }

// A minimum or maximum is one operand if that wins in both runs. In any case it moves no further than an operand does.
void extremum(Op op, const State& x, const State& y, State& z) {
  if (op == Op::Min ? below(x, y) : below(y, x)) return follow(Slope::First, x, z);
  if (op == Op::Min ? below(y, x) : below(x, y)) return follow(Slope::Second, y, z);
  follow(Slope::None, x.error < y.error ? y : x, z);
}

// A whole number stays as it is. Otherwise each run moves its operand by less than 1 toward the other's, or by at most
// 1/2 each, so the results are whole numbers at most |e_x| + 1 apart.
void to_whole_number(const State& x, State& z) {
  if (x.error.sign() > 0) z.carried = rounded(x.error, integers(Op::Floor)) + 1;
  if (x.error.sign() == 0 && x.digits.grain >= 0) follow(Slope::First, x, z);
}

// What intervals miss about x - y, where the operands are related.
void related_difference(const Graph& graph, const Node& node, const Model& model, State& z) {
  const State &x = model.states[node.x], &y = model.states[node.y];
  if (node.x == node.y) {
    z.real = z.exact = 0;
    return;
  }
  // x less x made whole. A cast that loses nothing may stand between.
  const bool cast = graph[node.y].op == Op::Cast && y.own.sign() == 0 && !graph[node.y].constant;
  const Index whole = cast ? graph[node.y].x : node.y;
  if (is_whole(graph[whole].op) && graph[whole].x == node.x) {
    const bool unmoved = model.states[whole].slope == Slope::First;
    z.real = meet(z.real, unmoved ? 0 : -whole_offset(graph[whole].op, x.real));
    z.exact = meet(z.exact, unmoved ? 0 : -whole_offset(graph[whole].op, x.rounded));
  }
}

// w - v = v_x e_y + v_y e_x + e_x e_y, and r is the last of these.
void product(const State& x, const State& y, State& z) {
  const Dyadic second = x.error * y.error;
  smooth(x.real.mag() * y.error + y.real.mag() * x.error + second, second, z);
}

// w - v = (e_x - v e_y) / f_y. The linear part has v_y in place of f_y, so it is (w - v) (1 + e_y / v_y).
void quotient(const State& x, const State& y, State& z) {
  const Dyadic carried = (x.error + z.real.mag() * y.error) / y.rounded.mig();
  smooth(carried, carried * y.error / y.real.mig(), z);
}

// (w - v) (w + v) = e_x, and |w - v| <= w + v, so |w - v| is at most sqrt |e_x|, and at most |e_x| / (w + v).
// The linear part is e_x / (2 v) = (w - v) + (w - v)^2 / (2 v). It is of use only if v is well above 0.
void square_root(const State& x, State& z) {
  z.carried = root(x.error, true);
  const Dyadic least_sum = add(z.real.lo, z.exact.lo, false);
  if (least_sum.sign() > 0) z.carried = std::min(z.carried, x.error / least_sum);
  if (2 * z.carried < z.real.lo) smooth(z.carried, half(z.carried * z.carried / z.real.lo), z);
}

// The next three use Taylor's theorem. Along the segment from the real operands to the floating-point ones, |w - v| is
// at most the greatest first derivative, and |r| at most half the greatest second. The segment lies in span(x) by
// span(y).
Interval span(const State& x) { return hull(x.real, x.rounded); }

void function_of_one(Op op, const State& x, State& z) {
  if (op == Op::Asin || op == Op::Acos) {
    // They are steepest at the ends, where a step e moves them by acos(1 - e) <= pi sqrt(e / 2) < 3 sqrt(e).
    z.carried = std::min(z.carried, 3 * root(x.error, true));
    if (!(square(span(x)).hi < 1)) return;
  }
  const auto [first, second] = derivatives(op, span(x));
  smooth(std::min(z.carried, first.mag() * x.error), half(second.mag() * x.error * x.error), z);
}

// With N = x^2 + y^2, atan2(x, y) has the gradient (y, -x) / N. Its second derivatives are +-2 x y / N^2 and
// (x^2 - y^2) / N^2, each at most 1 / N in magnitude.
void angle(const State& x, const State& y, State& z) {
  const bool may_cross_cut = span(x).has_zero() && span(y).lo.sign() <= 0;
  if (may_cross_cut) return;
  const Dyadic norm = (square(span(x)) + square(span(y))).lo;
  const Dyadic step = x.error + y.error;
  smooth((span(y).mag() * x.error + span(x).mag() * y.error) / norm, half(step * step / norm), z);
}

// x^y = exp(L), where L = y log x. Along the segment, with t = e_x / x, L' = y t + e_y log x and L'' = t (2 e_y - y t).
// The first derivative of x^y is x^y L', and the second is x^y (L'^2 + L'').
void general_power(const State& x, const State& y, State& z) {
  if (x.error.sign() == 0 && y.error.sign() == 0) z.carried = 0;
  if (span(x).lo.sign() <= 0) return;
  const Dyadic size = Elementary<Dyadic>::pow(span(x), span(y)).hi;
  const Dyadic t = x.error / span(x).lo;
  const Dyadic slope = span(y).mag() * t + Elementary<Dyadic>::log(span(x)).mag() * y.error;  // bounds |L'|
  const Dyadic bend = t * (span(y).mag() * t + 2 * y.error);                                  // bounds |L''|
  smooth(size * slope, half(size * (slope * slope + bend)), z);
}

void elementary(Op op, const State& x, const State& y, State& z) {
  z.carried = (z.exact - z.real).mag();  // this holds even where there are no derivatives
  if (op == Op::Atan2) return angle(x, y, z);
  if (op == Op::Pow) return general_power(x, y, z);
  function_of_one(op, x, z);
}

}  // namespace

void propagate(const Graph& graph, const Node& node, const Model& model, State& z) {
  if (node.op == Op::Invalid) throw Undefined("may be invalid");
  if (node.op == Op::Pi) {
    z.real = z.exact = Elementary<Dyadic>::pi();
    return;
  }
  if (node.op == Op::Select) return select(node, model, z);
  const State& x = live(model, node.x);
  const State& y = node.y == kNone ? x : live(model, node.y);
  const bool on_cut = node.op == Op::Atan2 && x.rounded.has_zero() && y.rounded.lo.sign() < 0;
  if (on_cut && node.two_zeros) throw Undefined("may be pi here and -pi at another call, by the sign of a zero");
  z.real = apply(node, x.real, y.real);
  z.exact = node.op == Op::Real ? z.real : apply(node, x.rounded, y.rounded);
  if (node.op == Op::Lost) {  // it is v_x in the real run, and 0 in the other
    z.exact = 0;
    z.carried = z.real.mag();
    return;
  }
  if (is_whole(node.op)) return to_whole_number(x, z);
  if (node.op == Op::Sub && graph.version >= 2) related_difference(graph, node, model, z);
  switch (node.op) {
    case Op::Perturb:
    case Op::Cast: return follow(Slope::First, x, z);
    case Op::Real: z.slope = Slope::First; return;  // it is v_x in both runs, so it carries no error
    case Op::Neg: return follow(Slope::Negated, x, z);
    case Op::Abs: return absolute_value(x, z);
    case Op::Min:
    case Op::Max: return extremum(node.op, x, y, z);
    case Op::Add:
    case Op::Sub: return smooth(x.error + y.error, 0, z);
    case Op::Mul: return product(x, y, z);
    case Op::Div: return quotient(x, y, z);
    case Op::Sqrt: return square_root(x, z);
    case Op::Negative:
    case Op::SignBit:
    case Op::When:
    case Op::Not:
    case Op::And: return condition(node, x, y, z);
    default: return elementary(node.op, x, y, z);
  }
}

}  // namespace fpcert::checker
