// Bounds on the degrees and lengths of sums, products and series, and the cost of computing them.
#include "generator/polynomial/extent.hpp"

#include <algorithm>
#include <utility>

#include "generator/polynomial/polynomial.hpp"

namespace fpcert::generator::polynomial {
namespace {

constexpr int kDegreeCap = 1 << 20;  // keeps repeated squaring from overflowing
constexpr int kHighestOrder = 100;   // over the degree limit, so a longer series is refused anyway
constexpr double kCountCap = 1e100;
constexpr double kOperationCost = 100, kTermCost = 10, kPairCost = 4, kFunctionCost = 4000;

constexpr double kDyadicBits = 64, kMostBits = 8192;
constexpr double kBitsPerCost = 400;  // coefficients this much longer cost as much again

double bits(const mpq_class& value) {
  return static_cast<double>(
      std::max(mpz_sizeinbase(value.get_num_mpz_t(), 2), mpz_sizeinbase(value.get_den_mpz_t(), 2)) - 1);
}

}  // namespace

void Extent::cover(const Extent& other) {
  degrees.resize(std::max(degrees.size(), other.degrees.size()));
  for (std::size_t i = 0; i < other.degrees.size(); ++i) degrees[i] = std::max(degrees[i], other.degrees[i]);
  degree = std::max(degree, other.degree);
  terms += other.terms;
  bits = std::max(bits, other.bits);
  series = series || other.series;
}

double monomial_count(double variables, int degree) {
  const double few = std::min<double>(variables, degree), many = std::max<double>(variables, degree);
  double count = 1;
  for (int i = 1; i <= few && count < kCountCap; ++i) count = count * (many + i) / i;
  return count;
}

Extent Extents::finish(Extent x) {
  x.degree = std::min({x.degree, order_, kDegreeCap});
  double variables = 0, grid = 1;
  for (int& degree : x.degrees) {
    degree = std::min(degree, x.degree);
    if (degree > 0) ++variables;
    grid = std::min(grid * (degree + 1), kCountCap);
  }
  x.terms = std::min({x.terms, grid, monomial_count(variables, x.degree)});
  x.bits = std::min(x.bits, kMostBits);
  cost_ += kOperationCost + kTermCost * x.terms * (1 + x.bits / kBitsPerCost);
  return x;
}

Extent Extents::input(std::size_t index, const Range& side, const Range& /*real*/) {
  if (side.lo == side.hi) return constant(side.lo);
  Extent result{std::vector<int>(index + 1), 1, 2, 1 + std::max(bits(side.lo), bits(side.hi))};
  result.degrees.back() = 1;
  return finish(std::move(result));
}

Extent Extents::constant(const mpq_class& value) { return {{}, 0, 1, bits(value)}; }

Extent Extents::opaque(const Range& /*real*/) { return {{}, 0, 1, kDyadicBits}; }

Extent Extents::within(const Range& /*real*/, Extent x) {
  cost_ += kOperationCost;
  return x;
}

Extent Extents::sum(const Extent& x, const Extent& y) {
  Extent result = x;
  result.cover(y);
  return finish(std::move(result));
}

Extent Extents::product(const Extent& x, const Extent& y) {
  Extent result{x.degrees, x.degree + y.degree, x.terms * y.terms, x.bits + y.bits, x.series || y.series};
  result.degrees.resize(std::max(x.degrees.size(), y.degrees.size()));
  for (std::size_t i = 0; i < y.degrees.size(); ++i) result.degrees[i] += y.degrees[i];
  cost_ += kPairCost * result.terms * (1 + std::min(result.bits, kMostBits) / kBitsPerCost);
  return finish(std::move(result));
}

Extent Extents::inverse(const Extent& x) {
  if (x.degree == 0) return x;
  const Extent coefficient = opaque({}), offset = sum(x, coefficient);
  Extent result = coefficient;
  for (int i = 0; order_ != kUntruncated && i < std::min(order_, kHighestOrder); ++i)
    result = sum(product(result, offset), coefficient);
  result.series = true;
  return result;
}

Extent Extents::apply(Op function, const Extent& x) {
  if (function == Op::Sqrt) return inverse(x);
  cost_ += kFunctionCost;
  Extent result = product(opaque({}), sum(x, opaque({})));
  result.series = result.series || x.degree > 0;
  return result;
}

}  // namespace fpcert::generator::polynomial
