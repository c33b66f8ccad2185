// The property tests are only as good as their oracle, so it is held against the processor, MPFR and known answers.
#include "tests/property/oracle.hpp"

#include <mpfr.h>

#include <cfenv>
#include <cmath>
#include <limits>

#include "tests/catch.hpp"
#include "tests/property/shrink.hpp"
#include "tests/property/survey.hpp"

namespace fpcert::tests::property {
namespace {

Problem problem_of(const std::string& properties, const std::string& body, const mpq_class& lo, const mpq_class& hi) {
  Problem problem;
  problem.properties = properties;
  problem.body = parse(body);
  problem.arguments.push_back({"x", "", lo, hi, "(<= " + print(lo) + " x " + print(hi) + ")", 0});
  return problem;
}

Observation observe(const std::string& properties, const std::string& body, const mpq_class& x) {
  const Problem problem = problem_of(properties, body, x, x);
  return Oracle(problem).observe({{x}, {x}});
}

// The operands and the result pass through memory, so that the compiler cannot move the operation out of its mode.
template <class Real>
Real in_hardware(const std::string& op, int mode, Real a, Real b, Real c) {
  const volatile Real x = a, y = b, z = c;
  volatile Real result = 0;
  std::fesetround(mode);
  if (op == "+") result = x + y;
  if (op == "-") result = x - y;
  if (op == "*") result = x * y;
  if (op == "/") result = x / y;
  if (op == "sqrt") result = std::sqrt(x);
  if (op == "fma") result = std::fma(x, y, z);
  std::fesetround(FE_TONEAREST);
  return result;
}

template <class Real>
void compare_with_hardware(const std::string& precision) {
  using Limits = std::numeric_limits<Real>;
  Dice dice(1);
  int faults = 0, subnormals = 0;
  for (int count = 0; count < 3000; ++count) {
    const int scale =
        dice.pick({0, 0, Limits::min_exponent - 8, Limits::min_exponent / 2 - 4, Limits::max_exponent - 3});
    const auto draw = [&] {
      const double digits = dice.fraction(dice.pick({2, Limits::digits / 2 + 1, Limits::digits})).get_d();
      const double size = std::ldexp(digits, scale + dice.between(-3, 3));
      return static_cast<Real>(size * dice.sign());
    };
    const Real a = draw(), b = draw(), c = draw();
    const auto [name, mode] = dice.pick<std::pair<std::string, int>>({{"nearestEven", FE_TONEAREST},
                                                                      {"toPositive", FE_UPWARD},
                                                                      {"toNegative", FE_DOWNWARD},
                                                                      {"toZero", FE_TOWARDZERO}});
    const std::string op = dice.pick({"+", "-", "*", "/", "sqrt", "fma"});
    std::string body = "(" + op + " x";
    if (op != "sqrt") body += " " + print(mpq_class(b));
    if (op == "fma") body += " " + print(mpq_class(c));

    std::feclearexcept(FE_ALL_EXCEPT);
    const Real result = in_hardware(op, mode, a, b, c);
    const bool faulted = std::fetestexcept(FE_OVERFLOW | FE_DIVBYZERO | FE_INVALID) != 0;
    const Observation seen = observe(precision + name, body + ")", a);
    INFO(name << " " << body << ") at " << print(mpq_class(a)));
    REQUIRE(seen.kind == (faulted ? Observation::Fault : Observation::Result));
    if (!faulted) REQUIRE(seen.computed == mpq_class(result));
    faults += faulted ? 1 : 0;
    subnormals += std::fpclassify(result) == FP_SUBNORMAL ? 1 : 0;
  }
  CHECK(faults > 100);
  CHECK(subnormals > 100);
}

}  // namespace

TEST_CASE("the oracle computes what the processor does, in each rounding mode", "[property]") {
  compare_with_hardware<float>(":precision binary32 :round ");
  compare_with_hardware<double>(":precision binary64 :round ");
}

TEST_CASE("the oracle rounds as MPFR does at any precision", "[property]") {
  Dice dice(2);
  for (int count = 0; count < 2000; ++count) {
    const auto [name, mode] = dice.pick<std::pair<std::string, mpfr_rnd_t>>(
        {{"nearestEven", MPFR_RNDN}, {"toPositive", MPFR_RNDU}, {"toNegative", MPFR_RNDD}, {"toZero", MPFR_RNDZ}});
    const Format format{dice.between(2, 120), 16383, name};
    mpq_class value = dice.fraction(format.precision + 2), expected;
    value /= dice.pick({1, -1, 3, -7});
    mpfr_t rounded;
    mpfr_init2(rounded, format.precision);
    mpfr_set_q(rounded, value.get_mpq_t(), mode);
    mpfr_get_q(expected.get_mpq_t(), rounded);
    mpfr_clear(rounded);
    REQUIRE(format.round(value) == expected);
  }
}

TEST_CASE("the oracle knows ties, narrow subnormals, and loops that the runs leave apart", "[property]") {
  CHECK(observe(":precision (float 4 8)", "(+ x 1)", 16).computed == 16);
  CHECK(observe(":precision (float 4 8) :round nearestAway", "(+ x 1)", 16).computed == 18);
  CHECK(observe(":precision binary16", "(* x 1.5)", two_to(-24)).computed == two_to(-23));
  CHECK(observe(":precision binary16", "(+ x 16)", 65504).fault == "overflow");
  const Observation loop = observe("", "(while (< t 1) ((t 0 (+ t 0.1)) (n 0 (+ n x))) n)", 1);
  CHECK(loop.real == 10);
  CHECK(loop.computed == 11);
  CHECK(observe("", "(let ((x 2) (y x)) (let* ((x 3) (z x)) (+ y z)))", 1).real == 4);
}

TEST_CASE("the oracle takes whole parts and remainders as the C library does", "[property]") {
  for (int quarters = -18; quarters <= 18; ++quarters) {
    const double x = quarters / 4.0;
    const std::vector<std::pair<std::string, double>> expected = {{"(floor x)", std::floor(x)},
                                                                  {"(ceil x)", std::ceil(x)},
                                                                  {"(trunc x)", std::trunc(x)},
                                                                  {"(round x)", std::round(x)},
                                                                  {"(rint x)", std::rint(x)},
                                                                  {"(! :round toPositive (nearbyint x))", std::ceil(x)},
                                                                  {"(fmod x -1.5)", std::fmod(x, -1.5)},
                                                                  {"(remainder x 1.5)", std::remainder(x, 1.5)},
                                                                  {"(copysign x -2)", -std::fabs(x)},
                                                                  {"(ldexp x -3)", x / 8}};
    for (const auto& [body, value] : expected) {
      INFO(body << " at " << x);
      const Observation seen = observe("", body, x);
      REQUIRE(seen.kind == Observation::Result);
      CHECK(seen.real == value);
      CHECK(seen.computed == value);
    }
  }
  CHECK(observe("", "(exp2 x)", 0.5).computed == std::sqrt(2.0));
  CHECK(observe("", "(copysign 1 x)", 0).kind == Observation::Undecided);
  CHECK(observe("", "(fmod 1 x)", 0).kind == Observation::Fault);
}

TEST_CASE("the oracle indexes arrays, and faults at NAN or a bad index", "[property]") {
  const std::string table = "(let ((t (array 5 6 7))) (ref t x))";
  CHECK(observe("", table, 2).computed == 7);
  for (const double index : {-1.0, 0.5, 3.0}) CHECK(observe("", table, index).fault == "bad index");
  CHECK(observe("", "(if (< x 1) x NAN)", 0).kind == Observation::Result);
  CHECK(observe("", "(if (< x 1) x NAN)", 1).kind == Observation::Fault);
  CHECK(observe("", "(let ((NAN x)) NAN)", 1).real == 1);
}

TEST_CASE("a false bound is refuted, and its program shrunk", "[property]") {
  const auto exceeds = [](const Problem& problem, const mpq_class& bound) {
    Dice dice(3);
    return !survey(Oracle(problem), {}, dice).refutation("abs-error", 0, bound).empty();
  };
  const Problem square = problem_of(":precision (float 4 8)", "(* x x)", 1, 2);
  CHECK_FALSE(exceeds(square, mpq_class(7, 64)));
  CHECK(exceeds(square, mpq_class(6, 64)));
  const Problem large = problem_of(":precision binary32", "(fabs (fmax (- (* x x)) (* 4 (fmin x -8))))", 1, 2);
  CHECK(print(shrink(large, [&](const Problem& problem) { return exceeds(problem, 0); }).body) == "(* x x)");
}

}  // namespace fpcert::tests::property
