// --against spec as a user runs it: on FPCore, on C and on a formula, and in the report.
#include <cmath>

#include <regex>

#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

// Its error against the sine is 2.59e-4, at either end.
const std::string kCubicInC = "float cubic(float x) { return x - x * x * x / 6; }\n";
const std::string kHalfRadian = "/*@ requires -0.5 <= x <= 0.5;\n";

std::string cubic_in_fpcore(const std::string& properties) {
  return "(FPCore (x) :name \"cubic\" :precision binary32 :pre (<= -1/2 x 1/2)\n " + properties +
         "\n (- x (/ (* (* x x) x) 6)))\n";
}

struct Specifying : Scratch {
  using Arguments = std::vector<std::string>;

  // The exit code, and everything printed.
  [[nodiscard]] std::string fpcert(Arguments words, const Arguments& more = {}) const {
    words.insert(words.end(), more.begin(), more.end());
    const Outcome outcome = run_fpcert(words, path());
    return "exit " + std::to_string(outcome.status) + "\n" + outcome.err + outcome.out;
  }
  std::string gen_fpcore(const std::string& text, const Arguments& more = {}) {
    write("k.fpcore", text);
    return fpcert({"gen", "k.fpcore", "--against", "spec"}, more);
  }
  std::string gen_c(const std::string& text, const Arguments& more = {}) {
    write("k.c", text);
    return fpcert({"gen", "k.c", "--against", "spec"}, more);
  }
  std::string ensuring(const std::string& clause, const Arguments& more = {}) {
    return gen_c(kHalfRadian + "    ensures " + clause + "; */\n" + kCubicInC, more);
  }
  [[nodiscard]] std::string check_c(const Arguments& more = {}) const {
    return fpcert({"check", "certs", "--source", "k.c"}, more);
  }
};

auto exits(int status) { return contains("exit " + std::to_string(status) + "\n"); }

}  // namespace

TEST_CASE_METHOD(Specifying, "a claim against a specification has its own file, and two parts") {
  const std::string program = cubic_in_fpcore(":spec (sin x)");
  CHECK_THAT(gen_fpcore(program, {"--json"}),
             exits(0) && contains("against spec") && contains("\"approximation\"") && contains("\"roundoff\""));
  CHECK_THAT(gen_fpcore(program, {"--claim", "ulp-error"}), exits(0));
  CHECK_THAT(gen_fpcore(program, {"--contraction", "any"}), exits(0));
  CHECK_THAT(fpcert({"gen", "k.fpcore"}), exits(0) && contains("unless you give --against spec"));
  CHECK(files("certs/k") == Arguments{"cubic.against-spec.cert", "cubic.against-spec.contraction-any.cert",
                                      "cubic.against-spec.ulp-error.cert", "cubic.cert"});
  CHECK_THAT(fpcert({"check", "certs", "--source", "k.fpcore"}), exits(0));
  CHECK_THAT(gen_fpcore(program, {"--claim", "range"}), exits(2));
}

TEST_CASE_METHOD(Specifying, "a relative error is bounded where the specification cancels to 0") {
  // The first term that is left out is x^3 / 6 or x^3 / 3, so the relative error is about x^2 / 6 or x^2 / 3.
  CHECK_THAT(gen_fpcore("(FPCore (x) :precision binary32 :pre (<= 0 x 0.1) :spec (- (exp x) 1) (+ x (/ (* x x) 2)))",
                        {"--claim", "rel-error", "--require", "1.8e-3"}),
             exits(0));
  CHECK_THAT(gen_fpcore("(FPCore (x) :pre (<= 0 x 1e-4) :spec (log (+ 1 x)) (- x (/ (* x x) 2)))",
                        {"--claim", "rel-error", "--require", "3.6e-9"}),
             exits(0));
}

TEST_CASE_METHOD(Specifying, "the project file gives a specification") {
  write("k.c", kHalfRadian + "*/" + kCubicInC);
  const auto project = [this](const std::string& function) {
    write("fpcert.toml", "sources = [\"k.c\"]\n[function.cubic]\nagainst = \"spec\"\nspec = \"" + function + "\"\n");
  };
  project("sin(x)");
  CHECK_THAT(fpcert({"gen"}), exits(0));
  CHECK(files("certs") == Arguments{"k/cubic.against-spec.cert"});
  CHECK_THAT(fpcert({"check"}), exits(0));
  project("tanh(x)");
  CHECK_THAT(fpcert({"check"}), exits(1));
}

