// The only file that calls GLPK: its floating-point simplex, and its exact one on integer data.
#include "generator/krivine_stengle/simplex.hpp"

#include <glpk.h>

#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstring>
#include <string>
#include <utility>

#include "frontend/syntax/numbers.hpp"
#include "generator/krivine_stengle/elimination.hpp"

namespace fpcert::generator::polynomial::krivine_stengle {
namespace {

constexpr double kTolerance = 1e-9;
constexpr double kIterationsPerRow = 100;  // far more than is needed, unless the simplex cycles
constexpr double kExactCost = 100;         // for each entry, in an iteration of the exact simplex
constexpr double kFewPivots = 50;          // which it may take even when no steps are left
constexpr unsigned kDigitBits = 52;

// GLPK reports an error by printing it and calling a hook that must not return.
struct Trap {
  std::jmp_buf exit;
  std::array<char, 200> message;
};
thread_local Trap trap;

int keep_first_line(void* /*info*/, const char* text) {
  if (trap.message.front() == '\0') {
    std::memcpy(trap.message.data(), text, std::min(std::strcspn(text, "\n"), trap.message.size() - 1));
  }
  return 1;
}

[[noreturn]] void leave(void* /*info*/) { std::longjmp(trap.exit, 1); }

// `calls` may own nothing that has a destructor, because a jump would skip it.
template <class Calls>
void guarded(const Calls& calls) {
  trap.message.fill('\0');
  if (setjmp(trap.exit) != 0) {
    glp_free_env();
    throw SolverFailure(trap.message.data());
  }
  calls();
}

glp_smcp parameters(int method, double iterations) {
  glp_smcp result;
  glp_init_smcp(&result);
  result.msg_lev = GLP_MSG_OFF;
  result.meth = method;
  result.it_lim = static_cast<int>(std::clamp(iterations, 1.0, 1e9));

  result.tol_bnd = result.tol_dj = kTolerance;
  return result;
}

// A column as GLPK wants it, with nothing at place 0.
struct Column {
  std::vector<int> rows{0};
  std::vector<double> values{0};

