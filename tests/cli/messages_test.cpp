// What gen says is known to be so. Most programs here are sound, and only too hard for the search.
#include <nlohmann/json.hpp>

#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

struct Messages : Scratch {
  Outcome gen(const std::string& program, std::vector<std::string> options = {}) {
    write("f.fpcore", "(FPCore f " + program + ")\n");
    options.insert(options.begin(), {"gen", "f.fpcore"});
    return run_fpcert(options, path());
  }
  std::string refusal(const std::string& program, const std::vector<std::string>& options = {}) {
    const Outcome outcome = gen(program, options);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, !contains("checker"));
    return outcome.err;
  }
  // The record of a certificate that fpcert-check accepts.
  nlohmann::json record(const std::string& program, std::vector<std::string> options) {
    options.emplace_back("--json");
    const Outcome outcome = gen(program, options);
    INFO(outcome.out << outcome.err);
    REQUIRE(outcome.status == 0);
    CHECK(check({}).status == 0);
    return nlohmann::json::parse(outcome.out);
  }
  [[nodiscard]] Outcome check(std::vector<std::string> options) const {
    options.emplace_back("certs");
    return run_fpcert_check(options, path());
  }
};

const std::string kPair = "(x y) :pre (and (<= 1 x 2) (<= 1 y 2)) ";
// False in both runs, since doubling is exact. The checker does not see that.
const std::string kNever = "(< (* (* x 2) y) (* x (* 2 y)))";
// Its greatest value is 1 - 2^-24, which is 0.99999994039...
const std::string kBelowOne = "(x) :precision binary32 :pre (<= 0 x 16777215) (* x 0x1p-24)";
// Its worst error is 2^-53, which is 1.1102230246...e-16.
const std::string kSquare = "(x) :pre (<= 1 x 1.4) (* x x)";

}  // namespace

TEST_CASE_METHOD(Messages, "an operation is blamed only with an input at which it fails") {
  CHECK_THAT(refusal(kPair + "(if " + kNever + " (/ 1 (- x 1.5)) 1)"),
             contains("could not prove a bound") && contains("may divide by zero") && !contains("at x ="));
  CHECK_THAT(refusal(kPair + "(ref (array 1 2 3) (if " + kNever + " 3 1))"),
             contains("could not prove a bound: this index may not be a whole number from 0 to 2"));
  CHECK_THAT(refusal(kPair + "(if " + kNever + " NAN 1)"),
             contains("could not prove a bound: this NAN may be reached"));
  CHECK_THAT(refusal(kPair + "(if " + kNever + " (! :fpcert-fault \"is out of order\" NAN) 1)"),
             contains("could not prove a bound: this NAN, which is out of order, may be reached"));
  CHECK_THAT(refusal(kPair + "(/ 1 (- x 1.5))"), contains("at x = 1.5") && !contains("could not prove"));
}

TEST_CASE_METHOD(Messages, "a loop is not said to make trips that it was not seen to make") {
  CHECK_THAT(refusal(kPair + "(while " + kNever + " ([i 0 (+ i 1)]) i)"),
             contains("could not prove a bound: this may not end within 2 trips"));
}

TEST_CASE_METHOD(Messages, "a state that grows only at first is not called unstable") {
  const std::string logistic =
      "(s) :precision binary32 :fpcert-state ([s (+ s (* 0.02 (* s (- 1 s))))]) :fpcert-initial (== s 1/64) s";
  CHECK_THAT(refusal(logistic, {"--steps", "forever"}), contains("could not prove") && !contains("is unstable"));
}

TEST_CASE_METHOD(Messages, "a bound is called a jump only if the witness jumps") {
  CHECK_THAT(gen(kPair + "(if " + kNever + " 1 (+ x y))").err,
             contains("could not prove that the two runs decide alike at") && !contains("is a jump"));
  CHECK_THAT(gen("(x) :pre (<= 0 x 2) (if (< (* x 3) 1) x (+ x 3))").err,
             contains("the bound is a jump: the two runs of the witness decide differently"));
}