TEST_CASE_METHOD(Specifying, "a specification that is missing or undefined is refused") {
  CHECK_THAT(gen_fpcore(cubic_in_fpcore("")), exits(1) && contains("there is no specification"));
  CHECK_THAT(gen_c(kHalfRadian + "*/\n" + kCubicInC), exits(1) && contains("there is no specification"));
  CHECK_THAT(gen_fpcore(cubic_in_fpcore(":spec (+ 1 (log x))")), exits(1) && contains("k.fpcore:2:13: cubic: "));
  CHECK_THAT(ensuring(R"(\abs(\result - \log(x)) <= 1)"), exits(1) && contains("k.c:2:28: cubic: "));
  CHECK(files() == Arguments{"k.c", "k.fpcore"});
}

TEST_CASE_METHOD(Specifying, "a requirement is met only by a claim of its own sort") {
  const auto requiring = [](const std::string& property) { return cubic_in_fpcore(":spec (sin x) " + property); };
  CHECK_THAT(gen_fpcore(requiring(":fpcert-require 1e-7 :fpcert-spec-require 3e-4")), exits(0));
  CHECK_THAT(gen_fpcore(requiring(":fpcert-require 1e-9")), exits(1) && contains("over the required"));
  CHECK_THAT(gen_fpcore(requiring(":fpcert-spec-require-rel-error 1e-4")), exits(1) && contains("rel-error bound"));
  CHECK_THAT(gen_fpcore(requiring(":fpcert-spec-require 2e-4")), exits(1) && contains("the witness refutes"));
  CHECK_THAT(gen_fpcore(requiring(":fpcert-spec-require 2e-4"), {"--modulo", "1e-4"}), exits(1));
  CHECK_THAT(fpcert({"gen", "k.fpcore"}), exits(0));
}

TEST_CASE_METHOD(Specifying, "an ensures clause gives the specification and its required bound") {
  for (const char* clause :
       {R"(\abs(\result - \sin(x)) <= 3e-4)", R"(near: \abs(\sin(x) - \result) < 3e-4)",
        R"(3 * 1e-4 >= \abs(\result - \sin(\old(x))))", R"(\abs(\result - (x < 0 ? \sin(x) : \sin(x))) <= 3e-4)"}) {
    INFO(clause);
    CHECK_THAT(ensuring(clause), exits(0) && contains("the absolute error is at most 2."));
    CHECK_THAT(check_c({"--against", "spec"}), exits(0));
  }
  CHECK_THAT(ensuring(R"(\abs(\result - \sin(x)) <= 2e-4)"), exits(1) && contains("the witness refutes"));
  CHECK_THAT(check_c({"--against", "spec"}), exits(1) && contains("over the required"));

  const Arguments relative{"--claim", "rel-error"};
  CHECK_THAT(ensuring(R"(\abs(\result - \sin(x)) <= 6e-4 * \abs(\sin(x)))", relative), exits(0));
  CHECK_THAT(ensuring(R"(\abs(\result - \sin(x)) <= \abs(\sin(x)) * 4e-4)", relative), exits(1) && contains("refutes"));
  CHECK_THAT(ensuring(R"(\abs(\result - \sin(x)) <= 4e-4 * \abs(\sin(x)))"), exits(1) && contains("rel-error bound"));
}

TEST_CASE_METHOD(Specifying, "a strict bound is not met by an equal one") {
  const auto offset = [this](const std::string& sign) {
    return gen_c(kHalfRadian + R"(ensures \abs(\result - (x + 0.5)) )" + sign +
                 " 0.5; */ float f(float x) { return x; }");
  };
  CHECK_THAT(offset("<="), exits(0));
  CHECK_THAT(offset("<"), exits(1) && contains("over the required"));
}

