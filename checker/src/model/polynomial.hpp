// Polynomials with exact rational coefficients, in variables that range over [-1, 1], plus at most a radius either way.
// A product's terms above a stated order, and the tails of very long coefficients, go into the radius.
#pragma once

#include <map>
#include <string>

#include "number/interval.hpp"

namespace fpcert::checker {

using Monomial = std::u32string;  // its variables in order, each as often as its power

struct Polynomial {
  std::map<Monomial, mpq_class> terms;  // none of them 0
  Dyadic remainder;
  Int most = 0;              // the order; constants have none of their own
  Budget* budget = nullptr;  // likewise

  static Polynomial of(const mpq_class& exact);
  static Polynomial of(const Interval& range);
  // centre + slope * variable
  static Polynomial line(const mpq_class& centre, const mpq_class& slope, Index variable, Int order, Budget& budget);

  [[nodiscard]] Int order() const { return most; }
  [[nodiscard]] bool flat() const { return terms.empty() || terms.rbegin()->first.empty(); }
  [[nodiscard]] Dyadic radius() const { return remainder; }
  [[nodiscard]] Interval range() const;
  [[nodiscard]] Index size() const;  // in limbs, which is what arithmetic costs

  void add(const Monomial& monomial, const mpq_class& coefficient);
  Polynomial& operator+=(const Polynomial& other);
  Polynomial operator-() const { return of(mpq_class(-1)) * *this; }
  friend Polynomial operator+(Polynomial a, const Polynomial& b) { return a += b, a; }
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b);
};

}  // namespace fpcert::checker
