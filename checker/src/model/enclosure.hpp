// Enclosures of a function of the inputs on a region: an interval, and a shape (an Affine or a Polynomial) that follows
// how the function varies. From them come each node's value and its partial derivatives.
#pragma once

#include "model/affine.hpp"
#include "model/polynomial.hpp"
#include "program/graph.hpp"

namespace fpcert::checker {

// How a node's exact result depends on its operands in a region, in both runs.
enum class Slope : std::uint8_t {
  None,     // its partial derivatives are taken as 0
  First,    // it is x
  Second,   // it is y
  Negated,  // it is -x
  Smooth,   // by the operation's own derivatives
};

// The first two derivatives of an elementary function of one argument.
inline std::pair<Interval, Interval> derivatives(Op op, const Interval& x) {
  using E = Elementary<Dyadic>;
  switch (op) {
    case Op::Log: return {1 / x, -square(1 / x)};
    case Op::Atan: return {1 / (1 + square(x)), -2 * x / square(1 + square(x))};
    case Op::Sin: return {E::cos(x), -E::sin(x)};
    case Op::Cos: return {-E::sin(x), -E::cos(x)};
    case Op::Erf: return {E::erf_slope(x), -2 * x * E::erf_slope(x)};
    case Op::Exp: {
      const Interval z = E::exp(x);
      return {z, z};
    }
    case Op::Asin:
    case Op::Acos: {  // f' = +-(1 - x^2)^(-1/2), so f'' = x f'^3
      const Interval slope = (op == Op::Asin ? 1 : -1) / sqrt(1 - square(x));
      return {slope, x * slope * square(slope)};
    }
    default: {  // tan and tanh have f' = 1 +- f^2, so f'' = +-2 f f'
      const Int sign = op == Op::Tan ? 1 : -1;
      const Interval z = apply({op}, x, x);
      const Interval slope = 1 + sign * square(z);
      return {slope, 2 * sign * z * slope};
    }
  }
}

// The polynomial with these coefficients, the constant one first, at x: an interval or a shape.
template <class Value>
Value horner(const std::vector<Interval>& coefficients, const Value& x) {
  Value sum = Value::of(coefficients.back());
  for (Index i = coefficients.size() - 1; i-- > 0;) sum = sum * x + Value::of(coefficients[i]);
  return sum;
}

template <class Shape>
struct Enclosure {
  Interval range;
  Shape shape;

  static Enclosure of(const Interval& range) { return {range, Shape::of(range)}; }
  // Each part improves the other. If they have no value in common the region is empty, and anything is true.
  static Enclosure of(const Interval& range, Shape shape) {
    const Interval both = meet(range, shape.range());
    if (both.empty()) return of(range);
    const bool shape_is_useless = both.hi - both.lo < shift(shape.radius(), 1, true);
    return shape_is_useless ? of(both) : Enclosure{both, std::move(shape)};
  }

  Enclosure operator-() const { return {-range, -shape}; }
  friend Enclosure operator+(const Enclosure& a, const Enclosure& b) {
    return of(a.range + b.range, a.shape + b.shape);
  }
  friend Enclosure operator*(const Enclosure& a, const Enclosure& b) {
    return of(a.range * b.range, a.shape * b.shape);
  }
  // 1 + sign * x^2
  [[nodiscard]] Enclosure one_plus_square(Int sign) const {
    return of(1 + sign * square(range), Shape::of(Interval(1)) + Shape::of(Interval(sign)) * (shape * shape));
  }

  // f(x) = x^(halves / 2), for halves = -2 or 1, by Taylor's polynomial T about the middle m of the range.
  // The derivative of f - T is a multiple of (x - m)^order times a derivative of f, which keeps its sign. So f - T is
  // monotone on each side of m, where it is 0, and lies between 0 and its values at the two ends.
  [[nodiscard]] Enclosure power(Int halves) const {
    const auto f = [&](const Interval& x) { return halves == 1 ? sqrt(x) : 1 / x; };
    const Interval image = f(range);
    const Interval middle = half(range.lo + range.hi);
    if constexpr (std::is_same_v<Shape, Polynomial>) {
      if (halves == -2 && shape.exact_constant()) return {image, Shape::of(mpq_class(1 / shape.terms.begin()->second))};
    }
    if (shape.flat()) return of(image);
    // For x^s, each of Taylor's coefficients is the one before times (s + 1 - i) / (i m).
    std::vector<Interval> taylor{f(middle)};
    for (Int i = 1; i <= shape.order(); ++i) taylor.push_back(taylor.back() * (halves + 2 - 2 * i) / (2 * i * middle));
    const auto missed_at = [&](const Interval& end) { return f(end) - horner<Interval>(taylor, end - middle); };
    const Interval missed = hull(0, hull(missed_at(range.lo), missed_at(range.hi)));
    taylor[0] = taylor[0] + missed;
    return of(image, horner(taylor, shape + Shape::of(-middle)));
  }
  [[nodiscard]] Enclosure reciprocal() const { return power(-2); }

