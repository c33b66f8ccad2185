// The functions, constants, formats, names and domains that version 2 adds to FPCore, from the source to the verdict.
#include <fmt/core.h>

#include "cli/certify.hpp"
#include "frontend/syntax/numbers.hpp"
#include "tests/catch.hpp"
#include "tests/property/dice.hpp"
#include "tests/property/oracle.hpp"

namespace fpcert::tests::language {
namespace {

auto certified(const std::string& text, const generator::Options& options = {}) {
  const frontend::Source source = frontend::read_source(text);
  return cli::certify(source, source.programs.size() - 1, options);
}

std::string box_in(const std::string& arguments, const std::string& pre) {
  const std::string text = certified(fmt::format("(FPCore ({}) :pre {} (* x 3))", arguments, pre)).text;
  CHECK(text.starts_with("(fpcert 2)"));
  const std::size_t begin = text.find("(box");
  return text.substr(begin, text.find('\n', begin) - begin);
}

// The greatest error that the oracle sees at some inputs from `low` to `high`.
mpq_class sampled_error(const std::string& body, int low, int high) {
  property::Problem problem;
  problem.properties = ":precision binary32";
  problem.body = property::parse(body);
  property::Argument& argument = problem.arguments.emplace_back();
  argument.name = "x";
  argument.bounds = "TRUE";
  const property::Oracle oracle(problem);
  property::Dice dice(7);
  mpq_class greatest = 0;
  for (int i = 0; i < 150; ++i) {
    property::Sample sample;
    sample.inputs = sample.readings = {problem.format().round(low + (high - low) * dice.fraction(30))};
    greatest = std::max(greatest, oracle.observe(sample).least.value_or(0));
  }
  return greatest;
}

}  // namespace

TEST_CASE("the bounds on the newer functions and constants hold the oracle's errors, and are near them") {
  std::vector<std::tuple<std::string, int, int>> cases{
      {"(log1p (* x 0.3))", -3, 9}, {"(expm1 (* x 0.3))", -9, 9}, {"(log2 (* x 0.3))", 1, 90},
      {"(log10 (* x 0.3))", 1, 90}, {"(cbrt x)", -30, 9},         {"(cbrt (* x 0.3))", 1, 90},
      {"(sinh (* x 0.3))", -9, 5},  {"(cosh (* x 0.3))", -9, 5},  {"(erf (* x 0.3))", -40, 9},
      {"(- x 0.1 0.2 0.3)", 0, 1},  {"(/ x 3 0.7 1.1)", 0, 1},    {"(! :precision integer (* x 1/3))", 0, 9}};
  for (const char* name :
       {"LN2", "LN10", "LOG2E", "LOG10E", "SQRT2", "SQRT1_2", "PI_2", "PI_4", "M_1_PI", "M_2_PI", "M_2_SQRTPI"}) {
    cases.emplace_back(name, 0, 1);
  }
  for (const auto& [body, low, high] : cases) {
    INFO(body);
    const auto result =
        certified(fmt::format("(FPCore (x) :precision binary32 :pre (<= {} x {}) {})", low, high, body));
    CHECK(result.text.starts_with("(fpcert 2)"));
    const mpq_class seen = sampled_error(body, low, high);
    CHECK(seen <= result.verdict.claimed.upper);
    CHECK(result.verdict.claimed.upper <= 4 * seen);
    CHECK(4 * result.verdict.attained.value() >= 3 * seen);
  }
}

TEST_CASE("an input of integer precision is whole, also among real inputs") {
  generator::Options options;
  options.assumptions.real_inputs = GENERATE(false, true);
  const std::string head = "(FPCore ((! :precision integer n)) :precision binary32 :pre ";
  CHECK(certified(head + "(<= -1000 n 1000) (+ (* 3 n) 1))", options).verdict.claimed.upper == 0);
  CHECK(certified(head + "(<= 0 n 2) (ref (array 1 2 3) n))", options).verdict.claimed.upper == 0);
  CHECK_THROWS_WITH(certified(head + "(<= 0 n 1e16) n)", options), contains("may reach 2^53"));
  CHECK_THROWS_WITH(certified(head + "(<= 0 n 1e9) (! :precision integer (* n n)))", options), contains("overflow"));
}

TEST_CASE("a name may be in any script, but holds no control, blank or sign") {
  CHECK(certified("(FPCore 平方 (a) (* a a)) (FPCore (θ₁) :pre (<= 0 θ₁ 1) (平方 θ₁))").text.starts_with("(fpcert 2)"));
  CHECK(certified("(FPCore (x) :name \"θ\" :pre (<= 0 x 1) (* x x))").text.starts_with("(fpcert 1)"));
  for (const char* barred : {"\u0085", "\u00A0", "\u061C", "\u200F", "\u2212", "\u3000"}) {
    CHECK_THROWS_WITH(frontend::read_source(fmt::format("(FPCore (a{}) 1)", barred)), contains("only in a comment"));
  }
}

TEST_CASE("bounds follow from `or` and from comparisons of sums") {
  CHECK(box_in("x", "(or (<= -4 x -1) (< 1 x 2.5))") == "(box (x -4 2.5))");
  CHECK(box_in("x y", "(and (<= 0 x) (<= 1 y) (<= (+ (* 2 x) y) 5))") == "(box (x 0 2) (y 1 5))");
  CHECK(box_in("x", "(<= (fabs (- x 10)) 3)") == "(box (x 7 13))");
  for (const char* pre : {"(or (<= 0 x 1) (< 5 x))", "(<= (* 2 x) 1)", "(or (<= 0 x 1) (<= 0 y 1))"}) {
    CHECK_THROWS_WITH(box_in("x y", fmt::format("(and (<= 0 y 1) {})", pre)), contains("`x` is unbounded"));
  }
}

TEST_CASE("a program that cannot be read leaves the others in its file") {
  const frontend::Source source = frontend::read_source(
      "(FPCore open (x)\n  (* x x)\n(FPCore () :name \"sign\"\n  (\u2212 1))\n(FPCore () (+ 1 2)) 3)\n"
      "(FPCore good () 0.1)\n(FPCore () (open 1))\n");
  REQUIRE(source.programs.size() == 5);
  const auto fault = [&](std::size_t i) {
    const frontend::Refusal& refusal = source.programs[i].fault.value();
    return fmt::format("{} {}:{} {}", source.programs[i].name, refusal.position().line, refusal.position().column,
                       refusal.what());
  };
  CHECK_THAT(fault(0), contains("open 1:1 this `(` is never closed"));
  CHECK_THAT(fault(1), contains("sign 4:4 the character U+2212"));
  CHECK_THAT(fault(2), contains("program-3 5:22 this `)` closes nothing"));
  CHECK(source.syntax[source.programs[3].item].position.line == 6);
  CHECK(cli::certify(source, 3, {}).verdict.accepted);
  CHECK_THROWS_WITH(cli::certify(source, 4, {}), contains("never closed"));
}

}  // namespace fpcert::tests::language
