// Linear programs whose constraints are identities between polynomials, solved with GLPK.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <unordered_map>
#include <vector>

#include "generator/polynomial/polynomial.hpp"

struct glp_prob;

namespace fpcert::generator::polynomial::krivine_stengle {

// An unknown adds itself times sign * 2^shift * shape to the left side of an identity.
struct Share {
  std::size_t identity = 0;
  const Polynomial* shape = nullptr;
  int sign = 1;
  std::int64_t shift = 0;
};

struct Unknown {
  std::vector<Share> shares;
  double cost = 0;
  bool reserve = false;  // it stays 0, and costs the simplex nothing, until its price shows that it would help
};

// Find unknowns, none negative, of least cost. The first is in the constant term of the first identity only.
struct LinearProgram {
  std::vector<Polynomial> targets;  // the right side of each identity
  std::vector<Unknown> unknowns;
};

// GLPK met an error that would have ended the process.
class SolverFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Owns this thread's GLPK environment, so a thread may have only one at a time.
class Simplex {
 public:
  explicit Simplex(const LinearProgram& program);
  Simplex(const Simplex&) = delete;
  Simplex& operator=(const Simplex&) = delete;
  ~Simplex();

  [[nodiscard]] std::size_t rows() const { return row_count_; }

  // The unknowns at the optimum, or at a cost that is low `enough`, or the best found within that many steps, if any.
  std::optional<std::vector<mpq_class>> solve(double steps, double enough);
  // The exact optimum over the unknowns that `solve` called on, starting from its basis.
  std::optional<std::vector<mpq_class>> solve_exactly(double steps);

  // After `solve`: how the cost changes with that coefficient of the first target.
  [[nodiscard]] double dual(Monomial monomial) const;
  // The steps spent so far.
  [[nodiscard]] double work() const { return work_; }

 private:
  struct ExactEntry {
    int row = 0;
    mpq_class value;
  };
  using ExactColumn = std::vector<ExactEntry>;

  void load();
  bool run(int method, double steps);
  bool call_reserves();
  int row(std::size_t identity, Monomial monomial);
  ExactColumn exact_column(const std::vector<Share>& shares);
  ExactColumn exact_targets();
  void add_integer_column(glp_prob* problem, int column, const ExactColumn& entries);
  std::optional<std::vector<mpq_class>> recover(const std::vector<bool>& basic_rows,
                                                const std::vector<std::size_t>& basic_unknowns);

  const LinearProgram& program_;
  std::vector<std::unordered_map<Monomial, int>> rows_;  // by identity; GLPK counts from 1
  std::size_t row_count_ = 0, entry_count_ = 0, active_entries_ = 0;
  glp_prob* problem_ = nullptr;
  double work_ = 0;
};

// The steps that `solve` usually takes on a program of that size, of whose entries some are in use.
double simplex_cost(double rows, double entries, double active);

}  // namespace fpcert::generator::polynomial::krivine_stengle