  // An elementary function: f(x) = f(m) + f'(m) (x - m) + f''(c) (x - m)^2 / 2, for some c between x and the middle m.
  [[nodiscard]] Enclosure through(Op op) const {
    const Interval image = apply({op}, range, range);
    const Interval middle = half(range.lo + range.hi);
    if (shape.flat()) return of(image);
    const Interval bend = scaled(derivatives(op, range).second * square(range - middle), -1);
    const Shape tangent = Shape::of(derivatives(op, middle).first) * (shape + Shape::of(-middle));
    return of(image, tangent + Shape::of(apply({op}, middle, middle) + bend));
  }
};

// The shape of a node's real value, which lies in `range`, from those of its operands.
template <class Shape>
Shape value_of(const Node& node, Slope slope, const ByNode<Enclosure<Shape>>& values, const Interval& range) {
  if (is_whole(node.op) && slope == Slope::None && !node.constant) {
    return values[node.x].shape + Shape::of(whole_offset(node.op, values[node.x].range));
  }
  if (slope == Slope::None || node.op == Op::Atan2) return Shape::of(range);
  if (slope == Slope::Second) return values[node.y].shape;
  const Enclosure<Shape>& x = values[node.x];
  if (slope != Slope::Smooth) return slope == Slope::First ? x.shape : -x.shape;
  switch (node.op) {
    case Op::Add: return x.shape + values[node.y].shape;
    case Op::Sub: return x.shape + -values[node.y].shape;
    case Op::Mul: return x.shape * values[node.y].shape;
    case Op::Div: return x.shape * values[node.y].reciprocal().shape;
    case Op::Sqrt: return x.power(1).shape;
    case Op::Pow: return (values[node.y] * x.through(Op::Log)).through(Op::Exp).shape;
    default: return x.through(node.op).shape;
  }
}

// Whether a node has a partial derivative with respect to its x (or, if `second`, its y) that is not taken as 0.
inline bool has_partial(const Node& node, Slope slope, bool second) {
  if (slope == Slope::None) return false;
  if (slope == Slope::Smooth) return !second || node.y != kNone;
  return second == (slope == Slope::Second);
}

// `a` times that partial derivative of node `id`, at the real values.
template <class Shape>
Enclosure<Shape> times_partial(const Enclosure<Shape>& a, const Graph& graph, Index id, Slope slope, bool second,
                               const ByNode<Enclosure<Shape>>& values) {
  const Node& node = graph[id];
  if (slope != Slope::Smooth) return slope == Slope::Negated ? -a : a;
  const Enclosure<Shape>& x = values[node.x];
  const Enclosure<Shape>& y = values[node.y == kNone ? node.x : node.y];
  const Enclosure<Shape>& z = values[id];
  switch (node.op) {
    case Op::Add: return a;
    case Op::Sub: return second ? -a : a;
    case Op::Mul: return a * (second ? x : y);
    case Op::Div: return a * (second ? -(z * y.reciprocal()) : y.reciprocal());
    case Op::Sqrt: return a * (z + z).reciprocal();
    case Op::Exp: return a * z;
    case Op::Log: return a * x.reciprocal();
    case Op::Sin: return a * x.through(Op::Cos);
    case Op::Cos: return a * -x.through(Op::Sin);
    case Op::Tan: return a * z.one_plus_square(1);
    case Op::Tanh: return a * z.one_plus_square(-1);
    case Op::Atan: return a * x.one_plus_square(1).reciprocal();
    case Op::Asin: return a * x.one_plus_square(-1).power(1).reciprocal();
    case Op::Acos: return a * -x.one_plus_square(-1).power(1).reciprocal();
    case Op::Erf: return a * Enclosure<Shape>::of(Elementary<Dyadic>::erf_slope(x.range));
    case Op::Pow: return a * (z * (second ? x.through(Op::Log) : y * x.reciprocal()));
    default: {  // atan2(x, y) has the gradient (y, -x) / (x^2 + y^2)
      const auto norm = Enclosure<Shape>::of(square(x.range) + square(y.range), x.shape * x.shape + y.shape * y.shape);
      return a * ((second ? -x : y) * norm.reciprocal());
    }
  }
}

}  // namespace fpcert::checker
