// Affine forms, and enclosures made of an interval and a form, as the search estimates them.
//
// Forms are immutable and share their coefficients, so scaling one is free. The first symbols, those of the inputs,
// are dense and contiguous; the others are sparse.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "generator/model/real.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::generator {

struct SparseTerm {
  std::int32_t symbol;
  double coefficient;
};

// centre + unit * (the sum of coefficient * symbol) +- radius
struct Form {
  Real centre = 0, radius = 0, unit = 0;
  double norm = 0;  // the sum of the coefficients' magnitudes
  const double* dense = nullptr;
  std::span<const SparseTerm> sparse = {};

  static Form of(const Interval& range) { return {range.middle(), range.hi / 2 - range.lo / 2}; }
  [[nodiscard]] bool flat() const { return norm == 0 || unit == 0; }
  [[nodiscard]] Real spread() const { return std::fabs(unit) * norm; }
  [[nodiscard]] Interval range() const { return Interval::at(centre) + Interval::around(spread() + radius); }
  // Whether its numbers are so short that they were probably not rounded, at this scale.
  [[nodiscard]] bool looks_exact(Real scale) const {
    return is_short(centre, scale) && is_short(spread() + radius, 256 * scale);
  }
  // Whether the radius alone is as wide as the range, to within our own rounding.
  [[nodiscard]] bool outgrows(const Interval& range) const {
    return range.width() - 2 * radius <= 0x1p-48L * (spread() + radius);
  }
  [[nodiscard]] Form times(Real k) const { return {centre * k, radius * std::fabs(k), unit * k, norm, dense, sparse}; }
  [[nodiscard]] Form plus(const Interval& range) const {
    Form sum = *this;
    sum.centre += range.middle();
    sum.radius += range.hi / 2 - range.lo / 2;
    return sum;
  }
};

struct Enclosure {
  Interval range;
  Form form;

  static Enclosure of(const Interval& range) { return {range, Form::of(range)}; }
  // Each part improves the other.
  static Enclosure join(const Interval& range, const Form& form) {
    const Real size = form.spread() + form.radius;
    const Interval both = meet(range, {form.centre - size, form.centre + size});
    if (!(both.lo <= both.hi)) return of(range);
    return form.outgrows(both) ? of(both) : Enclosure{both, form};
  }
  Enclosure operator-() const { return {-range, form.times(-1)}; }
};

// The arithmetic of forms, and the memory that their coefficients live in until clear().
class Forms {
 public:
  explicit Forms(std::size_t dense) : dense_(dense) {}
  void clear();
  [[nodiscard]] std::size_t dense() const { return dense_; }
  [[nodiscard]] std::size_t size(const Form& form) const {
    return (form.dense != nullptr ? dense_ : 0) + form.sparse.size();
  }

  // With its radius as the coefficient of a symbol that is greater than any it has.
  Form named(const Form& form, std::size_t symbol);
  Form add(const Form& a, const Form& b);
  Form multiply(const Form& a, const Form& b);
  // a's coefficient over b's, where b's is largest.
  [[nodiscard]] Real ratio(const Form& a, const Form& b) const;

  Enclosure add(const Enclosure& a, const Enclosure& b) {
    return Enclosure::join(a.range + b.range, add(a.form, b.form));
  }
  Enclosure multiply(const Enclosure& a, const Enclosure& b) {
    return Enclosure::join(a.range * b.range, multiply(a.form, b.form));
  }
  Enclosure one_plus_square(const Enclosure& x, Real sign);

 private:
  Form combine(Real centre, Real radius, Real ka, const Form& a, Real kb, const Form& b);
  void merge(double x, const Form& a, double y, const Form& b, double negligible, Form& result);
  template <class T>
  T* allocate(std::size_t count);

  std::size_t dense_;
  std::vector<std::vector<std::byte>> blocks_;
  std::size_t block_ = 0, used_ = 0;
};

// A function of one argument: Div stands for the reciprocal.
Enclosure through(Op op, const Enclosure& x);

}  // namespace fpcert::generator
