// Exact solution of a sparse square linear system, which turns an LP's final basis into rational weights.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <map>
#include <optional>
#include <vector>

namespace fpcert::generator::polynomial::krivine_stengle {

struct Equation {
  std::map<std::size_t, mpq_class> coefficients;  // by unknown, none of them 0
  mpq_class target;
};

// There are as many unknowns as equations. Nothing if the system is singular.
std::optional<std::vector<mpq_class>> eliminate(std::vector<Equation> equations);

}  // namespace fpcert::generator::polynomial::krivine_stengle
