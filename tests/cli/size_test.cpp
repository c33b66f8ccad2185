// The size of a proof, against what it gains and what is required.
#include <nlohmann/json.hpp>

#include "fpcert/checker.hpp"
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

struct Measured {
  double bound;
  int leaves;
  std::string text;
};

struct Sized : Scratch {
  Outcome gen(const std::string& program, std::vector<std::string> options) {
    write("f.fpcore", "(FPCore f " + program + ")\n");
    options.insert(options.begin(), {"gen", "f.fpcore", "--witness-effort", "0"});
    return run_fpcert(options, path());
  }
  Measured measure(const std::string& program, std::vector<std::string> options = {}) {
    options.emplace_back("--json");
    const Outcome outcome = gen(program, options);
    INFO(outcome.out << outcome.err);
    REQUIRE(outcome.status == 0);
    const nlohmann::json record = nlohmann::json::parse(outcome.out);
    return {checker::number(record.at("abs_error").get<std::string>()).value().get_d(), record.at("leaves").get<int>(),
            read(record.at("certificate").get<std::string>())};
  }
};

const std::string kWave = "(t w) :precision binary32 :pre (and (<= 0.2 t 12) (<= -5 w 5)) (cos (* t w))";
const std::string kFraction = "(x y) :pre (and (<= 1 x 40) (<= 0.5 y 7)) (/ (* x y) (+ x (sqrt y)))";

}  // namespace

TEST_CASE_METHOD(Sized, "the last percent is left out by default, and --tolerance buys it") {
  const Measured usual = measure(kWave), bought = measure(kWave, {"--tolerance", "0.001"});
  CHECK(10 * usual.leaves < bought.leaves);
  CHECK(bought.bound < usual.bound);
  CHECK(usual.bound < 1.02 * bought.bound);
  CHECK(bought.text.size() < 40 * static_cast<std::size_t>(bought.leaves));  // a large tree is not indented

  // A requirement that only the longer proof meets buys it too.
  const std::string between = checker::decimal(mpq_class((usual.bound + bought.bound) / 2), true);
  CHECK(measure(kWave, {"--require", between}).bound == bought.bound);
}

TEST_CASE_METHOD(Sized, "--just-enough stops at the requirement") {
  const Measured full = measure(kFraction);
  const std::string twice = checker::decimal(mpq_class(2 * full.bound), true);
  const Measured enough = measure(kFraction, {"--just-enough", "--require", twice});
  CHECK(enough.leaves < full.leaves);
  CHECK(enough.bound > full.bound);
  CHECK(enough.bound <= 2.00001 * full.bound);
}

TEST_CASE_METHOD(Sized, "a project file can ask for just enough") {
  const int full = measure(kFraction).leaves;
  write("fpcert.toml", "sources = [\"f.fpcore\"]\ncertificates = \"few\"\nrequire = 1e-14\njust-enough = true\n");
  const Outcome outcome = run_fpcert({"gen", "--json"}, path());
  REQUIRE(outcome.status == 0);
  CHECK(nlohmann::json::parse(outcome.out).at("leaves").get<int>() < full);
}

TEST_CASE_METHOD(Sized, "--just-enough fails as usual on a requirement that cannot be met, and says if there is none") {
  CHECK(gen(kFraction, {"--just-enough", "--require", "1e-30"}).status == 1);
  const Outcome none = gen(kFraction, {"--just-enough"});
  CHECK(none.status == 0);
  CHECK_THAT(none.out + none.err, Catch::Contains("--just-enough is skipped"));
}

