// Polynomials in variables of [-1, 1], with exact coefficients and a radius (docs/certificate-format.md, section 3).
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <limits>
#include <unordered_map>
#include <vector>

#include "generator/polynomial/interval.hpp"

namespace fpcert::generator::polynomial {

using Monomial = std::size_t;  // a number given out by a Ring
constexpr Monomial kOne = 0;
constexpr int kUntruncated = std::numeric_limits<int>::max();

struct Entry {
  Monomial monomial = kOne;
  mpz_class numerator;
};

// One denominator serves all coefficients, so that sums and products need no gcd for each of them.
struct Polynomial {
  std::vector<Entry> entries;  // in order of monomial, none of them 0
  mpz_class denominator = 1;
  Real radius;  // if it is 0, the checker has exactly these coefficients

  Polynomial() = default;
  explicit Polynomial(const mpq_class& constant);
  explicit Polynomial(const Interval& interval);

  [[nodiscard]] bool is_constant() const { return entries.empty() || entries.back().monomial == kOne; }
  [[nodiscard]] mpq_class coefficient(const Entry& entry) const;
  [[nodiscard]] mpq_class constant_term() const;
  // The coefficient times 2^shift.
  [[nodiscard]] double approximate(const Entry& entry, std::int64_t shift) const;
  [[nodiscard]] Real norm() const;  // the sum of the coefficients' magnitudes
  [[nodiscard]] Real mag() const { return norm() + radius; }
  [[nodiscard]] Interval range() const;

  // Rounds coefficients that are inexact anyway, or longer than the checker keeps them.
  void shorten();
};

Polynomial operator-(Polynomial a);
Polynomial operator+(const Polynomial& a, const Polynomial& b);
Polynomial operator*(const mpq_class& factor, Polynomial a);

// The monomials met so far, and the products that need them.
class Ring {
 public:
  Ring();

  Monomial variable(std::size_t input);
  Monomial times(Monomial a, Monomial b);
  // The monomial's inputs in order, each as often as its exponent says. A new monomial invalidates the reference.
  [[nodiscard]] const std::vector<std::size_t>& inputs(Monomial monomial) const { return inputs_[monomial]; }
  [[nodiscard]] int degree(Monomial monomial) const { return static_cast<int>(inputs_[monomial].size()); }
  [[nodiscard]] int degree(const Polynomial& a) const;

  // middle + slope * y, where y is the input's variable.
  Polynomial line(const mpq_class& middle, const mpq_class& slope, std::size_t input);
  // Terms above `order` go into the radius.
  Polynomial product(const Polynomial& a, const Polynomial& b, int order = kUntruncated);

 private:
  Monomial add(std::uint64_t key, std::vector<std::size_t> inputs);
  [[nodiscard]] Real dropped(const Polynomial& a, const Polynomial& b, int order) const;

  // A monomial's key is the sum of its variables' scrambled keys, so a product is found by one addition. Were two keys
  // ever to collide, the checker would reject the proof.
  std::vector<std::uint64_t> keys_;
  std::vector<std::vector<std::size_t>> inputs_;
  std::unordered_map<std::uint64_t, Monomial> by_key_;
  std::vector<mpz_class> sums_;  // by monomial; all 0 between products
};

}  // namespace fpcert::generator::polynomial
