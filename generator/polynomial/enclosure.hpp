// Enclosures whose shape is a polynomial (docs/certificate-format.md, section 3): the arithmetic of the two passes.
#pragma once

#include <gmpxx.h>

#include <cstddef>

#include "generator/polynomial/polynomial.hpp"
#include "generator/program/domain.hpp"

namespace fpcert::generator::polynomial {

struct Enclosure {
  Interval interval;
  Polynomial shape;
};

class Enclosures {
 public:
  using Value = Enclosure;

  Enclosures(Ring& ring, int order) : ring_(ring), order_(order) {}

  Enclosure input(std::size_t index, const Range& side, const Range& real);
  static Enclosure constant(const mpq_class& value);
  static Enclosure opaque(const Range& real);
  static Enclosure within(const Range& real, Enclosure x);

  static Enclosure negation(Enclosure x);
  static Enclosure sum(const Enclosure& x, const Enclosure& y);
  Enclosure product(const Enclosure& x, const Enclosure& y);
  Enclosure plus_square(const Enclosure& base, int sign, const Enclosure& x);  // base + sign * x^2
  Enclosure inverse(const Enclosure& x);
  Enclosure apply(Op function, const Enclosure& x);  // sqrt, or an elementary function

 private:
  static Enclosure join(const Interval& interval, Polynomial shape);
  Polynomial taylor(const Enclosure& x, bool root);

  Ring& ring_;
  int order_;
};

}  // namespace fpcert::generator::polynomial
