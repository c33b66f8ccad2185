// The generator's polynomials, and its agreement with the checker on the enclosure of every operation.
#include "generator/polynomial/polynomial.hpp"

#include <fmt/core.h>

#include <random>

#include "generator/bernstein/basis.hpp"
#include "generator/krivine_stengle/elimination.hpp"
#include "tests/catch.hpp"
#include "tests/generator/rule_trial.hpp"

namespace fpcert::tests {
namespace {

using namespace generator::polynomial;
using namespace generator::polynomial::bernstein;
using namespace generator::polynomial::krivine_stengle;
using generator::Method;
using generator::Model;

mpq_class fraction(std::mt19937& random) { return mpq_class(static_cast<int>(random() % 41) - 20) / 20; }

Polynomial random_cubic(Ring& ring, std::mt19937& random) {
  Polynomial result(fraction(random));
  for (int i = 0; i < 3; ++i) {
    const mpq_class middle = fraction(random), slope = fraction(random);
    result = ring.product(result, ring.line(middle, slope, random() % 2));
    result = result + ring.line(slope, middle, random() % 2);
  }
  return result;
}

mpq_class value_at(const Ring& ring, const Polynomial& a, const std::vector<mpq_class>& point) {
  mpq_class sum;
  for (const Entry& entry : a.entries) {
    mpq_class term = a.coefficient(entry);
    for (const std::size_t input : ring.inputs(entry.monomial)) term *= point[input];
    sum += term;
  }
  return sum;
}

mpq_class bernstein_polynomial(unsigned degree, unsigned index, const mpq_class& variable) {
  mpq_class result;
  mpz_bin_uiui(result.get_num_mpz_t(), degree, index);
  for (unsigned i = 0; i < degree; ++i) result *= (i < index ? mpq_class(1 + variable) : mpq_class(1 - variable)) / 2;
  return result;
}

std::string random_expression(std::mt19937& random, int depth) {
  const std::array<const char*, 7> leaves{"x", "y", "z", "x", "0.1", "3", "-2.5"};
  if (depth == 0) return leaves[random() % leaves.size()];
  const std::string a = random_expression(random, depth - 1);
  const std::string b = random_expression(random, static_cast<int>(random() % static_cast<unsigned>(depth)));
  return random() % 8 == 0 ? fmt::format("(/ {} 7)", a) : fmt::format("({} {} {})", "+-*"[random() % 3], a, b);
}

}  // namespace

TEST_CASE("a product is exact, and a truncated one is within its radius") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 50; ++trial) {
    Ring ring;
    const Polynomial a = random_cubic(ring, random), b = random_cubic(ring, random);
    const std::vector<mpq_class> point{fraction(random), fraction(random)};
    const mpq_class expected = value_at(ring, a, point) * value_at(ring, b, point);
    const Polynomial whole = ring.product(a, b), cut = ring.product(a, b, 2);
    CHECK(value_at(ring, whole, point) == expected);
    CHECK(whole.radius == 0);
    CHECK(ring.degree(cut) <= 2);
    CHECK(abs(value_at(ring, cut, point) - expected) <= mpq_class(cut.radius * (1 + 1e-15)));
  }
}

TEST_CASE("Bernstein coefficients add up to their polynomial") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 20; ++trial) {
    Ring ring;
    const Polynomial a = random_cubic(ring, random);
    const std::vector<mpq_class> point{fraction(random), fraction(random)};
    BernsteinBasis basis(ring, {3, 5});
    const std::vector<double> approximate = basis.coefficients(a, 0);
    REQUIRE(basis.size() == 24);
    mpq_class sum;
    for (unsigned i = 0; i < 24; ++i) {
      const mpq_class exact = basis.coefficient(a, i);
      CHECK(abs(exact - approximate[i]) <= mpq_class(a.norm() * basis.relative_error()));
      sum += exact * bernstein_polynomial(3, i / 6, point[0]) * bernstein_polynomial(5, i % 6, point[1]);
    }
    CHECK(sum == value_at(ring, a, point));
  }
}

