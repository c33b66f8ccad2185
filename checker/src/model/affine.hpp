// Affine forms: a centre, plus multiples of symbols that range over [-1, 1], plus at most a radius either way.
// The numbers of one form are whole multiples of one power of two, about 2^-60 of their total, so the arithmetic is on
// machine integers. Whatever falls off that grid goes into the radius.
#pragma once

#include <vector>

#include "number/interval.hpp"

namespace fpcert::checker {

class Affine {
 public:
  static Affine of(const Interval& range);
  static Affine of(const mpq_class& exact) { return of(Interval::of(exact)); }
  static Int order() { return 1; }
  [[nodiscard]] Index size() const { return terms_.size(); }
  [[nodiscard]] bool flat() const { return terms_.empty(); }
  [[nodiscard]] Dyadic radius() const { return {radius_, grid_, true}; }
  [[nodiscard]] Interval range() const {
    return {{centre_ - spread_ - radius_, grid_, false}, {centre_ + spread_ + radius_, grid_, true}};
  }
  // Makes the radius the coefficient of a symbol, which must be greater than any used before.
  void name(Index symbol);
  // This form's coefficient over the other's, at the first symbol where the other's is largest; 0 if there is none.
  [[nodiscard]] Dyadic ratio_to(const Affine& other) const;

  Affine operator-() const;
  friend Affine operator+(const Affine& a, const Affine& b);
  friend Affine operator*(const Affine& a, const Affine& b);

 private:
  struct Term {
    Index symbol;
    Int coefficient;
  };
  [[nodiscard]] Int total() const { return std::abs(centre_) + spread_ + radius_; }
  [[nodiscard]] Int top() const { return grid_ + bit_length(Wide{total()}); }
  Int cut(Wide value, Int places);
  void merge(const Affine& a, const Affine& b, auto coefficient);

  Int grid_ = 0, centre_ = 0, radius_ = 0;
  Int spread_ = 0;           // the sum of the coefficients' magnitudes; total() stays under 2^62
  std::vector<Term> terms_;  // by symbol, none of them 0
};

}  // namespace fpcert::checker
