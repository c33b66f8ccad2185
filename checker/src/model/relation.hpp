// Krivine-Stengle identities whose variables are inner values. A relation states
//     multiplier * (the node's real value - about) = sum of products + residual.
// The checker multiplies both sides out, which gives the residual. Then, wherever the multiplier is not 0, the value is
// about + (products + residual) / multiplier, and that is enclosed in each region from the factors' own intervals.
#pragma once

#include "model/polynomial.hpp"
#include "program/graph.hpp"

namespace fpcert::checker {

// A node's real value less a number. Or the equation of a quotient or a root, q y - x or r r - x, whose value is 0.
struct Factor {
  Index node = kNone;
  mpq_class less = 0;
  bool equation = false;
  bool operator==(const Factor&) const = default;
};

struct Product {
  mpq_class weight;
  std::vector<Factor> factors = {};
};

struct Relation {
  const Item* item = nullptr;
  Index node = kNone;
  mpq_class about = 0;
  std::set<Index> over = {};  // nodes that stay variables, though they are polynomials in earlier ones
  std::vector<Product> multiplier = {{1}}, products = {};
};

// What a relation proves: the value is about + numerator / denominator.
struct Quotient {
  Interval about;
  std::vector<Product> numerator, denominator;
};

struct Model;

// The real values of the roots, and of what they are computed from, as exact polynomials whose variables are nodes.
std::map<Index, Polynomial> expansions(const Graph& graph, std::set<Index> roots, const std::set<Index>& over,
                                       Budget& budget);
Quotient verified(const Relation& relation, const Graph& graph, Budget& budget);
Interval enclose(const Quotient& quotient, const Model& model, Budget& budget);

}  // namespace fpcert::checker
