// The LP that chooses the weights of a `krivine-stengle` rule, from a given supply of products.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <optional>
#include <vector>

#include "generator/krivine_stengle/identity.hpp"
#include "generator/krivine_stengle/simplex.hpp"

namespace fpcert::generator::polynomial::krivine_stengle {

// The products on offer to one combination. The first ones are enough for a proof.
struct Offer {
  std::vector<Product> first, reserve;
};
using Supply = std::vector<Offer>;  // to the slack, then to each group

// For each group, plus - minus = shape. So plus + minus is shape + 2 minus, and the first identity is
//     2 (sum of minus) + slack - (bound - floor) = floor - settled - (sum of shapes),
// with each group's polynomials times its weight. The floor is below the goal, and keeps the LP of an empty region
// bounded. Each identity is scaled by a power of two, so that doubles hold it.
class Relaxation {
 public:
  Relaxation(const Identity& outline, bool lemma, const Supply& supply, Products& products);
  Relaxation(const Relaxation&) = delete;
  Relaxation& operator=(const Relaxation&) = delete;
  ~Relaxation() = default;

  [[nodiscard]] const LinearProgram& program() const { return program_; }
  // About how much the goal varies.
  [[nodiscard]] mpq_class size() const;
  // The cost in the LP of that bound on the goal.
  [[nodiscard]] double cost_of(const mpq_class& bound) const;
  // The last decimal place that matters in a number which the goal has `multiplier` times.
  [[nodiscard]] std::int64_t place(const Real& multiplier) const;

  // The outline with the weights that the unknowns give, exact or rounded to short decimals.
  [[nodiscard]] Identity weights(const std::vector<mpq_class>& unknowns, bool exact) const;

 private:
  void add_unknowns(std::size_t identity, const Product& product, bool reserve);

  const Identity& outline_;
  const Supply& supply_;
  Products& products_;
  std::vector<std::int64_t> exponents_;  // by identity: it is divided by 2 to this
  mpq_class floor_;
  Polynomial one_{mpq_class(1)};
  LinearProgram program_;
};

}  // namespace fpcert::generator::polynomial::krivine_stengle