TEST_CASE_METHOD(Sized, "a factor that a constraint keeps from 0 gets a relation, not thousands of splits") {
  const std::string program =
      "(p q r) :pre (and (<= 1 p 6) (<= 1 q 6) (<= 1 r 6) (> (+ p q) (+ r 1e-4)) (> (+ p r) (+ q 1e-4))"
      " (> (+ q r) (+ p 1e-4))) (let ([h (/ (+ (+ p q) r) 2)]) (sqrt (* (* (* h (- h p)) (- h q)) (- h r))))";
  const Measured usual = measure(program), older = measure(program, {"--format", "1"});
  CHECK_THAT(usual.text, Catch::Contains("(relation "));
  CHECK(4 * usual.leaves < older.leaves);
  CHECK(usual.bound < 1.03 * older.bound);
}

TEST_CASE_METHOD(Sized, "factors that cannot both be small are related to each other") {
  const Measured thin = measure(
      "(p q r) :pre (and (<= 1 p 6) (<= 1 q 6) (<= 1 r 6) (> (+ p q) (+ r 1e-10)) (> (+ p r) (+ q 1e-10))"
      " (> (+ q r) (+ p 1e-10))) (let ([h (/ (+ (+ p q) r) 2)]) (sqrt (* (* (* h (- h p)) (- h q)) (- h r))))");
  CHECK(thin.text.size() < 25'000);
  CHECK(thin.bound < 6e-10);
}

TEST_CASE_METHOD(Sized, "the lesser of two values over the greater is seen to be at most 1") {
  const Measured ratio = measure(
      "(y x) :precision binary32 :pre (and (<= 0 y 10) (<= 0 x 10))"
      " (let ([m (if (> x y) x y)]) (if (!= m 0) (/ (if (< x y) x y) m) 0))");
  CHECK(ratio.leaves < 20);
  CHECK(ratio.bound < 0x1.0001p-25);  // half the spacing below 1
}

TEST_CASE_METHOD(Sized, "clamps are decided, though splits alone come near") {
  const Measured control = measure(
      "(w m i) :precision binary32 :pre (and (<= -600 w 600) (<= -600 m 600) (<= -20 i 20))"
      " (let* ([e (- w m)] [x (+ i (* 0.0019 e))] [y (+ (* 0.085 e) (if (> x 20) 20 (if (< x -20) -20 x)))])"
      " (if (> y 20) 20 (if (< y -20) -20 y)))");
  CHECK(control.leaves < 100);
  CHECK(control.bound < 5.3e-6);
}

TEST_CASE_METHOD(Sized, "a function of a difference is split along that difference") {
  const std::string program =
      "(a b c) :pre (and (<= 1 a 4) (<= -3 b -1) (<= 0.3 c 0.9))"
      " (let ([d (- a b)]) (atan (/ (sin d) (- 1.1 (* c (cos d))))))";
  const Measured usual = measure(program);
  CHECK_THAT(usual.text, Catch::Contains("(zonotope"));
  CHECK(usual.leaves < 600);  // on the inputs alone, 5,000 splits leave it at 2.45e-15
  CHECK(usual.bound < 2.37e-15);
}

TEST_CASE_METHOD(Sized, "an iteration whose errors cancel gets zonotopes, though the whole box shows no gain") {
  const Measured root = measure(
      "(s) :pre (< -1 s 1) (while (< i 8) ([x s (- x (/ (+ x (/ (* (* x x) x) 5)) (+ 1 (* 0.6 (* x x)))))]"
      " [i 0 (+ i 1)]) x)");
  CHECK(root.leaves < 50);
  CHECK(root.bound < 1e-30);
}

TEST_CASE_METHOD(Sized, "a leaf lists multipliers only if it needs them") {
  const std::string text =
      measure("(x y) :pre (and (<= 0 x 6) (<= 0 y 6) (<= (+ x (* 2 y)) 7)) (* (* x y) (+ x 0.1))", {"--format", "1"})
          .text;
  const auto count = [&](std::string_view word) {
    int found = 0;
    for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) ++found;
    return found;
  };
  CHECK(count("(using") > 0);
  CHECK(4 * count("(affine)") > count("(using"));  // all leaves but one have some that would lower their own bound
}

}  // namespace fpcert::tests
