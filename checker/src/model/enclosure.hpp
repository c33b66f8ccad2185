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
  if (op == Op::Log) return {1 / x, -square(1 / x)};
  if (op == Op::Atan) return {1 / (1 + square(x)), -2 * x / square(1 + square(x))};
  if (op == Op::Asin || op == Op::Acos) {
    const Interval slope = (op == Op::Asin ? 1 : -1) / sqrt(1 - square(x));
    return {slope, x * slope * square(slope)};
  }
  const Interval z = apply({op}, x, x);
  if (op == Op::Exp) return {z, z};
  if (op == Op::Sin || op == Op::Cos) return {op == Op::Sin ? apply({Op::Cos}, x, x) : -apply({Op::Sin}, x, x), -z};
  const Int sign = op == Op::Tan ? 1 : -1;
  return {1 + sign * square(z), 2 * sign * z * (1 + sign * square(z))};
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
    return both.hi - both.lo < shift(shape.radius(), 1, true) ? of(both) : Enclosure{both, std::move(shape)};
  }

  Enclosure operator-() const { return {-range, -shape}; }
  friend Enclosure operator+(const Enclosure& a, const Enclosure& b) {
    return of(a.range + b.range, a.shape + b.shape);
  }
  friend Enclosure operator*(const Enclosure& a, const Enclosure& b) {
    return of(a.range * b.range, a.shape * b.shape);
  }
  [[nodiscard]] Enclosure one_plus_square(Int sign) const {
    return of(1 + sign * square(range), Shape::of(Interval(1)) + Shape::of(Interval(sign)) * (shape * shape));
  }

  // x^(halves / 2), for halves = -2 or 1, by Taylor's polynomial about the middle of the range. The next derivative
  // keeps its sign, so what the polynomial misses grows on either side of the middle, and the ends bound it.
  [[nodiscard]] Enclosure power(Int halves) const {
    const auto exact = [&](const Interval& x) { return halves == 1 ? sqrt(x) : 1 / x; };
    const Interval image = exact(range), middle = shift(range.lo + range.hi, -1, true);
    if constexpr (std::is_same_v<Shape, Polynomial>) {
      const bool rational = halves == -2 && shape.flat() && shape.radius().m == 0 && !shape.terms.empty();
      if (rational) return {image, Shape::of(mpq_class(1 / shape.terms.begin()->second))};
    }
    if (shape.flat()) return of(image);
    std::vector<Interval> taylor{exact(middle)};
    for (Int i = 1; i <= shape.order(); ++i) taylor.push_back(taylor.back() * (halves + 2 - 2 * i) / (2 * i * middle));
    const Shape offset = shape + Shape::of(-middle);
    Shape sum = Shape::of(taylor.back());
    Interval at_lo = taylor.back(), at_hi = taylor.back();
    for (Index i = taylor.size() - 1; i-- > 0;) {
      at_lo = at_lo * (range.lo - middle) + taylor[i];
      at_hi = at_hi * (range.hi - middle) + taylor[i];
      const Interval missed = i > 0 ? 0 : hull(0, hull(exact(range.lo) - at_lo, exact(range.hi) - at_hi));
      sum = sum * offset + Shape::of(taylor[i] + missed);
    }
    return of(image, std::move(sum));
  }
  [[nodiscard]] Enclosure reciprocal() const { return power(-2); }

  // An elementary function, by its tangent in the middle of the range and Lagrange's remainder.
  [[nodiscard]] Enclosure through(Op op) const {
    const Interval image = apply({op}, range, range), middle = shift(range.lo + range.hi, -1, true);
    if (shape.flat()) return of(image);
    const Interval bend = scaled(derivatives(op, range).second * square(range - middle), -1);
    return of(image, Shape::of(derivatives(op, middle).first) * (shape + Shape::of(-middle)) +
                         Shape::of(apply({op}, middle, middle) + bend));
  }
};

// The shape of a node's real value, which lies in `range`, from those of its operands.
template <class Shape>
Shape value_of(const Node& node, Slope slope, const std::vector<Enclosure<Shape>>& values, const Interval& range) {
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
  return slope == Slope::Smooth ? !second || node.y != kNone
                                : slope != Slope::None && second == (slope == Slope::Second);
}

// `a` times that partial derivative of node `id`, at the real values.
template <class Shape>
Enclosure<Shape> times_partial(const Enclosure<Shape>& a, const Graph& graph, Index id, Slope slope, bool second,
                               const std::vector<Enclosure<Shape>>& values) {
  const Node& node = graph[id];
  if (slope != Slope::Smooth) return slope == Slope::Negated ? -a : a;
  const Enclosure<Shape>&x = values[node.x], &y = values[node.y == kNone ? node.x : node.y], &z = values[id];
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
    case Op::Pow: return a * (z * (second ? x.through(Op::Log) : y * x.reciprocal()));
    default: {  // the angle of the point (y, x)
      const auto norm = Enclosure<Shape>::of(square(x.range) + square(y.range), x.shape * x.shape + y.shape * y.shape);
      return a * ((second ? -x : y) * norm.reciprocal());
    }
  }
}

}  // namespace fpcert::checker