TEST_CASE("elimination solves a system exactly, and notices a singular one") {
  const auto values = eliminate({{{{0, 2}, {1, 1}, {2, 1}}, 1}, {{{0, 1}, {1, 3}}, 0}, {{{1, 1}, {2, -1}}, 1}});
  REQUIRE(values);
  CHECK(*values == std::vector<mpq_class>{mpq_class(3, 2), mpq_class(-1, 2), mpq_class(-3, 2)});
  CHECK_FALSE(eliminate({{{{0, 1}, {1, 2}}, 1}, {{{0, 2}, {1, 4}}, 1}}));
}

TEST_CASE("both rules promise the checker's bound for every operation") {
  const std::string body =
      GENERATE("(/ x (+ y 0.1))", "(sqrt (+ x y))", "(* x (exp y))", "(log (* x y))", "(* x (sin (* 3 y)))",
               "(* x (cos (* 4 y)))", "(* x (tan y))", "(* x (asin y))", "(* x (acos y))", "(* x (atan y))",
               "(* x (tanh y))", "(* x (atan2 y x))", "(pow x y)", "(pow x -2)", "(hypot x y)", "(fma x y 0.3)",
               "(* (! :precision real PI) (- x))", "(* x (fabs (- y x)))", "(* x (fabs (- y 0.7)))",
               "(* (fmin x y) (fmax x y))", "(if (< y 0.7) (* x y) (+ x y))", "x", "0.1");
  const auto method = GENERATE(Method::Bernstein, Method::KrivineStengle);
  const std::string program = "(FPCore (x y) :pre (and (<= 1 x 1.5) (<= 0.6 y 0.8)) " + body + ")";
  checked_rule(program, {.method = method});
  checked_rule(program, {.method = method, .model = Model::Binade, .real_inputs = false});
  checked_rule(program, {.method = method, .lemma = -1});
}

TEST_CASE("both rules work at the ends of every format's range") {
  const auto [format, low, high] = GENERATE(table<std::string, std::string, std::string>({
      {"binary16", "-1e-3", "2e-3"},
      {"binary64", "-1e100", "2e100"},
      {"binary64", "-1e-300", "2e-300"},
      {"binary128", "-1e1600", "2e1600"},
      {"binary128", "-1e-600", "2e-600"},
      {"(float 16 200)", "-1e-600", "2e-600"},
  }));
  const auto method = GENERATE(Method::Bernstein, Method::KrivineStengle);
  const std::string rest = fmt::format(":pre (and (<= {0} x {1}) (<= {0} y {1})) (* (- x y) (* x y)))", low, high);
  const std::string program = "(FPCore (x y) :precision " + format + " " + rest;
  checked_rule(program, {.method = method});
  checked_rule(program, {.method = method, .model = Model::Binade});
  checked_rule("(FPCore (x y) " + rest, {.method = method, .lemma = 1});
}

TEST_CASE("the bound allows for coefficients too small for the checker to keep") {
  checked_rule(R"((FPCore (x y) :precision binary128
    :pre (and (<= -1e-1500 x 2e-1500) (<= -1e-1500 y 2e-1500)) (* (- x y) (* x y))))",
               {});
}

TEST_CASE("the checker accepts both rules on random polynomial programs") {
  std::mt19937 random(3);
  for (int trial = 0; trial < 60; ++trial) {
    const std::string program = fmt::format("(FPCore (x y z) :pre (and (<= -1 x 2) (<= 0.1 y 3) (<= -4 z -1) {}) {})",
                                            trial % 2 == 0 ? "" : "(<= (* x x) y)", random_expression(random, 3));
    const Model model = trial % 3 == 0 ? Model::Simple : Model::Binade;
    const int lemma = trial % 5 == 0 ? 1 : 0;
    checked_rule(program, {.model = model, .lemma = lemma});
    checked_rule(program,
                 {.method = Method::KrivineStengle, .model = model, .lemma = lemma, .exact_lp = trial % 4 < 2});
  }
}

TEST_CASE("a rule gives up within a small allowance, and works within a larger one") {
  const auto method = GENERATE(Method::Bernstein, Method::KrivineStengle);
  CHECK_FALSE(try_rule(square_of_sum(5), {.method = method, .allowance = 2000}));
  CHECK_FALSE(try_rule(square_of_sum(60), {.method = method, .allowance = 1'000'000}));
  CHECK(checked_rule(square_of_sum(5), {.method = method, .allowance = 1'000'000}).proof.work <= 1'000'000);
}

}  // namespace fpcert::tests
