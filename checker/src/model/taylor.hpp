// Taylor models of any order, whose coefficients are as long as Number's. They can show a kernel to be much nearer to
// its function than a dyadic's last place.
#pragma once

#include "model/model.hpp"

namespace fpcert::checker {

// Taylor's coefficients c_0 ... c_last of a function, at any point of x. Div stands for the reciprocal. Each recurrence
// comes from the differential equation beside it, by comparing the coefficients of its two sides.
template <class Number>
std::vector<Between<Number>> taylor_coefficients(Op op, const Between<Number>& x, Int last) {
  using I = Between<Number>;
  const I value = op == Op::Div ? 1 / x : apply({op}, x, x);
  std::vector<I> c{value};
  const auto at = [&](Int i) { return i < 0 ? I(0) : c[static_cast<Index>(i)]; };
  const auto next = [&](Int n) -> I {  // n c_n, which is the coefficient of degree n - 1 in f'
    const I first = n == 1 ? 1 : 0;
    switch (op) {
      case Op::Exp: return at(n - 1);                                               // f' = f
      case Op::Div: return -n * at(n - 1) / x;                                      // x f' = -f
      case Op::Sqrt: return (3 - 2 * n) * at(n - 1) / (2 * x);                      // 2 x f' = f
      case Op::Log: return (first - (n - 1) * at(n - 1)) / x;                       // x f' = 1
      case Op::Sin: return n == 1 ? apply({Op::Cos}, x, x) : -at(n - 2) / (n - 1);  // f'' = -f
      case Op::Cos: return n == 1 ? -apply({Op::Sin}, x, x) : -at(n - 2) / (n - 1);
      case Op::Atan:  // (1 + x^2) f' = 1
        return (first - 2 * (n - 1) * x * at(n - 1) - (n - 2) * at(n - 2)) / (1 + square(x));
      case Op::Asin:
      case Op::Acos:  // (1 - x^2) f'' = x f'
        if (n == 1) return (op == Op::Asin ? 1 : -1) / sqrt(1 - square(x));
        return ((n - 1) * (2 * n - 3) * x * at(n - 1) + (n - 2) * (n - 2) * at(n - 2)) / ((n - 1) * (1 - square(x)));
      default: {  // tan and tanh have f' = 1 +- f^2
        I sum = 0;
        for (Int i = 0; i < n; ++i) sum = sum + at(i) * at(n - 1 - i);
        return op == Op::Tan ? first + sum : first - sum;
      }
    }
  };
  for (Int n = 1; n <= last; ++n) c.push_back(next(n) / n);
  return c;
}

// A constant that holds the interval. Its lower end is cut to Number's bits, so that products stay short.
template <class Number>
Polynomial constant_holding(const Between<Number>& value) {
  const mpq_class low = rounded(value.lo.rational(), Context{Number::kBits, -kExponentRange, Rounding::ToNegative});
  Polynomial constant = Polynomial::of(low);
  constant.remainder = constant.remainder + Dyadic::of(value.hi.rational() - low, true);
  return constant;
}

// By Taylor's theorem about the middle m, f(x) = c_0 + ... + c_n (x - m)^n + c_(n+1)(t) (x - m)^(n+1), for some t
// between m and x.
template <class Number>
Enclosure<Polynomial> taylor_model(Op op, const Enclosure<Polynomial>& x, Int order, Budget& budget) {
  budget.spend(static_cast<Index>(order + 20), Number::kBits > Dyadic::kBits ? 4000 : 100);
  budget.spend(static_cast<Index>(order * order), op == Op::Tan || op == Op::Tanh ? Number::kBits : 0);
  // Any m would do. That of 1 + tiny is 1, where a logarithm is exact, and that of tiny is 0, where an exponential is.
  const bool about_zero = op == Op::Exp && x.range.mag().exponent() < -24;
  const Context short_numbers{Dyadic::kBits - 4, -kExponentRange};
  const Dyadic middle = about_zero ? 0 : rounded(half(x.range.lo + x.range.hi), short_numbers);
  const Polynomial step = x.shape + Polynomial::of(mpq_class(-middle.rational()));
  const Dyadic reach = std::min((x.range - middle).mag(), step.range().mag());  // of x - m
  const std::vector<Interval> over_range = taylor_coefficients(op, hull(x.range, middle), order + 1);
  Dyadic remainder = over_range.back().mag();
  for (Int i = 0; i <= order; ++i) remainder = remainder * reach;

  const auto c = taylor_coefficients(op, Between<Number>::of(middle.rational()), order);
  Polynomial sum;
  for (Index i = c.size(); i-- > 0;) sum = sum * step + constant_holding(c[i]);
  sum.remainder = sum.remainder + remainder;
  return {over_range[0], std::move(sum)};
}

// As value_of(), but by Taylor models.
template <class Number>
Polynomial precise_value(const Node& node, const State& z, const ByNode<Enclosure<Polynomial>>& values, Int order,
                         Budget& budget) {
  const auto through = [&](Op op, const Enclosure<Polynomial>& x) {
    return taylor_model<Number>(op, x, order, budget);
  };
  if (node.op == Op::Pi) return constant_holding(Elementary<Number>::pi());
  if (z.slope != Slope::Smooth) return value_of(node, z.slope, values, z.real);
  const Enclosure<Polynomial>& x = values[node.x];
  if (node.op == Op::Div && !values[node.y].shape.exact_constant())
    return x.shape * through(Op::Div, values[node.y]).shape;
  if (node.op == Op::Pow) {
    const Enclosure<Polynomial> logarithm = through(Op::Log, x);
    return through(Op::Exp, {values[node.y].range * logarithm.range, values[node.y].shape * logarithm.shape}).shape;
  }
  const bool has_series = node.op >= Op::Sqrt && node.op <= Op::Tanh;
  return has_series ? through(node.op, x).shape : value_of(node, z.slope, values, z.real);
}

}  // namespace fpcert::checker
