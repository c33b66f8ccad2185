// The generator's Krivine-Stengle rule: its optimum, exact mode, constraints, refusals and GLPK's failures.
#include <fmt/core.h>
#include <glpk.h>

#include <future>

#include "frontend/syntax/numbers.hpp"
#include "tests/catch.hpp"
#include "tests/generator/rule_trial.hpp"

namespace fpcert::tests {
namespace {

constexpr auto kMethod = generator::Method::KrivineStengle;
const char* const kHimmilbeau = R"((FPCore (x y) :pre (and (<= -5 x 5) (<= -5 y 5))
  (let* ([a (- (+ (* x x) y) 11)] [b (- (+ x (* y y)) 7)]) (+ (* a a) (* b b)))))";
const char* const kProduct = "(FPCore (x y) :pre (and (<= 0 x 1) (<= 0 y 1) (<= (+ x y) 1)) (* x y))";

}  // namespace

TEST_CASE("exact mode gives x x - x a first-order bound of exactly two units") {
  CHECK_THAT(checked_rule(kOverview, {.method = kMethod, .exact_lp = true}).proof.text,
             contains("(scale 0x1p-53) (exact) (bound 2)"));
  CHECK_THAT(checked_rule(kOverview, {.method = kMethod}).proof.text, contains("(scale 0x1p-53) (bound 2)"));
}

TEST_CASE("exact mode leaves no residual when the data are longer than a double") {
  const std::string program = R"((FPCore (x y)
    :pre (and (<= -1.57079632679 x 1.57079632679) (<= 0.1 y 0.7) (<= (* x y) 0.12345678901234567891))
    (- (* x y) (/ (* (* x x) x) 6))))";
  const auto model = GENERATE(generator::Model::Simple, generator::Model::Binade);
  const int lemma = GENERATE(0, 1);
  const RuleTrial exact = checked_rule(program, {.method = kMethod, .model = model, .lemma = lemma, .exact_lp = true});
  CHECK_THAT(exact.proof.text, contains("(exact)"));
  const RuleTrial rounded = checked_rule(program, {.method = kMethod, .model = model, .lemma = lemma});
  CHECK(abs(rounded.proof.bound - exact.proof.bound) <= exact.proof.bound * 1e-8);
}

TEST_CASE("the full LP follows a sparse one that is not optimal") {
  CHECK(checked_rule(kHimmilbeau, {.method = kMethod}).proved.get_d() <= 1.9665e-12);
}

TEST_CASE("raising the order never loosens the bound") {
  const auto [program, lemma] =
      GENERATE(table<std::string, int>({{kHimmilbeau, 0}, {kProduct, 0}, {kProduct, 1}, {kOverview, -1}}));
  const mpq_class first = checked_rule(program, {.method = kMethod, .lemma = lemma}).proof.bound;
  mpq_class last = first;
  for (int order = 1; order <= 7; ++order) {
    const mpq_class bound = checked_rule(program, {.method = kMethod, .lemma = lemma, .degree = order}).proof.bound;
    CHECK(bound <= last * (1 + 1e-8));
    last = bound;
  }
  CHECK(last < first * 0.99);
}

TEST_CASE("x + y <= 1 cuts the error of x y to under 0.45 of that on the box") {
  const RuleTrial box = checked_rule(kProduct, {.method = kMethod, .degree = 6, .constrained = false});
  const RuleTrial triangle = checked_rule(kProduct, {.method = kMethod, .degree = 6});
  CHECK(triangle.proved <= box.proved * 0.45);
  CHECK(box.proof.constraints.empty());
  CHECK(triangle.proof.constraints == std::vector<std::size_t>{4});
}

TEST_CASE("the default order is high enough for a constraint of higher degree than the program") {
  const std::string program =
      "(FPCore (x y) :pre (and (<= 0 x 2) (<= 0 y 2) (let ([s (* x x)]) (<= (+ (* s s) y) 2))) (+ x y))";
  const RuleTrial constrained = checked_rule(program, {.method = kMethod});
  CHECK(constrained.proof.constraints == std::vector<std::size_t>{4});
  CHECK(constrained.proved < checked_rule(program, {.method = kMethod, .constrained = false}).proved * 0.9);
}

TEST_CASE("a linear lemma over linear constraints is exact, within a small allowance") {
  const std::string program = R"((FPCore (a b c)
    :pre (and (<= 1 a 9) (<= 1 b 9) (<= 1 c 9) (> (+ a b) (+ c 1e-12)) (> (+ b c) (+ a 1e-12)))
    (- (/ (+ (+ a b) c) 2) a)))";
  const RuleTrial trial = checked_rule(program, {.method = kMethod, .lemma = -1, .allowance = 100'000});
  CHECK(trial.proof.bound == -5 * frontend::power_of(10, -13));
  CHECK(trial.proof.constraints == std::vector<std::size_t>{7});
}

TEST_CASE("the square of a sum of 15 inputs gets its value at a corner") {
  // There the 15 inputs contribute 2 * 15 each, the partial sums 2 * 15 * (2 + ... + 15), and the product 15 * 15.
  const mpq_class corner = (450 + 3570 + 225) * frontend::power_of(2, -53);
  const RuleTrial trial = checked_rule(square_of_sum(15), {.method = kMethod});
  CHECK(trial.proved >= corner);
  CHECK(trial.proved <= corner * (1 + 1e-8));
}

TEST_CASE("an LP that is too large is refused with its size") {
  CHECK_THROWS_WITH(try_rule(square_of_sum(15), {.method = kMethod, .degree = 8}),
                    contains("order 8 is too large") && contains(" rows and ") && contains("a lower --degree"));
  CHECK_THROWS_WITH(try_rule(kOverview, {.method = kMethod, .degree = 2'000'000'000}), contains("a lower --degree"));
}

TEST_CASE("a failure inside GLPK is a refusal, and the next LP is solved") {
  glp_mem_limit(1);
  CHECK_THROWS_WITH(try_rule(square_of_sum(15), {.method = kMethod}), contains("GLPK failed: ") && contains("memory"));
  checked_rule(kOverview, {.method = kMethod});
}

TEST_CASE("threads that solve LPs at once write the same text") {
  const auto text = [] { return try_rule(kHimmilbeau, {.method = kMethod, .exact_lp = true})->proof.text; };
  std::vector<std::future<std::string>> others(3);
  for (auto& other : others) other = std::async(std::launch::async, text);
  const std::string own = text();
  for (auto& other : others) CHECK(other.get() == own);
}

}  // namespace fpcert::tests
