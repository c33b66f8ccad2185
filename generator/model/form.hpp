// Affine forms, and enclosures made of an interval and a form, as the search estimates them.
//
// Forms are immutable and share their coefficients, so scaling one is free. The first symbols, those of the inputs,
// are dense and contiguous; the others are sparse.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "generator/model/functions.hpp"
#include "generator/numbers/elementary.hpp"

namespace fpcert::generator {

struct SparseTerm {
  std::int32_t symbol;
  double coefficient;
};

// centre + unit * (the sum of coefficient * symbol) +- radius
template <class N>
struct Form {
  N centre = 0, radius = 0, unit = 0;
  double norm = 0;  // the sum of the coefficients' magnitudes
  const double* dense = nullptr;
  std::span<const SparseTerm> sparse = {};

  static Form of(const IntervalOf<N>& range) { return {range.middle(), range.hi / 2 - range.lo / 2}; }
  [[nodiscard]] bool flat() const { return norm == 0 || unit == 0; }
  [[nodiscard]] N spread() const { return fabs(unit) * norm; }
  [[nodiscard]] IntervalOf<N> range() const {
    return IntervalOf<N>::at(centre) + IntervalOf<N>::around(spread() + radius);
  }
  // Whether its numbers are so short that they were probably not rounded, at this scale.
  [[nodiscard]] bool looks_exact(N scale) const {
    return is_short(centre, scale) && is_short(spread() + radius, 256 * scale);
  }
  // Whether the radius alone is as wide as the range, to within our own rounding.
  [[nodiscard]] bool outgrows(const IntervalOf<N>& range) const {
    return range.width() - 2 * radius <= 0x1p-48 * (spread() + radius);
  }
  [[nodiscard]] Form times(N k) const { return {centre * k, radius * fabs(k), unit * k, norm, dense, sparse}; }
  [[nodiscard]] Form plus(const IntervalOf<N>& range) const {
    Form sum = *this;
    sum.centre += range.middle();
    sum.radius += range.hi / 2 - range.lo / 2;
    return sum;
  }
};

template <class N>
struct Enclosure {
  IntervalOf<N> range;
  Form<N> form;

  static Enclosure of(const IntervalOf<N>& range) { return {range, Form<N>::of(range)}; }
  // Each part improves the other.
  static Enclosure join(const IntervalOf<N>& range, const Form<N>& form) {
    const N size = form.spread() + form.radius;
    const IntervalOf<N> both = meet(range, {form.centre - size, form.centre + size});
    if (!(both.lo <= both.hi)) return of(range);
    return form.outgrows(both) ? of(both) : Enclosure{both, form};
  }
  Enclosure operator-() const { return {-range, form.times(-1)}; }
};

// The arithmetic of forms, and the memory that their coefficients live in until clear().
template <class N>
class Forms {
 public:
  explicit Forms(std::size_t dense) : dense_(dense) {}
  void clear();
  [[nodiscard]] std::size_t dense() const { return dense_; }
  [[nodiscard]] std::size_t size(const Form<N>& form) const {
    return (form.dense != nullptr ? dense_ : 0) + form.sparse.size();
  }

  // With its radius as the coefficient of a symbol that is greater than any it has.
  Form<N> named(const Form<N>& form, std::size_t symbol);
  Form<N> add(const Form<N>& a, const Form<N>& b);
  Form<N> multiply(const Form<N>& a, const Form<N>& b);
  // a's coefficient over b's, where b's is largest.
  [[nodiscard]] N ratio(const Form<N>& a, const Form<N>& b) const;

  Enclosure<N> add(const Enclosure<N>& a, const Enclosure<N>& b) {
    return Enclosure<N>::join(a.range + b.range, add(a.form, b.form));
  }
  Enclosure<N> multiply(const Enclosure<N>& a, const Enclosure<N>& b) {
    return Enclosure<N>::join(a.range * b.range, multiply(a.form, b.form));
  }
  Enclosure<N> one_plus_square(const Enclosure<N>& x, N sign);

