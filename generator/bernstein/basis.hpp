// Bernstein coefficients of polynomials on [-1, 1]^n: all of them in floating point, or one of them exactly.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "generator/polynomial/polynomial.hpp"

namespace fpcert::generator::polynomial::bernstein {

class BernsteinBasis {
 public:
  // One degree for each input. The last input's index moves fastest.
  BernsteinBasis(const Ring& ring, const std::vector<int>& degrees);

  [[nodiscard]] std::size_t size() const { return size_; }

  // The coefficients of a * 2^shift, until the next call. Each is within `relative_error` of the norm.
  const std::vector<double>& coefficients(const Polynomial& a, std::int64_t shift);
  [[nodiscard]] double relative_error() const;

  [[nodiscard]] mpq_class coefficient(const Polynomial& a, std::size_t index) const;

  // The point, by input, that a coefficient stands for. An input of degree 0 is at its middle.
  [[nodiscard]] std::vector<double> abscissa(std::size_t index) const;
  [[nodiscard]] bool is_corner(std::size_t index) const;

 private:
  struct Axis {
    std::size_t input = 0, length = 1, stride = 1;
    // Row j holds the coefficients of y^j, times `denominators[j]` in the exact table.
    std::vector<std::vector<mpz_class>> numerators;
    std::vector<mpz_class> denominators;
    std::vector<std::vector<double>> rows;
  };
  // A term's exponents are written as an index into the coefficients.
  struct Cell {
    std::size_t exponents;
    double value;
  };

  static void add_row(Axis& axis);
  [[nodiscard]] std::size_t exponents(Monomial monomial) const;
  void convert(std::size_t level, std::span<const Cell> cells);

  const Ring& ring_;
  std::vector<Axis> axes_;  // the inputs whose degree is not 0
  std::vector<std::size_t> strides_;
  std::size_t size_ = 1;
  std::vector<std::vector<double>> blocks_;  // by level: coefficients in that axis and the later ones
};

}  // namespace fpcert::generator::polynomial::bernstein