  void add(int row, double value) {
    rows.push_back(row);
    values.push_back(value);
  }
  void store(glp_prob* problem, int column) const {
    guarded([&] { glp_set_mat_col(problem, column, static_cast<int>(rows.size()) - 1, rows.data(), values.data()); });
  }
};

constexpr double kCallCost = 2000, kLoadCost = 10;  // for each call of the simplex, and for each entry of the matrix
double iteration_cost(double rows, double active) { return 60 + 4 * rows + active / 4; }

}  // namespace

double simplex_cost(double rows, double entries, double active) {
  return kCallCost + kLoadCost * entries + (active < entries ? 4 : 2) * rows * iteration_cost(rows, active);
}

Simplex::Simplex(const LinearProgram& program) : program_(program), rows_(program.targets.size()) {}

// Freeing the environment frees every problem in it.
Simplex::~Simplex() { glp_free_env(); }

int Simplex::row(std::size_t identity, Monomial monomial) {
  const auto [found, is_new] = rows_[identity].try_emplace(monomial, static_cast<int>(row_count_) + 1);
  if (is_new) ++row_count_;
  return found->second;
}

void Simplex::load() {
  std::vector<Column> columns(program_.unknowns.size());
  for (std::size_t j = 0; j < columns.size(); ++j) {
    for (const Share& share : program_.unknowns[j].shares) {
      for (const Entry& entry : share.shape->entries) {
        columns[j].add(row(share.identity, entry.monomial), share.sign * share.shape->approximate(entry, share.shift));
      }
      entry_count_ += share.shape->entries.size();
      if (!program_.unknowns[j].reserve) active_entries_ += share.shape->entries.size();
    }
  }
  std::vector<double> targets;
  for (std::size_t identity = 0; identity < rows_.size(); ++identity) {
    for (const Entry& entry : program_.targets[identity].entries) {
      const auto place = static_cast<std::size_t>(row(identity, entry.monomial));
      targets.resize(row_count_);
      targets[place - 1] = program_.targets[identity].approximate(entry, 0);
    }
  }
  targets.resize(row_count_);

  if (glp_init_env() > 1) throw SolverFailure("it could not start");
  glp_term_out(GLP_OFF);
  glp_term_hook(keep_first_line, nullptr);
  glp_error_hook(leave, nullptr);
  guarded([&] {
    problem_ = glp_create_prob();
    glp_add_rows(problem_, static_cast<int>(row_count_));
    glp_add_cols(problem_, static_cast<int>(columns.size()));
    for (std::size_t i = 0; i < row_count_; ++i) {
      glp_set_row_bnds(problem_, static_cast<int>(i) + 1, GLP_FX, targets[i], targets[i]);
    }
    for (std::size_t j = 0; j < columns.size(); ++j) {
      glp_set_col_bnds(problem_, static_cast<int>(j) + 1, program_.unknowns[j].reserve ? GLP_FX : GLP_LO, 0, 0);
      glp_set_obj_coef(problem_, static_cast<int>(j) + 1, program_.unknowns[j].cost);
    }
    // With the first unknown in the basis, each product costs its constant term: on a box, a dual feasible start.
    glp_set_row_stat(problem_, 1, GLP_NS);
    glp_set_col_stat(problem_, 1, GLP_BS);
  });
  for (std::size_t j = 0; j < columns.size(); ++j) columns[j].store(problem_, static_cast<int>(j) + 1);
}

// True if it ends at a solution, even one that is not optimal.
bool Simplex::run(int method, double steps) {
  const auto height = static_cast<double>(row_count_);
  const double each = iteration_cost(height, static_cast<double>(active_entries_));
  const glp_smcp settings = parameters(method, std::min((steps - work_) / each, kIterationsPerRow * (height + 10)));
  const int before = glp_get_it_cnt(problem_);
  int outcome = 0;
  guarded([&] { outcome = glp_simplex(problem_, &settings); });
  work_ += kCallCost + static_cast<double>(entry_count_) + (glp_get_it_cnt(problem_) - before) * each;
  return (outcome == 0 || outcome == GLP_EITLIM) && glp_get_prim_stat(problem_) == GLP_FEAS;
}

// Frees the reserves that promise the most. A few at a time make for a shorter solve and a sparser solution.
bool Simplex::call_reserves() {
  std::vector<std::pair<double, int>> prices;
  for (int j = 1; j <= glp_get_num_cols(problem_); ++j) {
    const double price = glp_get_col_dual(problem_, j);
    if (glp_get_col_type(problem_, j) == GLP_FX && price < -kTolerance) prices.emplace_back(price, j);
  }
  std::ranges::sort(prices);
  prices.resize(std::min(prices.size(), 10 + row_count_ / 3));
  for (const auto& [price, j] : prices) {
    glp_set_col_bnds(problem_, j, GLP_LO, 0, 0);
    active_entries_ += static_cast<std::size_t>(glp_get_mat_col(problem_, j, nullptr, nullptr));
  }
  return !prices.empty();
}

std::optional<std::vector<mpq_class>> Simplex::solve(double steps, double enough) {
  load();
  work_ += kLoadCost * static_cast<double>(entry_count_);
  // Where GLPK loses its way, it gets one fresh start on a scaled matrix.
  bool restarted = false;
  const auto attempt = [&](int method) {
    if (run(method, steps)) return true;
    if (work_ >= steps || std::exchange(restarted, true)) return false;
    guarded([&] {
      glp_scale_prob(problem_, GLP_SF_AUTO);
      glp_adv_basis(problem_, 0);
    });
    return run(GLP_PRIMAL, steps);
  };
  bool solved = attempt(GLP_DUALP);
  while (solved && work_ < steps && glp_get_obj_val(problem_) > enough && call_reserves()) solved = attempt(GLP_PRIMAL);
  if (!solved) return {};
  std::vector<mpq_class> values(program_.unknowns.size());
  for (std::size_t j = 0; j < values.size(); ++j) {
    const double value = glp_get_col_prim(problem_, static_cast<int>(j) + 1);
    if (value > 0 && value < 1e300) values[j] = value;
  }
  return values;
}

double Simplex::dual(Monomial monomial) const {
  const auto found = rows_.front().find(monomial);
  return found == rows_.front().end() ? 0 : glp_get_row_dual(problem_, found->second);
}

Simplex::ExactColumn Simplex::exact_column(const std::vector<Share>& shares) {
  ExactColumn column;
  for (const Share& share : shares) {
    const mpq_class factor = share.sign * power_of(2, share.shift);
    for (const Entry& entry : share.shape->entries) {
      column.push_back({row(share.identity, entry.monomial), factor * share.shape->coefficient(entry)});
    }
  }
  return column;
}

Simplex::ExactColumn Simplex::exact_targets() {
  std::vector<Share> shares;
  shares.reserve(rows_.size());
  for (std::size_t i = 0; i < rows_.size(); ++i) shares.push_back({i, &program_.targets[i], -1, 0});
  return exact_column(shares);
}

// glp_exact takes a double as it is only if it is an integer. So the column is cleared of denominators and written in
// base 2^52. Each further digit has a free column of its own, which a new row ties to 2^52 times the one before.
void Simplex::add_integer_column(glp_prob* problem, int column, const ExactColumn& entries) {
  mpz_class denominator = 1;
  for (const ExactEntry& entry : entries) denominator = lcm(denominator, entry.value.get_den());
  std::vector<mpz_class> left;
  left.reserve(entries.size());
  for (const ExactEntry& entry : entries) left.emplace_back(entry.value * denominator);
  const mpz_class base = mpz_class(1) << kDigitBits;
  for (int tie = 0;;) {
    Column digits;
    if (tie != 0) digits.add(tie, -1);
    for (std::size_t i = 0; i < left.size(); ++i) {
      digits.add(entries[i].row, mpz_class(left[i] % base).get_d());
      left[i] /= base;
    }
    if (std::ranges::all_of(left, [](const mpz_class& value) { return value == 0; })) {
      return digits.store(problem, column);
    }
    int next = 0;
    guarded([&] {
      tie = glp_add_rows(problem, 1);
      glp_set_row_bnds(problem, tie, GLP_FX, 0, 0);
      glp_set_row_stat(problem, tie, GLP_NS);
      next = glp_add_cols(problem, 1);
      glp_set_col_bnds(problem, next, GLP_FR, 0, 0);
      glp_set_col_stat(problem, next, GLP_BS);
    });
    digits.add(tie, base.get_d());
    digits.store(problem, column);
    column = next;
  }
}

// Scaling a column changes no basis. Only the first unknown's cost is kept, and the targets are a column fixed at 1.
std::optional<std::vector<mpq_class>> Simplex::solve_exactly(double steps) {
  const int row_count = static_cast<int>(row_count_), unknowns = static_cast<int>(program_.unknowns.size());
  glp_prob* exact = nullptr;
  guarded([&] {
    exact = glp_create_prob();
    glp_add_rows(exact, row_count);
    glp_add_cols(exact, unknowns + 1);
    for (int i = 1; i <= row_count; ++i) {
      glp_set_row_bnds(exact, i, GLP_FX, 0, 0);
      glp_set_row_stat(exact, i, glp_get_row_stat(problem_, i));
    }
    for (int j = 1; j <= unknowns; ++j) {
      glp_set_col_bnds(exact, j, glp_get_col_type(problem_, j), 0, 0);
      glp_set_col_stat(exact, j, glp_get_col_stat(problem_, j));
    }
    glp_set_col_bnds(exact, unknowns + 1, GLP_FX, 1, 1);
    glp_set_obj_coef(exact, 1, 1);
  });
  for (std::size_t j = 0; j < program_.unknowns.size(); ++j) {
    const int column = static_cast<int>(j) + 1;
    if (glp_get_col_type(exact, column) == GLP_FX && glp_get_col_stat(exact, column) != GLP_BS) continue;
    add_integer_column(exact, column, exact_column(program_.unknowns[j].shares));
  }
  add_integer_column(exact, unknowns + 1, exact_targets());

  const double each = kExactCost * static_cast<double>(active_entries_);
  bool solved = false;
  guarded([&] {
    const glp_smcp settings =
        parameters(GLP_PRIMAL, std::min(kFewPivots + steps / each, kIterationsPerRow * (row_count + 10)));
    int outcome = glp_exact(exact, &settings);
    if (outcome == GLP_EBADB || outcome == GLP_ESING) {
      // Start afresh, from the basis of the rows and of the further digits.
      for (int i = 1; i <= row_count; ++i) glp_set_row_stat(exact, i, GLP_BS);
      for (int j = 1; j <= unknowns; ++j) glp_set_col_stat(exact, j, GLP_NL);
      outcome = glp_exact(exact, &settings);
    }
    solved = outcome == 0 && glp_get_status(exact) == GLP_OPT;
  });
  work_ += (1 + glp_get_it_cnt(exact)) * each;
  if (!solved) return {};

  std::vector<bool> basic_rows(row_count_ + 1);
  for (int i = 1; i <= row_count; ++i) basic_rows[static_cast<std::size_t>(i)] = glp_get_row_stat(exact, i) == GLP_BS;
  std::vector<std::size_t> basic_unknowns;
  for (int j = 1; j <= unknowns; ++j) {
    if (glp_get_col_stat(exact, j) == GLP_BS) basic_unknowns.push_back(static_cast<std::size_t>(j) - 1);
  }
  return recover(basic_rows, basic_unknowns);
}

// GLPK returns even an exact solution as doubles, so it is found again from the basis.
std::optional<std::vector<mpq_class>> Simplex::recover(const std::vector<bool>& basic_rows,
                                                       const std::vector<std::size_t>& basic_unknowns) {
  std::vector<Equation> by_row(basic_rows.size());
  for (std::size_t k = 0; k < basic_unknowns.size(); ++k) {
    for (const ExactEntry& entry : exact_column(program_.unknowns[basic_unknowns[k]].shares)) {
      by_row[static_cast<std::size_t>(entry.row)].coefficients[k] = entry.value;
    }
  }
  for (const ExactEntry& entry : exact_targets()) by_row[static_cast<std::size_t>(entry.row)].target = -entry.value;
  std::vector<Equation> equations;
  for (std::size_t i = 1; i < by_row.size(); ++i) {
    if (!basic_rows[i]) equations.push_back(std::move(by_row[i]));
  }
  if (equations.size() != basic_unknowns.size()) return {};
  const std::optional<std::vector<mpq_class>> basic = eliminate(std::move(equations));
  if (!basic) return {};
  std::vector<mpq_class> values(program_.unknowns.size());
  for (std::size_t k = 0; k < basic->size(); ++k) values[basic_unknowns[k]] = (*basic)[k];
  return values;
}

}  // namespace fpcert::generator::polynomial::krivine_stengle