 private:
  [[nodiscard]] std::size_t padded() const { return dense_ + dense_ % 2; }
  Form<N> combine(N centre, N radius, N ka, const Form<N>& a, N kb, const Form<N>& b);
  void merge(double x, const Form<N>& a, double y, const Form<N>& b, double negligible, Form<N>& result);
  template <class T>
  T* allocate(std::size_t count);

  std::size_t dense_;
  std::vector<std::vector<std::byte>> blocks_;
  std::size_t block_ = 0, used_ = 0;
};

template <class N>
void Forms<N>::clear() {
  block_ = used_ = 0;
}

template <class N>
template <class T>
T* Forms<N>::allocate(std::size_t count) {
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
template <class N>
inline Form<N> Forms<N>::combine(N centre, N radius, N ka, const Form<N>& a, N kb, const Form<N>& b) {
  ka *= a.unit;
  kb *= b.unit;
  const N size_a = fabs(ka) * a.norm, size_b = fabs(kb) * b.norm;
  if (size_b == 0) return {centre, radius, ka, a.norm, a.dense, a.sparse};
  if (size_a == 0) return {centre, radius, kb, b.norm, b.dense, b.sparse};
  if (a.dense == b.dense && a.sparse.data() == b.sparse.data())
    return {centre, radius, ka + kb, a.norm, a.dense, a.sparse};
  // A unit of 1 keeps sums of short numbers exact. Another is needed only to stay within a double's range.
  const N size = size_a + size_b;
  const bool ordinary = size > 0x1p-300 && size < 0x1p300;
  Form<N> result{centre, radius, ordinary ? 1 : binade_of(size)};
  const auto in_units = [&](N value) { return static_cast<double>(ordinary ? value : value / result.unit); };
  merge(in_units(ka), a, in_units(kb), b, in_units(size + fabs(result.centre)) * 0x1p-60, result);
  return result;
}

// Gives the result x times a's coefficients plus y times b's. Sparse ones up to `negligible` go into its radius.
template <class N>
void Forms<N>::merge(double x, const Form<N>& a, double y, const Form<N>& b, double negligible, Form<N>& result) {
  double norm = 0;
  if (a.dense != nullptr || b.dense != nullptr) {
    auto* dense = allocate<double>(padded());
    const double *p = a.dense != nullptr ? a.dense : b.dense, *q = b.dense != nullptr ? b.dense : a.dense;
    const double kp = a.dense != nullptr ? x : 0, kq = b.dense != nullptr ? y : 0;
    // Two at a time and with two sums, which the compiler turns into vector instructions.
    std::array<double, 2> norms{};
    for (std::size_t i = 0; i < padded(); i += 2) {
      const std::array pair{kp * p[i] + kq * q[i], kp * p[i + 1] + kq * q[i + 1]};
      for (std::size_t k = 0; k < 2; ++k) norms[k] += fabs(dense[i + k] = pair[k]);
    }
    norm = norms[0] + norms[1];
    result.dense = dense;
  }
  if (!a.sparse.empty() || !b.sparse.empty()) {
    auto* sparse = allocate<SparseTerm>(a.sparse.size() + b.sparse.size());
    std::size_t count = 0;
    for (auto p = a.sparse.begin(), q = b.sparse.begin(); p != a.sparse.end() || q != b.sparse.end();) {
      const std::int32_t in_a = p != a.sparse.end() ? p->symbol : INT32_MAX,
                         in_b = q != b.sparse.end() ? q->symbol : INT32_MAX;
      const double value = (in_a <= in_b ? x * (p++)->coefficient : 0) + (in_b <= in_a ? y * (q++)->coefficient : 0);
      if (fabs(value) <= negligible) {
        result.radius += fabs(value) * result.unit;
        continue;
      }
      sparse[count++] = {std::min(in_a, in_b), value};
      norm += fabs(value);
    }
    used_ -= (a.sparse.size() + b.sparse.size() - count) * sizeof(SparseTerm);
    result.sparse = {sparse, count};
  }
  result.norm = norm;
}

template <class N>
Form<N> Forms<N>::named(const Form<N>& form, std::size_t symbol) {
  if (form.radius == 0) return form;
  Form<N> fresh{0, 0, form.radius, 1};
  if (symbol < dense_) {
    auto* dense = allocate<double>(padded());
    std::fill_n(dense, padded(), 0.0);
    dense[symbol] = 1;
    fresh.dense = dense;
  } else {
    auto* term = allocate<SparseTerm>(1);
    *term = {static_cast<std::int32_t>(symbol), 1};
    fresh.sparse = {term, 1};
  }
  Form<N> result = combine(0, 0, 1, form, 1, fresh);
  result.centre = form.centre;
  return result;
}

template <class N>
Form<N> Forms<N>::add(const Form<N>& a, const Form<N>& b) {
  const N centre = a.centre + b.centre;
  return combine(centre, a.radius + b.radius + fabs(lost_in_sum(a.centre, b.centre, centre)), 1, a, 1, b);
}

template <class N>
Form<N> Forms<N>::multiply(const Form<N>& a, const Form<N>& b) {
  const N radius =
      fabs(a.centre) * b.radius + fabs(b.centre) * a.radius + (a.spread() + a.radius) * (b.spread() + b.radius);
  return combine(a.centre * b.centre, radius, b.centre, a, a.centre, b);
}

template <class N>
N Forms<N>::ratio(const Form<N>& a, const Form<N>& b) const {
  double largest = 0, other = 0;
  for (std::size_t i = 0; b.dense != nullptr && i < dense_; ++i) {
    if (fabs(b.dense[i]) > fabs(largest)) largest = b.dense[i], other = a.dense != nullptr ? a.dense[i] : 0;
  }
  for (const SparseTerm& term : b.sparse) {
    if (fabs(term.coefficient) <= fabs(largest)) continue;
    const auto same =
        std::find_if(a.sparse.begin(), a.sparse.end(), [&](const SparseTerm& t) { return t.symbol == term.symbol; });
    largest = term.coefficient, other = same != a.sparse.end() ? same->coefficient : 0;
  }
  return b.flat() ? 0 : a.unit * other / (b.unit * largest);
}

template <class N>
Enclosure<N> Forms<N>::one_plus_square(const Enclosure<N>& x, N sign) {
  return Enclosure<N>::join(IntervalOf<N>::at(1) + sign * square(x.range),
                            multiply(x.form, x.form).times(sign).plus(IntervalOf<N>::at(1)));
}

// A function of one argument, where Div stands for the reciprocal.
// By the tangent in the middle of the range. A root or a reciprocal is furthest from it at an end.
template <class N>
Enclosure<N> through(Op op, const Enclosure<N>& x) {
  const IntervalOf<N> range = op == Op::Div ? reciprocal(x.range) : image(op, x.range);
  if (x.form.flat()) return Enclosure<N>::of(range);
  const N middle = x.range.middle(), half = x.range.width() / 2;
  const Form<N> offset = x.form.plus(IntervalOf<N>::at(-middle));
  if (op == Op::Div || op == Op::Sqrt) {
    const N value = op == Op::Div ? 1 / middle : sqrt(middle), slope = value / (op == Op::Div ? -middle : 2 * middle);
    const N at_lo = (op == Op::Div ? range.hi : range.lo) + slope * half;
    const N at_hi = (op == Op::Div ? range.lo : range.hi) - slope * half;
    return Enclosure<N>::join(
        range, offset.times(slope).plus({std::min({value, at_lo, at_hi}), std::max({value, at_lo, at_hi})}));
  }
  const IntervalOf<N> second = op == Op::Exp                    ? range
                               : op == Op::Sin || op == Op::Cos ? -range
                                                                : derivatives(op, x.range).second;
  const IntervalOf<N> bend = second * IntervalOf<N>{0, half * half / 2}, point = IntervalOf<N>::at(middle);
  const IntervalOf<N> value = image(op, point);
  const N slope = op == Op::Exp   ? value.middle()
                  : op == Op::Sin ? elementary_value(Op::Cos, middle)
                  : op == Op::Cos ? -elementary_value(Op::Sin, middle)
                                  : derivatives(op, point).first.middle();
  return Enclosure<N>::join(range, offset.times(slope).plus(value + bend));
}

}  // namespace fpcert::generator
