// The fields of a `krivine-stengle` rule: how a goal's terms are sorted into them, their text, and what they prove.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "generator/krivine_stengle/products.hpp"
#include "generator/polynomial/expansion.hpp"

namespace fpcert::generator::polynomial::krivine_stengle {

using Combination = std::map<Product, mpq_class>;  // the weight of each product

struct Group {
  mpq_class weight;
  std::vector<Multiple> members;  // each factor is `ratio` times `shape`
  Polynomial shape;
  Combination plus, minus;
};

struct Identity {
  mpq_class scale = 1, bound;
  std::vector<Multiple> signed_terms;  // `ratio` is the slope, in units of `scale`
  std::vector<Group> groups;
  Combination slack;
  Polynomial settled;  // P with the signed terms
  Real rest;           // the goal's, with the signed terms' excess and the terms that are left out
};

// Everything but the bound and the combinations. Terms of one sign need no unknowns, nor do constant or tiny ones.
Identity sort_terms(const Expansion& goal);

// Writes A x + A (1 - x) as A wherever it can.
void simplify(Combination& combination, const Products& products);

struct Replay {
  mpq_class bound;       // on the goal
  Real residual;         // the part of that which is due to terms of the residuals
  bool rounded = false;  // some residual has a radius
};

// Sets `bound`, rounded to that decimal place if one is given, and then does as the checker will.
Replay replay(Identity& identity, const Expansion& goal, Products& products, std::optional<std::int64_t> place);

// The places of the constraints in its products, in order.
std::vector<std::size_t> constraints_used(const Identity& identity, const Products& products);

std::string rule_text(const Identity& identity, const Expansion& goal, const Products& products, int order, bool exact);

}  // namespace fpcert::generator::polynomial::krivine_stengle
