// Sums, products and functions of polynomial enclosures.
#include "generator/polynomial/enclosure.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace fpcert::generator::polynomial {
namespace {

Interval interval_of(const Range& range) { return {Real(range.lo), Real(range.hi)}; }

Enclosure from_interval(const Interval& interval) {
  Enclosure result{interval, Polynomial(interval)};
  result.shape.shorten();
  return result;
}

}  // namespace

Enclosure Enclosures::join(const Interval& interval, Polynomial shape) {
  shape.shorten();
  Interval common = shape.range();
  if (common.lo < interval.lo) common.lo = interval.lo;
  if (common.hi > interval.hi) common.hi = interval.hi;
  if (common.lo > common.hi) {
    // These intervals are not rounded outward, so two that only touch in the checker can miss each other here.
    if (common.lo - common.hi > (shape.mag() >> 48)) return from_interval(interval);
    common.lo = common.hi;
  }
  if (shape.radius != 0) {
    // In a tie the shape stays, which gives the greater bound.
    const Real gain = 2 * shape.radius - (common.hi - common.lo), noise = shape.radius >> 40;
    if (gain > noise) return from_interval(common);
  }
  return {std::move(common), std::move(shape)};
}

Enclosure Enclosures::input(std::size_t index, const Range& side, const Range& real) {
  return {interval_of(real), ring_.line((side.lo + side.hi) / 2, (side.hi - side.lo) / 2, index)};
}

Enclosure Enclosures::constant(const mpq_class& value) { return {point(Real(value)), Polynomial(value)}; }

Enclosure Enclosures::opaque(const Range& real) { return from_interval(interval_of(real)); }

Enclosure Enclosures::within(const Range& real, Enclosure x) { return join(interval_of(real), std::move(x.shape)); }

Enclosure Enclosures::negation(Enclosure x) { return {-x.interval, -std::move(x.shape)}; }

Enclosure Enclosures::sum(const Enclosure& x, const Enclosure& y) {
  return join(x.interval + y.interval, x.shape + y.shape);
}

Enclosure Enclosures::product(const Enclosure& x, const Enclosure& y) {
  return join(x.interval * y.interval, ring_.product(x.shape, y.shape, order_));
}

Enclosure Enclosures::plus_square(const Enclosure& base, int sign, const Enclosure& x) {
  return join(base.interval + point(sign) * square(x.interval),
              base.shape + mpq_class(sign) * ring_.product(x.shape, x.shape, order_));
}

// Taylor's polynomial of 1/x or of sqrt(x) about the middle of x, and its remainder at the two ends.
Polynomial Enclosures::taylor(const Enclosure& x, bool root) {
  if (root && x.interval.lo <= 0) throw Undefined{};
  const auto power = [root](const Real& at) { return root ? Real(sqrt(at)) : Real(1 / at); };
  const Real middle = x.interval.middle();
  std::vector<Real> coefficients{power(middle)};
  for (int i = 1; i <= order_; ++i) {
    Real next = coefficients.back() * ((root ? 3 : 0) - 2 * i) / (2 * i * middle);
    coefficients.push_back(std::move(next));
  }
  Interval remainder;
  for (const Real* end : {&x.interval.lo, &x.interval.hi}) {
    Real value;
    for (std::size_t i = coefficients.size(); i-- > 0;) value = value * (*end - middle) + coefficients[i];
    value = power(*end) - value;
    remainder = {std::min(remainder.lo, value), std::max(remainder.hi, value)};
  }
  const Polynomial offset = x.shape + Polynomial(mpq_class(-middle));
  Polynomial result;
  for (std::size_t i = coefficients.size(); i-- > 0;) {
    const Interval coefficient = point(coefficients[i]);
    result = ring_.product(result, offset, order_) + Polynomial(i == 0 ? coefficient + remainder : coefficient);
    result.shorten();
  }
  return result;
}

Enclosure Enclosures::inverse(const Enclosure& x) {
  const Interval interval = reciprocal(x.interval);
  if (!x.shape.is_constant()) return join(interval, taylor(x, false));
  if (x.shape.radius != 0 || x.shape.entries.empty()) return from_interval(interval);
  return {interval, Polynomial(mpq_class(1 / x.shape.constant_term()))};
}

Enclosure Enclosures::apply(Op function, const Enclosure& x) {
  const Interval interval = image(function, x.interval);
  if (x.shape.is_constant()) return from_interval(interval);
  if (function == Op::Sqrt) return join(interval, taylor(x, true));
  const Interval middle = point(x.interval.middle());
  const Polynomial slope(derivatives(function, middle).first);
  const Interval bend = derivatives(function, x.interval).second * square(x.interval + -middle) * point(0.5);
  const Polynomial offset = x.shape + Polynomial(mpq_class(-middle.lo));
  return join(interval, ring_.product(slope, offset, order_) + Polynomial(image(function, middle) + bend));
}

}  // namespace fpcert::generator::polynomial
