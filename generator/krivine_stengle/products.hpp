// Products of generators, the polynomials that are not negative on a region: which to offer the LP, and how many.
#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "generator/polynomial/expansion.hpp"

namespace fpcert::generator::polynomial::krivine_stengle {

// Generators in order. 2i is `+x` and 2i + 1 is `-x` for input i; the goal's constraints come after all inputs.
using Product = std::vector<std::size_t>;

using Inputs = std::set<std::size_t>;
Inputs inputs_of(const Ring& ring, const Polynomial& shape);

// The size of one identity's part of an LP.
struct Block {
  double rows = 0, columns = 0, entries = 0;
};

class Products {
 public:
  // Keeps only the inputs that occur in `shapes`, and the constraints and inputs that are linked to those.
  Products(Expansion& goal, const Graph& graph, const std::vector<const Polynomial*>& shapes);

  [[nodiscard]] const Inputs& inputs() const { return inputs_; }
  [[nodiscard]] const std::vector<const Constraint*>& constraints() const { return constraints_; }

  // Every product of exactly that degree in those inputs. Lower ones are sums of these: `+x` and `-x` add up to 1.
  [[nodiscard]] std::vector<Product> dense(const Inputs& inputs, int degree) const;
  [[nodiscard]] Block dense_size(const Inputs& inputs, int degree) const;

  // The monomials of `shapes` that divide no other one.
  std::set<Monomial> support(const std::vector<const Polynomial*>& shapes);
  // For each of those, the products of `+x` and `-x` that have its exponents: enough to write any of the shapes.
  [[nodiscard]] std::vector<Product> sparse(const std::set<Monomial>& support) const;
  [[nodiscard]] Block sparse_size(const std::set<Monomial>& support) const;
  // Each constraint by itself.
  [[nodiscard]] std::vector<Product> lone_constraints() const;

  // The reference stays valid.
  const Polynomial& shape(const Product& product);
  // A power of two by which the shape has coefficients near 1.
  [[nodiscard]] std::int64_t shift(const Product& product) const;

  [[nodiscard]] const Constraint* constraint(std::size_t generator) const;  // null for one of the box
  [[nodiscard]] std::string name(std::size_t generator) const;

 private:
  struct Generator {
    std::size_t number;
    int degree;
  };

  [[nodiscard]] std::vector<Generator> generators(const Inputs& inputs) const;
  static void extend(Product& product, std::span<const Generator> generators, int degree, std::vector<Product>& all);
  [[nodiscard]] std::vector<std::pair<std::size_t, std::size_t>> powers(Monomial monomial) const;

  Ring& ring_;
  const Graph& graph_;
  std::size_t first_constraint_;
  Inputs inputs_;
  std::vector<const Constraint*> constraints_;
  std::vector<std::int64_t> constraint_shifts_;

  std::map<Product, Polynomial> shapes_;
};

}  // namespace fpcert::generator::polynomial::krivine_stengle