TEST_CASE_METHOD(Specifying, "an ensures clause that cannot be read is refused only against the specification") {
  const std::vector<std::pair<std::string, std::string>> faults{
      {R"(\result <= 1)", "write `\\abs("},
      {R"(\abs(\result - \wobble(x)) <= 1)", "not a known function"},
      {R"(\abs(\result - \sin(y)) <= 1)", "no parameter or variable `y`"},
      {R"(\abs(\result - \sin(x)) <= 1e-3 * \abs(x))", "not a constant"},
      {R"(\abs(\result - \sin(x)) < 1e-3 * \abs(\sin(x)))", "needs `<=`"},
      {R"(\abs(\result.re - x) <= 1)", "no such floating-point output"},
      {R"(\abs(\result - x) <= 1 && \abs(\result - \sin(x)) <= 1)", "another specification"},
      {R"(\abs(\result - ) <= 1)", "expected"}};
  write("k.c", kHalfRadian + "*/\n" + kCubicInC);
  REQUIRE_THAT(fpcert({"gen", "k.c"}), exits(0));
  const std::string plain = read("certs/k/cubic.cert");
  for (const auto& [clause, message] : faults) {
    INFO(clause);
    CHECK_THAT(ensuring(clause), exits(1) && contains("k.c:2:") && contains("this `ensures`") && contains(message));
    CHECK_THAT(fpcert({"gen", "k.c"}), exits(0));
    CHECK(std::regex_replace(read("certs/k/cubic.cert"), std::regex(" *:fpcert-unchecked .*\n"), "") == plain);
  }
  CHECK_THAT(check_c(), exits(0));
  CHECK_THAT(gen_c(kHalfRadian + "behavior small: assumes x < 0;\n ensures \\abs(\\result - x) <= 1; */" + kCubicInC),
             exits(1) && contains("outside any behavior"));
  CHECK_THAT(ensuring(R"(\result <= 1 && \abs(\result - x) <= 1)"), exits(0) && contains("nothing checks line 2"));
}

TEST_CASE_METHOD(Specifying, "check notices a changed specification in C, asked for or not") {
  const auto source = [](const std::string& function) {
    return kHalfRadian + R"(ensures \abs(\result - )" + function + ") <= 1; */\n" + kCubicInC;
  };
  REQUIRE_THAT(gen_c(source("\\sin(x)")), exits(0));
  CHECK_THAT(fpcert({"gen", "k.c"}),
             exits(0) && contains("not checked: the bound in the `ensures`, which needs --against spec"));
  CHECK_THAT(read("certs/k/cubic.cert"), !contains(":spec") && !contains("(against"));
  CHECK_THAT(check_c(), exits(0));
  const std::string without_ensures = kHalfRadian + "*/" + kCubicInC;
  for (const std::string& text : {source("\\tanh(x)"), source("\\wobble(x)"), without_ensures}) {
    write("k.c", text);
    CHECK_THAT(check_c(), exits(1) && contains("the specification was changed in k.c"));
  }
}

TEST_CASE_METHOD(Specifying, "the names in an ensures clause mean what they do in ACSL") {
  // A parameter has its value on entry, and its name in the prototype.
  CHECK_THAT(gen_c("//@ ensures \\abs(\\result - 2 * a) <= 0;\nfloat f(float a);\n"
                   "//@ requires 1 <= x <= 2;\nfloat f(float x) { x = x + x; return x; }\n"),
             exits(0) && contains("spec:    (* 2 x)"));
  // A global has its final value, unless it is \old.
  const auto reset = [this](const std::string& name) {
    return gen_c("float g;\n/*@ requires 1 <= g <= 2; ensures \\abs(\\result - " + name +
                 ") <= 0; */\nfloat f(void) { float was = g; g = 0; return was; }\n");
  };
  CHECK_THAT(reset("\\old(g)"), contains("spec:    g"));
  CHECK_THAT(reset("g"), contains("spec:    0") && contains("over the required"));
  CHECK_THAT(gen_c("typedef struct { float s, c; } pair;\n" + kHalfRadian +
                   "ensures \\abs(\\result.s - \\sin(x)) <= 0.03; ensures \\abs(\\result.c - \\cos(x)) <= 0.003; */\n"
                   "pair f(float x) { pair p = {x, 1 - x * x / 2}; return p; }\n"),
             exits(0) && contains("spec:    (sin x)") && contains("spec:    (cos x)"));
  CHECK_THAT(gen_c(kHalfRadian + "ensures \\abs(\\result - \\cos(x)) <= 1; */ float f(float x) { return 1; }\n"),
             exits(1) && contains("it depends on `x`, and the output does not"));
}

