// The arithmetic of sizes: what the two passes would build and cost, found from degrees alone.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <vector>

#include "generator/program/domain.hpp"

namespace fpcert::generator::polynomial {

// Upper bounds on one polynomial.
struct Extent {
  std::vector<int> degrees;  // by input; those past the end are 0
  int degree = 0;            // total
  double terms = 1;
  double bits = 0;      // in the common denominator, or in a numerator over it
  bool series = false;  // it comes from a function that no polynomial equals

  // Makes room for `other` as well.
  void cover(const Extent& other);
};

// The number of monomials of at most that degree.
double monomial_count(double variables, int degree);

class Extents {
 public:
  using Value = Extent;

  // With the order kUntruncated, a series counts as a constant, so degrees are those of the program's polynomial parts.
  explicit Extents(int order) : order_(order) {}

  // Steps that the same operations on enclosures would take, here or in the checker.
  [[nodiscard]] double cost() const { return cost_; }

  Extent input(std::size_t index, const Range& side, const Range& real);
  static Extent constant(const mpq_class& value);
  static Extent opaque(const Range& real);
  Extent within(const Range& /*real*/, Extent x);

  static Extent negation(Extent x) { return x; }
  Extent sum(const Extent& x, const Extent& y);
  Extent product(const Extent& x, const Extent& y);
  Extent plus_square(const Extent& base, int /*sign*/, const Extent& x) { return sum(base, product(x, x)); }
  Extent inverse(const Extent& x);
  Extent apply(Op function, const Extent& x);

 private:
  Extent finish(Extent x);

  int order_;
  double cost_ = 0;
};

}  // namespace fpcert::generator::polynomial
