// The witness search on programs whose worst case is known. tests/property checks that what it reports is true.
#include "generator/witness/witness.hpp"

#include "cli/certify.hpp"
#include "frontend/syntax/numbers.hpp"
#include "generator/program/elaborate.hpp"
#include "tests/catch.hpp"

namespace fpcert::generator {
namespace {

using tests::contains;

Witness witness_for(const std::string& text, const Options& options = {}) {
  const auto [graph, domain] = elaborate(read_source(text), 0, options.assumptions);
  const std::optional<Witness> witness = find_witness(graph, domain, options, {}, power_of(10, 9));
  REQUIRE(witness);
  return *witness;
}

std::optional<Failure> failure_of(const std::string& text, const Assumptions& assumptions = {}) {
  const auto [graph, domain] = elaborate(read_source(text), 0, assumptions);
  return find_failure(graph, domain, {});
}

// The witness's error, as a share of the greatest possible.
double share(const Witness& witness, const mpq_class& greatest) {
  CHECK(witness.error <= greatest);
  return mpq_class(witness.error / greatest).get_d();
}

Options with_real_inputs() {
  Options options;
  options.assumptions.real_inputs = true;
  return options;
}

}  // namespace

TEST_CASE("a witness comes close to the worst rounding in every format and mode") {
  const auto [format, precision] =
      GENERATE(table<std::string, int>({{"binary16", 11}, {"binary32", 24}, {"binary64", 53}, {"binary128", 113}}));
  const std::string mode = GENERATE("nearestEven", "nearestAway", "toPositive", "toNegative", "toZero");
  const Witness witness = witness_for("(FPCore (x y) :precision " + format + " :round " + mode +
                                      " :pre (and (<= 1 x 2) (<= 1 y 2)) (* x y))");
  INFO(format << " " << mode);
  CHECK(share(witness, power_of(2, (mode[0] == 'n' ? 1 : 2) - precision)) > 0.85);
}

TEST_CASE("real inputs are rounded the worst way on entry") {
  const Witness witness = witness_for("(FPCore (x y) :pre (and (<= 1 x 2) (<= 1 y 2)) (- x y))", with_real_inputs());
  CHECK(share(witness, power_of(2, -52)) > 0.99);
}

TEST_CASE("readings are at the far end of their uncertainty") {
  Options options = GENERATE(Options{}, with_real_inputs());
  options.assumptions.uncertainty = {{"x", mpq_class(1, 100)}, {"y", mpq_class(1, 10)}};
  const Witness witness = witness_for("(FPCore (x y) :pre (and (<= 1 x 2) (<= 1 y 2)) (- x y))", options);
  CHECK(share(witness, mpq_class(11, 100) + power_of(2, -50)) > 0.999);
  CHECK(abs(witness.readings[1] - witness.inputs[1]) <= mpq_class(1, 10));
}

TEST_CASE("a witness finds the sliver in which the runs take different branches") {
  CHECK(witness_for("(FPCore (x) :pre (<= 0 x 9) (if (< (* x x) 2) 0 1))", with_real_inputs()).error == 1);
  CHECK(witness_for("(FPCore (x y) :pre (and (<= 0 x 9) (<= 1 y 2)) (if (< (* x y) 3) 0 1))").error == 1);
}

TEST_CASE("a witness finds where the runs part at a floor, an index or a loop's test, and names the decision") {
  const std::string format = GENERATE("binary32", "binary64", "binary128");
  const auto [body, op, jump] = GENERATE(
      table<std::string, Op, int>({{"(floor (* x 10))", Op::Floor, 1},
                                   {"(ceil (* x y))", Op::Ceil, 1},
                                   {"(round (/ x 0.3))", Op::Round, 1},
                                   {"(ref (array 0 7 14 21 28 35 42 49 56 63 70) (trunc (/ x 0.9)))", Op::Trunc, 7},
                                   {"(if (< (* x y) 3) 0 5)", Op::Negative, 5},
                                   {"(while (< t x) ([t 0 (+ t 0.7)] [n 0 (+ n 2)]) n)", Op::Negative, 2}}));
  INFO(format << " " << body);
  const auto [graph, domain] = elaborate(
      read_source("(FPCore (x y) :precision " + format + " :pre (and (<= 0 x 9) (<= 1 y 2)) " + body + ")"), 0);
  const Witness witness = find_witness(graph, domain, {}, {}, jump).value();
  CHECK(witness.error == jump);
  REQUIRE(witness.parting != kNoNode);
  CHECK(graph[witness.parting].op == op);
  CHECK(parting_at(graph, domain, witness.inputs, witness.readings) == witness.parting);
}

TEST_CASE("a witness shows no jump where there is none") {
  const Witness witness = witness_for("(FPCore (x) :pre (<= 0 x 9) (- x (floor x)))");
  CHECK(witness.error == 0);
  CHECK(witness.parting == kNoNode);
  CHECK(witness_for("(FPCore (x) :pre (<= -1 x 1) (copysign 1 (* x 0.3)))").error == 0);
}

TEST_CASE("a jump of a whole period is no error modulo that period") {
  const std::string text = "(FPCore (x) :precision binary32 :pre (<= 0 x 1000) (fmod (* x 1.1) 360))";
  CHECK(witness_for(text).error > 359);
  Options options;
  options.modulus = 360;
  CHECK(share(witness_for(text, options), power_of(2, -14) + mpq_class(24, 1'000'000)) > 0.9);
}

TEST_CASE("a result of 0 counts in least ulps only if the claim covers it") {
  const auto [graph, domain] = elaborate(read_source("(FPCore (x) :pre (== x 3) (- (* x 0.1) 0.3))"), 0);
  Options options;
  options.claim = Claim::UlpError;
  CHECK_FALSE(find_witness(graph, domain, options, {}, 1));
  options.may_be_zero = true;
  CHECK(find_witness(graph, domain, options, {}, 1).value().error == power_of(2, 1074 - 54));
  options.claim = Claim::RelError;
  CHECK_FALSE(find_witness(graph, domain, options, {}, 1));
}

TEST_CASE("a witness reaches the edge of a constraint, where a cancellation is worst") {
  // The sum errs by up to 2^-50, which the root magnifies by 1 / (2 sqrt(1e-12)).
  const Witness witness = witness_for(
      "(FPCore (a b c) :pre (and (<= 1 a 9) (<= 1 b 9) (<= 1 c 9) (> (+ a b) (+ c 1e-12))) (sqrt (- (+ a b) c)))");
  CHECK(share(witness, power_of(2, -50) * 500'500) > 0.9);
}

TEST_CASE("a witness of a long recurrence is as good as that of a short one") {
  const auto held = [](int steps) {
    return witness_for("(FPCore (u) :pre (<= -1 u 1) (for ([i " + std::to_string(steps) +
                       "]) ([p 0 (- (+ (* 0.03 u) (* 1.5 p)) (* 0.6 q))] [q 0 p]) p))")
        .error;
  };
  CHECK(held(600) > held(100) / 2);

  const auto fed = [](int count) {
    std::string names, bounds, steps;
    for (int i = 0; i < count; ++i) {
      const std::string x = "x" + std::to_string(i);
      names.append(" ").append(x);
      bounds.append(" (<= -1 ").append(x).append(" 1)");
      steps.append(" [r (- (+ ").append(x).append(" (* 1.5 p)) (* 0.6 q))] [q p] [p r]");
    }
    return witness_for("(FPCore (" + names + ") :pre (and" + bounds + ") (let* ([p 0] [q 0]" + steps + ") p))").error;
  };
  CHECK(fed(4000) > fed(100) / 2);
}

TEST_CASE("the checker confirms the witness of a long recurrence") {
  const Source source = read_source(
      "(FPCore (u) :pre (<= -1 u 1) (for ([i 400]) ([p 0 (- (+ (* 0.03 u) (* 1.5 p)) (* 0.6 q))] [q 0 p]) (sin p)))");
  const cli::Certified certified = cli::certify(source, 0, {}, {});
  const mpq_class found = certified.draft.witness.value().error;
  CHECK(found > 1e-16);
  CHECK(abs(certified.verdict.attained.value() - found) < found / 1000);
}

TEST_CASE("a witness keeps to strict bounds and to constraints") {
  CHECK(witness_for("(FPCore (x) :precision (float 4 8) :pre (< 1 x 1.25) (* x x))").inputs[0] == mpq_class(9, 8));
  const Witness witness = witness_for("(FPCore (x y) :pre (and (<= 0 x 8) (<= 0 y 8) (< (+ x y) 0.1)) (* x y))");
  CHECK(witness.inputs[0] + witness.inputs[1] < mpq_class(1, 10));
  CHECK(share(witness, power_of(2, -62)) > 0.9);
}

TEST_CASE("a witness sees errors that are below the smallest double") {
  CHECK(share(witness_for("(FPCore (x) :pre (<= 0 x 1e-160) (* x x))"), power_of(2, -1075)) > 0.9);
}

TEST_CASE("the roundings of a long sum are lined up") {
  constexpr int kTerms = 2000;
  std::string names, bounds, steps;
  for (int i = 0; i < kTerms; ++i) {
    const std::string x = "x" + std::to_string(i);
    names.append(" ").append(x);
    bounds.append(" (<= 0.5 ").append(x).append(" 1)");
    steps.append(" [s (+ s ").append(x).append(")]");
  }
  // Every sum is in one binade. Random inputs would give about a fiftieth of the bound.
  const Witness witness =
      witness_for("(FPCore (" + names + ") :pre (and" + bounds + ") (let* ([s 4096]" + steps + ") s))");
  CHECK(share(witness, kTerms * power_of(2, -41)) > 0.85);
}

TEST_CASE("a failing input is found, and what fails is named") {
  const auto root = failure_of("(FPCore (x) :pre (<= 0 x 10) (/ 1 (- (* x x) 5.0625)))");
  REQUIRE(root);
  CHECK(root->inputs[0] == mpq_class(9, 4));
  CHECK(root->what == "divides by zero in the floating-point run");

  const auto pole = failure_of("(FPCore (x) :pre (<= 0 x 1) (/ 1 (- (* 7 x) 2)))", with_real_inputs().assumptions);
  REQUIRE(pole);
  CHECK(pole->inputs[0] == mpq_class(2, 7));

  CHECK_THAT(failure_of("(FPCore (x) :pre (<= 0 x 1000) (exp x))").value().what, contains("overflows"));
  CHECK_THAT(failure_of("(FPCore (x) :pre (<= 0 x 1) (sqrt (- x 1e-9)))").value().what, contains("root of a negative"));
  CHECK_THAT(failure_of("(FPCore (x) :pre (<= 1 x 2) (/ 1 x))", {false, false, false, {}, {{"x", 1}}}).value().what,
             contains("x is read as 0"));
}

TEST_CASE("an input that reaches a NAN or a bad index is found") {
  CHECK(failure_of(
            "(FPCore (x) :pre (<= 0 x 3e9) (if (< x 2147483648) (trunc x) (! :fpcert-fault \"is too large\" NAN)))")
            .value()
            .what == "is too large in the floating-point run");
  CHECK(failure_of("(FPCore (x) :pre (<= 0 x 9) (if (== (* 8 x) 13) NAN x))").value().inputs[0] == mpq_class(13, 8));
  CHECK_THAT(failure_of("(FPCore (x) :pre (<= 0 x 1) (ref (array 1 2 3) (floor (* 3 x))))").value().what,
             contains("has an index that is not a whole number from 0 to 2"));
  CHECK_THAT(failure_of("(FPCore (x) :pre (<= -1 x 1) (fmod 3 x))").value().what, contains("divides by zero"));
  CHECK_FALSE(failure_of("(FPCore (x) :pre (<= 0 x 0.99) (ref (array 1 2 3) (floor (* 3 x))))"));
  CHECK_FALSE(failure_of("(FPCore (x) :pre (<= 0 x 9) (while (< i x) ([i 0 (+ i 1)]) i))"));
}

TEST_CASE("no failure is reported outside :pre or in a branch that is not taken") {
  CHECK_FALSE(failure_of("(FPCore (x) :pre (< 0 x 1) (log x))"));
  CHECK_FALSE(failure_of("(FPCore (x) :pre (<= -1 x 1) (if (> x 0) (log x) 0))"));
  CHECK_FALSE(failure_of("(FPCore (x y) :pre (and (<= 1 x 2) (<= 1 y 2) (!= x y)) (/ 1 (- x y)))"));
}

}  // namespace fpcert::generator