TEST_CASE_METHOD(Specifying, "--spec serves C and a formula") {
  const std::string two = kHalfRadian + "*/" + kCubicInC + kHalfRadian + "*/ float line(float x) { return 1 + x; }\n";
  const Arguments both{"--spec", "sin(x)", "--spec", "line: exp(x)"};
  CHECK_THAT(gen_c(two, both), exits(0) && contains("spec:    (sin x)") && contains("spec:    (exp x)"));
  CHECK_THAT(check_c(both), exits(0));
  CHECK_THAT(check_c({"--spec", "sin(x)"}), exits(1) && contains("the specification was changed"));
  CHECK_THAT(gen_c(two, {"--spec", "lime: x"}), exits(2) && contains("no function is named `lime`"));
  CHECK_THAT(gen_c(two, {"--spec", "sin(y)"}), exits(1) && contains("--spec 'sin(y)', column 5"));
  CHECK_THAT(fpcert({"gen", "k.c", "--spec", "sin(x)"}), exits(0) && contains("--spec is skipped"));
  CHECK_THAT(ensuring(R"(\abs(\result - \sin(x)) <= 1)", {"--spec", "x"}),
             exits(1) && contains("another specification"));
  CHECK_THAT(gen_fpcore(cubic_in_fpcore(""), {"--spec", "x"}), exits(2) && contains("in FPCore, write :spec"));

  const Arguments formula{"gen", "-e", "1", "--pre", "0 <= x <= 0.5", "--against", "spec"};
  CHECK_THAT(fpcert(formula, {"--spec", "1 - x^2"}), exits(0) && contains("at most 2.50"));
  CHECK_THAT(fpcert(formula, {"--spec", "cos("}), exits(2) && contains("--spec 'cos(', column 5"));
  CHECK_THAT(fpcert(formula, {"--spec", "y"}), exits(1) && contains("`y` needs a range"));
  CHECK_THAT(fpcert(formula), exits(1) && contains("there is no specification"));
}

TEST_CASE_METHOD(Specifying, "the report and --explain give both parts, with their signs") {
  // The body is 1/4 below its specification everywhere, which is 1/8 of that at x = 7/4.
  const std::string low =
      "(FPCore (x) :name \"low\" :precision binary16 :pre (<= 7/4 x 2) :spec (+ x 1/4)\n"
      " (* (nearbyint (- x 1)) (/ (* x 3) 3)))";
  CHECK_THAT(gen_fpcore(low, {"--claim", "rel-error", "--explain"}),
             exits(0) && contains("the approximation adds -2.50e-01") && contains("shares of the roundoff bound") &&
                 contains("k.fpcore:2:28: (* x 3)"));
  REQUIRE_THAT(fpcert({"report", "certs", "-o", "page.html"}), exits(0));
  const std::string page = read("page.html");
  CHECK_THAT(page, contains("relative error, against spec</td>") && contains("<div>Approximation<b>1.25") &&
                       contains("<div>Roundoff<b>") && contains("<code>(+ x 1/4)</code>") &&
                       contains("class=\"band\""));

  // Heights grow downwards. The curve starts next to the lower of the two bounds, and so does the witness.
  const auto number_after = [&page](const std::string& element, const std::string& mark) {
    return std::stod(page.substr(page.find(mark, page.rfind(element) + element.size()) + mark.size(), 8));
  };
  const double lower_bound = number_after("class=\"bound\" d=", " ");
  CHECK(lower_bound > 150);
  CHECK(std::abs(number_after("class=\"curve\" d=", " ") - lower_bound) < 2);
  CHECK(std::abs(number_after("class=\"witness\"", "cy=\"") - lower_bound) < 2);
}

TEST_CASE_METHOD(Specifying, "the report states every qualifier") {
  write("k.fpcore", "(FPCore (x) :name \"turn\" :pre (<= 1 x 2) :spec (* x 1.1) (+ (* x 1.1) 360))");
  REQUIRE_THAT(fpcert({"gen", "k.fpcore", "--against", "spec", "--modulo", "360", "--contraction", "any"}), exits(0));
  REQUIRE_THAT(fpcert({"report", "certs", "-o", "page.html"}), exits(0));
  CHECK_THAT(read("page.html"), contains("absolute error, against spec, contraction any, modulo 360</td>") &&
                                    contains("the approximation adds +0.00e+00") && contains("a fused one"));
}

}  // namespace fpcert::tests
