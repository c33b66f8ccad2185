// Intervals of wide floating-point numbers, which no format can overflow. They follow the checker's intervals to about
// 1e-18 but do not round outward: the rules add one margin at the end.
#pragma once

#include <gmpxx.h>

#include <cstdint>

#include "generator/program/graph.hpp"

namespace fpcert::generator::polynomial {

using Real = mpf_class;

// The k for which 2^k <= |value| < 2^(k+1). The value is not 0.
std::int64_t exponent_of(const Real& value);

// value * 2^shift, as a double.
double scaled_double(const Real& value, std::int64_t shift);

// Thrown where an enclosure is too wide for an operation to be defined on it.
struct Undefined {};

struct Interval {
  Real lo, hi;

  [[nodiscard]] Real mag() const { return -lo > hi ? Real(-lo) : hi; }
  [[nodiscard]] Real middle() const { return (lo + hi) / 2; }
};

inline Interval point(const Real& value) { return {value, value}; }
inline Interval operator-(const Interval& a) { return {-a.hi, -a.lo}; }
inline Interval operator+(const Interval& a, const Interval& b) { return {a.lo + b.lo, a.hi + b.hi}; }
Interval operator*(const Interval& a, const Interval& b);
Interval square(const Interval& a);
Interval reciprocal(const Interval& a);

// For sqrt and the elementary functions of one argument.
Interval image(Op function, const Interval& a);

// For the elementary functions of one argument: the intervals of their first and second derivatives.
struct Derivatives {
  Interval first, second;
};
Derivatives derivatives(Op function, const Interval& a);

}  // namespace fpcert::generator::polynomial