TEST_CASE_METHOD(Messages, "no bound modulo a period is over half of it") {
  const std::string wide = "(x) :pre (<= 1 x 1e30) (* x x)";
  CHECK(record(wide, {"--modulo", "360"})["abs_error"] == "1.800000e+02");
  CHECK(record(wide, {"--modulo", "4294967296"})["abs_error"] == "2.147483648e+09");
  CHECK(record(wide, {"--modulo", "0.1"})["abs_error"] == "5.000000e-02");
  CHECK(record(wide, {"--modulo", "6.283185307179586"})["abs_error"] == "3.141592653589793e+00");
  CHECK(record(wide, {"--modulo", "1/3"})["abs_error"] == "1.666667e-01");
  CHECK(record(wide, {"--modulo", "2*PI"})["abs_error"] == "3.141593e+00");
  CHECK(record("(x) :spec 0 :pre (<= 1 x 1e30) (* x x)", {"--modulo", "3", "--against", "spec"})["roundoff"] ==
        "1.500000e+00");
}

TEST_CASE_METHOD(Messages, "a range has the digits that its requirement needs") {
  const auto range = [&](const std::string& program, const std::string& required) {
    return record(program, {"--claim", "range", "--require", required})["range"];
  };
  CHECK(range(kBelowOne, "1")[1] == "1.000000e+00");
  CHECK(range(kBelowOne, "0x1.fffffep-1")[1] == "9.99999940395355224609375e-01");
  CHECK(range("(x) :precision binary32 :pre (<= 0 x 16777215) (* x -0x1p-24)", "0.99999995")[0] == "-9.9999995e-01");
  CHECK(range(kBelowOne, "0.99999995")[1] == "9.9999995e-01");
  CHECK_THAT(read("certs/f/f.range.cert"), contains(" 9.9999995e-01)"));
  CHECK_THAT(check({}).out, contains(", 9.9999995e-01]"));
  CHECK_THAT(check({"--claim", "range", "--require", "0.99999994"}).err,
             contains("the bound 9.9999995e-01 is over the required 9.9999994e-01"));
}

TEST_CASE_METHOD(Messages, "so has an error, and figures that are compared are seen to differ") {
  CHECK(record(kSquare, {"--require", "1.1102231e-16"})["abs_error"] == "1.1102231e-16");
  CHECK(record(kSquare, {"--require", "1.2e-16"})["abs_error"] == "1.110224e-16");
  CHECK_THAT(check({"--require", "1.11022399e-16"}).err,
             contains("the bound 1.11022400e-16 is over the required 1.11022399e-16"));
  // The product is halfway between two floats, so its error is 2^-53.
  CHECK_THAT(refusal("(x) :pre (== x 0x1.0000000000001p0) (* x 1.5)", {"--require", "1.11022302e-16"}),
             contains("refutes the requirement, with an error of 1.110223024e-16"));
}

TEST_CASE_METHOD(Messages, "a proof that is too costly gives way to a simpler one") {
  const std::string steps = "(x) :precision binary32 :pre (<= 0 x 20) (floor (* (* x x) 1.1))";
  const Outcome outcome = gen(steps, {"--limit", "work=100000"});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, contains("at most 1.000000e+00"));
  CHECK_THAT(outcome.err, contains("as few cases as it can") && contains("--limit work=COUNT") && !contains("checker"));
  CHECK(check({"--limit", "work=100000"}).status == 0);
}

TEST_CASE_METHOD(Messages, "splits are given up first, and the witness last") {
  const std::string ratio = "(x y) :pre (and (<= 1 x 40) (<= 0.5 y 7)) (/ (* x y) (+ x y))";
  const Outcome fewer = gen(ratio, {"--limit", "size=600"});
  CHECK(fewer.status == 0);
  CHECK_THAT(fewer.out, contains("witness:"));
  CHECK_THAT(fewer.err, contains("the search was held to --max-splits") && !contains("a larger --max-splits"));

  const Outcome simplest = gen(ratio, {"--limit", "size=270"});
  CHECK(simplest.status == 0);
  CHECK_THAT(simplest.err, contains("the proof is by intervals, and has no witness"));
  CHECK(check({"--limit", "size=270"}).status == 0);
}

TEST_CASE_METHOD(Messages, "if no proof is cheap enough, the refusal names the limit") {
  CHECK_THAT(refusal(kSquare, {"--limit", "size=100"}),
             contains("could not prove a bound") && contains("--limit size=COUNT"));
}

}  // namespace fpcert::tests
