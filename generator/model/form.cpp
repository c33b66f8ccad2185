#include "generator/model/form.hpp"

#include "generator/model/functions.hpp"

namespace fpcert::generator {

void Forms::clear() { block_ = used_ = 0; }

template <class T>
T* Forms::allocate(std::size_t count) {
  const std::size_t bytes = count * sizeof(T);
  for (; block_ == blocks_.size() || used_ + bytes > blocks_[block_].size(); used_ = 0) {
    if (block_ < blocks_.size()) ++block_;
    if (block_ == blocks_.size())
      blocks_.emplace_back(std::max(bytes, std::size_t{16384} << std::min<std::size_t>(block_, 8)));
  }
  used_ += bytes;
  return static_cast<T*>(static_cast<void*>(blocks_[block_].data() + used_ - bytes));
}

// The form with this centre and radius whose linear part is ka times a's plus kb times b's.
// It is inlined because a long double is slow to store, and each argument of a call is stored.
[[gnu::always_inline]] inline Form Forms::combine(Real centre, Real radius, Real ka, const Form& a, Real kb,
                                                  const Form& b) {
  ka *= a.unit;
  kb *= b.unit;
  const Real size_a = std::fabs(ka) * a.norm, size_b = std::fabs(kb) * b.norm;
  if (size_b == 0) return {centre, radius, ka, a.norm, a.dense, a.sparse};
  if (size_a == 0) return {centre, radius, kb, b.norm, b.dense, b.sparse};
  if (a.dense == b.dense && a.sparse.data() == b.sparse.data())
    return {centre, radius, ka + kb, a.norm, a.dense, a.sparse};
  // A unit of 1 keeps sums of short numbers exact. Another is needed only to stay within a double's range.
  const Real size = size_a + size_b;
  const bool ordinary = size > 0x1p-300L && size < 0x1p300L;
  Form result{centre, radius, ordinary ? 1 : binade_of(size)};
  const auto in_units = [&](Real value) { return static_cast<double>(ordinary ? value : value / result.unit); };
  merge(in_units(ka), a, in_units(kb), b, in_units(size + std::fabs(result.centre)) * 0x1p-60, result);
  return result;
}

// Gives the result x times a's coefficients plus y times b's. Sparse ones up to `negligible` go into its radius.
void Forms::merge(double x, const Form& a, double y, const Form& b, double negligible, Form& result) {
  double norm = 0;
  if (a.dense != nullptr || b.dense != nullptr) {
    auto* dense = allocate<double>(dense_);
    const double *p = a.dense != nullptr ? a.dense : b.dense, *q = b.dense != nullptr ? b.dense : a.dense;
    const double kp = a.dense != nullptr ? x : 0, kq = b.dense != nullptr ? y : 0;
    for (std::size_t i = 0; i < dense_; ++i) norm += std::fabs(dense[i] = kp * p[i] + kq * q[i]);
    result.dense = dense;
  }
  if (!a.sparse.empty() || !b.sparse.empty()) {
    auto* sparse = allocate<SparseTerm>(a.sparse.size() + b.sparse.size());
    std::size_t count = 0;
    for (auto p = a.sparse.begin(), q = b.sparse.begin(); p != a.sparse.end() || q != b.sparse.end();) {
      const std::int32_t in_a = p != a.sparse.end() ? p->symbol : INT32_MAX,
                         in_b = q != b.sparse.end() ? q->symbol : INT32_MAX;
      const double value = (in_a <= in_b ? x * (p++)->coefficient : 0) + (in_b <= in_a ? y * (q++)->coefficient : 0);
      if (std::fabs(value) <= negligible) {
        result.radius += std::fabs(value) * result.unit;
        continue;
      }
      sparse[count++] = {std::min(in_a, in_b), value};
      norm += std::fabs(value);
    }
    used_ -= (a.sparse.size() + b.sparse.size() - count) * sizeof(SparseTerm);
    result.sparse = {sparse, count};
  }
  result.norm = norm;
}

Form Forms::named(const Form& form, std::size_t symbol) {
  if (form.radius == 0) return form;
  Form fresh{0, 0, form.radius, 1};
  if (symbol < dense_) {
    auto* dense = allocate<double>(dense_);
    std::fill_n(dense, dense_, 0.0);
    dense[symbol] = 1;
    fresh.dense = dense;
  } else {
    auto* term = allocate<SparseTerm>(1);
    *term = {static_cast<std::int32_t>(symbol), 1};
    fresh.sparse = {term, 1};
  }
  Form result = combine(0, 0, 1, form, 1, fresh);
  result.centre = form.centre;
  return result;
}

Form Forms::add(const Form& a, const Form& b) {
  const Real centre = a.centre + b.centre;
  return combine(centre, a.radius + b.radius + std::fabs(lost_in_sum(a.centre, b.centre, centre)), 1, a, 1, b);
}

Form Forms::multiply(const Form& a, const Form& b) {
  const Real radius = std::fabs(a.centre) * b.radius + std::fabs(b.centre) * a.radius +
                      (a.spread() + a.radius) * (b.spread() + b.radius);
  return combine(a.centre * b.centre, radius, b.centre, a, a.centre, b);
}

Real Forms::ratio(const Form& a, const Form& b) const {
  double largest = 0, other = 0;
  for (std::size_t i = 0; b.dense != nullptr && i < dense_; ++i) {
    if (std::fabs(b.dense[i]) > std::fabs(largest)) largest = b.dense[i], other = a.dense != nullptr ? a.dense[i] : 0;
  }
  for (const SparseTerm& term : b.sparse) {
    if (std::fabs(term.coefficient) <= std::fabs(largest)) continue;
    const auto same =
        std::find_if(a.sparse.begin(), a.sparse.end(), [&](const SparseTerm& t) { return t.symbol == term.symbol; });
    largest = term.coefficient, other = same != a.sparse.end() ? same->coefficient : 0;
  }
  return b.flat() ? 0 : a.unit * other / (b.unit * largest);
}

Enclosure Forms::one_plus_square(const Enclosure& x, Real sign) {
  return Enclosure::join(Interval::at(1) + sign * square(x.range),
                         multiply(x.form, x.form).times(sign).plus(Interval::at(1)));
}

// By the tangent in the middle of the range. A root or a reciprocal is furthest from it at an end.
Enclosure through(Op op, const Enclosure& x) {
  const Interval range = op == Op::Div ? reciprocal(x.range) : image(op, x.range, {});
  if (x.form.flat()) return Enclosure::of(range);
  const Real middle = x.range.middle(), half = x.range.width() / 2;
  const Form offset = x.form.plus(Interval::at(-middle));
  if (op == Op::Div || op == Op::Sqrt) {
    const Real value = op == Op::Div ? 1 / middle : std::sqrt(middle),
               slope = value / (op == Op::Div ? -middle : 2 * middle);
    const Real at_lo = (op == Op::Div ? range.hi : range.lo) + slope * half;
    const Real at_hi = (op == Op::Div ? range.lo : range.hi) - slope * half;
    return Enclosure::join(
        range, offset.times(slope).plus({std::min({value, at_lo, at_hi}), std::max({value, at_lo, at_hi})}));
  }
  const Interval bend = derivatives(op, x.range).second * Interval{0, half * half / 2}, point = Interval::at(middle);
  return Enclosure::join(range, offset.times(derivatives(op, point).first.middle()).plus(image(op, point, {}) + bend));
}

}  // namespace fpcert::generator
