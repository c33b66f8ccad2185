// The generator's Bernstein rule: its bounds, its listing, elevation, sharpness and refusals.
#include <fmt/core.h>

#include "frontend/syntax/numbers.hpp"
#include "tests/catch.hpp"
#include "tests/generator/rule_trial.hpp"

namespace fpcert::tests {
namespace {

double in_units(const mpq_class& bound) { return mpq_class(bound * frontend::power_of(2, 53)).get_d(); }

}  // namespace

TEST_CASE("the Bernstein bound of x x - x is two units of roundoff, at x = 1") {
  const RuleTrial trial = checked_rule(kOverview, {});
  CHECK(in_units(trial.proved) >= 2);
  CHECK(in_units(trial.proved) <= 2 + 1e-8);
  CHECK(trial.proof.sharp);
  CHECK(trial.proof.peak == std::vector<mpq_class>{1});
  CHECK_THAT(trial.proof.text, contains("(degree 2)") && contains("(coefficients "));
  CHECK(trial.proof.plain_text == "(bernstein (order 2))");
}

TEST_CASE("a Bernstein lemma is exact, and elevation tightens one that is not sharp") {
  const RuleTrial upper = checked_rule(kOverview, {.lemma = 1});
  CHECK(upper.proof.bound == 0);
  CHECK(upper.proof.sharp);
  const RuleTrial lower = checked_rule(kOverview, {.lemma = -1});
  CHECK(lower.proof.bound == mpq_class(1, 2));
  CHECK_FALSE(lower.proof.sharp);
  CHECK(checked_rule(kOverview, {.lemma = -1, .degree = 10}).proof.bound == mpq_class(5, 18));
}

TEST_CASE("elevation raises only the inputs that occur, and lowers none") {
  const std::string program = "(FPCore (x y z) :pre (and (<= 0 x 1) (<= 0 y 1) (<= 0 z 1)) (* (* x x) (* (* x x) z)))";
  CHECK_THAT(checked_rule(program, {.degree = 3}).proof.text, contains("(degree 4 0 3)"));
}

TEST_CASE("listed coefficients take few bytes, in short lines") {
  const std::string text = checked_rule(square_of_sum(7, 3), {}).proof.text;
  CHECK(text.size() < std::size_t{5} * 2187);
  for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
    end = text.find('\n', start);
    CHECK(std::min(end, text.size()) - start <= 104);
  }
}

TEST_CASE("a Bernstein form that is too large is refused with its size") {
  CHECK_THROWS_WITH(try_rule(square_of_sum(15), {}),
                    contains("14,348,907 coefficients") && contains("--method krivine-stengle"));
  CHECK_THROWS_WITH(try_rule(kOverview, {.degree = 2'000'000'000}), contains("a lower --degree"));
  std::string body = "x";
  for (int i = 0; i < 8; ++i) body = fmt::format("(let ([s {}]) (* s s))", body);
  CHECK_THROWS_WITH(try_rule("(FPCore (x) :pre (<= 0 x 0.5) " + body + ")", {}), contains("over the limit of 64"));
}

}  // namespace fpcert::tests
