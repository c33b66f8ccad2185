// A value that the goal takes at a corner of the box. No relaxation gives less, so one that meets it is optimal.
#pragma once

#include <optional>
#include <vector>

#include "generator/krivine_stengle/identity.hpp"

namespace fpcert::generator::polynomial::krivine_stengle {

struct Corner {
  std::vector<double> variables;  // by input, each 1 or -1
  mpq_class value;                // of the settled polynomial and the groups, to about 1e-15 of their variation
  std::vector<bool> negative;     // by group: its shape is below 0 there
};

// The best corner found that meets the constraints, if any.
std::optional<Corner> best_corner(const Identity& identity, const Ring& ring, const Products& products,
                                  std::size_t inputs);

}  // namespace fpcert::generator::polynomial::krivine_stengle
