// The search: how tight it gets on each kind of program, and how it spends and reports its budget.
#include <fmt/core.h>

#include "cli/certify.hpp"
#include "tests/catch.hpp"

namespace fpcert::tests {
namespace {

using generator::Claim;
using generator::Options;

cli::Certified certify(const std::string& program, const Options& options = {}) {
  cli::Certified certified = cli::certify(frontend::read_source(program), 0, options);
  INFO(certified.fallbacks.objection);
  CHECK_FALSE(certified.fallbacks.plain_steps);
  return certified;
}

double bound(const cli::Certified& certified) { return certified.verdict.claimed.upper.get_d(); }
double attained(const cli::Certified& certified) { return certified.verdict.attained.value().get_d(); }

Options claiming(Claim claim) {
  Options options;
  options.claim = claim;
  return options;
}

std::string refusal(const std::string& program, const Options& options = {}) {
  try {
    return "proved: " + cli::certify(frontend::read_source(program), 0, options).text;
  } catch (const frontend::Refusal& refused) {
    return refused.what();
  }
}

constexpr double kUnit = 0x1p-53;
const std::string kRatio = "(FPCore (x y) :pre (and (<= 1 x 40) (<= 0.5 y 7)) (/ (* x y) (+ x (sqrt y))))";

}  // namespace

TEST_CASE("splitting closes in on the worst error") {
  Options unsplit;
  unsplit.max_splits = 0;
  const cli::Certified split = certify(kRatio), whole = certify(kRatio, unsplit);
  CHECK(whole.verdict.leaves == 1);
  CHECK(split.verdict.leaves > 1);
  CHECK(bound(split) < bound(whole) / 2);
  CHECK(bound(split) < 1.3 * attained(split));
  CHECK(split.draft.proof.notes.empty());
}

TEST_CASE("a first bound that is the best is seen to be so, though its corner is a power of two") {
  Options options;
  int rounds = 0;
  options.progress = [&](std::int64_t, generator::Real) { ++rounds; };
  certify("(FPCore (x y z) :pre (and (<= -1 x 1) (<= -1 y 1) (<= -1 z 1)) (let ([s (+ (+ x y) z)]) (* s s)))", options);
  CHECK(rounds == 0);
}

TEST_CASE("a proof that is over the checker's limit on work is replaced by one with fewer leaves") {
  checker::Limits limits;
  limits.work = 8000;
  const cli::Certified ample = certify(kRatio);
  REQUIRE(checker::check(ample.text, limits).cause == checker::Cause::Limit);
  const cli::Certified frugal = cli::certify(frontend::read_source(kRatio), 0, {}, limits);
  CHECK(frugal.verdict.leaves < ample.verdict.leaves);
  CHECK_THAT(frugal.draft.notes.back(), contains("--limit work=COUNT"));
}

TEST_CASE("a spent budget leaves a valid certificate, and says so") {
  Options options;
  options.max_splits = 3;
  const cli::Certified certified = certify(kRatio, options);
  CHECK(certified.verdict.leaves <= 4);
  REQUIRE(certified.draft.proof.notes.size() == 1);
  CHECK_THAT(certified.draft.proof.notes[0], contains("--max-splits"));
}

TEST_CASE("a looser tolerance takes fewer leaves and is met") {
  Options options;
  options.tolerance = 0.25;
  const cli::Certified loose = certify(kRatio, options), tight = certify(kRatio);
  CHECK(loose.verdict.leaves < tight.verdict.leaves);
  CHECK(bound(loose) <= 1.25 * bound(tight));
}

TEST_CASE("the number of threads does not change the certificate") {
  const std::string program = R"((FPCore (a b c) :pre (and (<= 0 a 2) (<= -1 b 3) (<= 1 c 4))
    (+ (exp (- (* (- a b) (- a b)))) (* (sin (* a c)) (cos (+ b c))))))";
  Options many;
  many.threads = 5;
  const cli::Certified one = certify(program);
  REQUIRE(one.verdict.leaves > 200);  // enough for the batches to be shared out
  CHECK(one.text == certify(program, many).text);
}

TEST_CASE("a multilinear program gets lemmas and cuts on inner values") {
  std::string pre;
  for (const char name : std::string("abcdefghi")) pre += fmt::format(" (<= -10 {} 10)", name);
  const std::string program = "(FPCore (a b c d e f g h i) :pre (and" + pre + R"()
    (+ (- (* a (- (* e i) (* f h))) (* b (- (* d i) (* f g)))) (* c (- (* d h) (* e g))))))";
  const cli::Certified certified = certify(program);
  // A determinant of such entries is at most 4000, in the binade below the 6000 that intervals find.
  Options intervals;
  intervals.method = generator::Method::Interval;
  intervals.max_splits = 0;
  CHECK(bound(certified) <= bound(certify(program, intervals)) - 2000 * kUnit);
  CHECK_THAT(certified.text, contains("(upper "));
}

TEST_CASE("constraints give the signs that a root needs") {
  const cli::Certified certified = certify(R"((FPCore (p q r) :pre (and (<= 0 p 5) (<= 0 q 5) (<= 0 r 5)
    (>= (- (+ p q) r) 1e-9) (>= (- (+ q r) p) 1e-9)) (sqrt (* (- (+ p q) r) (- (+ q r) p)))))");
  CHECK_THAT(certified.text, contains("(lower "));
  CHECK(bound(certified) < 1e-9);
}

TEST_CASE("a root may reach the very edge of a domain that ends on no float") {
  Options options;
  options.assumptions.real_inputs = true;
  CHECK(bound(certify("(FPCore (x) :pre (<= 0 x 0.1) (sqrt (- 0.1 x)))", options)) < 1e-8);
}

TEST_CASE("a stable filter keeps a small bound over 200 steps") {
  const cli::Certified certified = certify(R"((FPCore (x) :precision binary32 :pre (<= -1 x 1)
    (for ([i 200]) ([y1 0 (- (+ (* 0.0675 x) (* 1.143 y1)) (* 0.4128 y2))] [y2 0 y1]) y1)))");
  CHECK_THAT(certified.text, contains("(zonotope"));
  CHECK(bound(certified) < 1e-5);
}

TEST_CASE("a long dot product takes one interval leaf") {
  constexpr int kLength = 2000;
  std::string arguments, pre, body;
  for (int i = 0; i < kLength; ++i) {
    arguments += fmt::format(" x{0} y{0}", i);
    pre += fmt::format(" (<= -1 x{0} 1) (<= -1 y{0} 1)", i);
    body += fmt::format(" (* x{0} y{0}){1}", i, i > 0 ? ")" : "");
  }
  std::string opening;
  for (int i = 1; i < kLength; ++i) opening += "(+ ";
  const cli::Certified certified = certify("(FPCore (" + arguments + ") :pre (and" + pre + ") " + opening + body + ")");
  CHECK(certified.verdict.leaves == 1);
  CHECK_THAT(certified.text, contains("(interval)"));
  CHECK(bound(certified) < kUnit * kLength * kLength / 2);
}

TEST_CASE("a jump between branches is in the bound, and a continuous one costs only rounding") {
  const cli::Certified jump = certify("(FPCore (x) :pre (<= 0 x 2) (if (< (* x 3) 1) x (+ x 3)))");
  CHECK(jump.verdict.may_diverge);
  CHECK(bound(jump) >= 3);
  CHECK(bound(jump) < 3.01);
  // No float has a square that is below 2 and rounds to 2.
  CHECK(bound(certify("(FPCore (x) :pre (<= 0 x 2) (if (< (* x x) 2) x (+ x 3)))")) < 4.001 * kUnit);
  const cli::Certified dead_band = certify(R"((FPCore (x k) :pre (and (<= -1 x 1) (<= 0.5 k 1))
    (let ([u (* k x)]) (if (> u 0.1) (- u 0.1) (if (< u -0.1) (+ u 0.1) 0)))))");
  CHECK(bound(dead_band) < 4 * kUnit);
}

TEST_CASE("a branch guards a root and a division") {
  CHECK(bound(certify("(FPCore (x) :pre (<= -1 x 1) (if (< x 0) 0 (sqrt x)))")) < 2 * kUnit);
  CHECK(bound(certify("(FPCore (x) :pre (<= -1 x 1) (if (> x 0.25) (/ 1 x) 4))")) < 4 * kUnit);
}

TEST_CASE("relative and ulp errors do not suffer from wide ranges") {
  const std::string product = "(FPCore (x y) :pre (and (<= 1e-30 x 1e30) (<= 1e-30 y 1e30)) (/ (* x x) y))";
  CHECK(bound(certify(product, claiming(Claim::RelError))) < 2.001 * kUnit);
  CHECK(bound(certify(product, claiming(Claim::UlpError))) < 2.001);
  CHECK(bound(certify("(FPCore (x y) :pre (and (<= 1 x 3) (<= 1 y 3)) (* x y))", claiming(Claim::UlpError))) < 0.501);
  // The first is 0 at 2, where it has no error. The second has an error where it is 0.
  const std::string through_zero = "(FPCore (x) :pre (<= 0 x 3) (- (* x x) 4))";
  generator::Options relative = claiming(Claim::RelError);
  CHECK_THAT(certify(through_zero, relative).text, contains("(may-be-zero)"));
  CHECK_THAT(refusal("(FPCore (x) :pre (<= 2 x 4) (- (* x 0.1) 0.3))", relative), contains("may be zero"));
  relative.newest_format = 1;
  CHECK_THAT(refusal(through_zero, relative), contains("may be zero"));
}

TEST_CASE("a range claim closes in on both ends, by each method") {
  for (const auto method : {generator::Method::Auto, generator::Method::Bernstein, generator::Method::KrivineStengle}) {
    Options options = claiming(Claim::Range);
    options.method = method;
    options.max_splits = 40;
    const checker::Bounds range = certify("(FPCore (x) :pre (<= -1 x 2) (- (* x x) x))", options).verdict.claimed;
    CHECK(range.lower.get_d() <= -0.25);
    CHECK(range.lower.get_d() > -0.251);
    CHECK(range.upper.get_d() >= 2);
    CHECK(range.upper.get_d() < 2.003);
  }
}

TEST_CASE("an uncertainty is carried into the bound") {
  Options options;
  options.assumptions.uncertainty = {{"x", mpq_class(1, 1000)}};
  const cli::Certified certified = certify("(FPCore (x) :pre (<= 1 x 2) (* x x))", options);
  CHECK(attained(certified) > 0.0039);
  CHECK(bound(certified) < 0.00401);
}

TEST_CASE("a value that must not occur is refused in the program's own words") {
  CHECK_THAT(refusal("(FPCore (x) :pre (<= 0 x 9) (if (< x 8) x (! :fpcert-fault \"may be too large\" NAN)))"),
             Catch::Contains("this may be too large"));
  CHECK_THAT(refusal("(FPCore (x) :pre (<= 0 x 1) (ref (array 1 2 3) (floor (* 3 x))))"),
             Catch::Contains("this index may not be a whole number from 0 to 2"));
}

TEST_CASE("equal peaks are all worked off, though the bound stands still meanwhile") {
  const cli::Certified rotated = certify(
      "(FPCore (w x y z a b c) :pre (and (<= -1 w 1) (<= -1 x 1) (<= -1 y 1) (<= -1 z 1) (<= -20 a 20) (<= -20 b 20)"
      " (<= -20 c 20)) (+ (+ (* (- 1 (* 2 (+ (* y y) (* z z)))) a) (* (* 2 (- (* x y) (* w z))) b))"
      " (* (* 2 (+ (* x z) (* w y))) c)))");
  CHECK(bound(rotated) < 6.4e-14);  // the first two plateaus are at 7.0e-14 and 6.5e-14
}

TEST_CASE("the crest of a wave is peeled down to single floats, at which it is below 1") {
  Options options;
  options.assumptions.libm_ulps = 1;
  const cli::Certified turned = certify(
      "(FPCore (a b t) :precision binary32 :pre (and (<= -20 a 20) (<= -20 b 20) (<= -3.1415926 t 3.1415926))"
      " (+ (* a (cos t)) (* (* (+ a (* 2 b)) 0.57735026919) (sin t))))",
      options);
  CHECK(bound(turned) < 1.05e-5);  // 1.16e-5 while a sine may be 1
}

TEST_CASE("a guarded quotient is followed down to the least float") {
  const std::string head = "(FPCore (y x) :precision binary32 :pre (and (<= -10 y 10) (<= -10 x 10)) ";
  CHECK(bound(certify(head + "(if (> (fabs x) (fabs y)) (/ y x) 0))")) < 6e-8);
}

TEST_CASE("a proof that rests on a zero which the checker does not see is replaced by one by cases") {
  const std::string program =
      "(FPCore (x) :pre (< 1/2 x 27/4) (let ([q (+ (* x x) 4)])"
      " (! :round nearestAway (if (> q q) (sqrt (- (* 1/2 q) (* 1/2 q))) 0))))";
  Options options = claiming(Claim::Range);
  options.model = generator::Model::Simple;
  options.max_splits = 3;
  const cli::Certified certified = certify(program, options);
  CHECK(bound(certified) == 0);
  CHECK_THAT(certified.draft.notes.at(0), Catch::Contains("the proof is by cases") && !Catch::Contains("checker"));
  CHECK(certified.fallbacks.replaced);
  options.newest_format = 1;
  CHECK_THAT(refusal(program, options),
             Catch::Matchers::StartsWith("could not prove a bound: this sqrt") && !Catch::Contains("checker"));
}

TEST_CASE("a domain is not called empty because a huge input cancels") {
  const std::string program = "(FPCore (x) :pre (<= 0x1p510 x 0x1p510) (fmin (- (+ x -0.1) x) 1))";
  CHECK_THAT(refusal(program, claiming(Claim::RelError)),
             Catch::Contains("could not prove a bound: the result may be zero"));
}

TEST_CASE("a hazard is refused with an input that causes it") {
  CHECK_THAT(refusal("(FPCore (x) :pre (<= 0 x 1) (/ 1 (- x 0.375)))"), contains("x = 3/8"));
  CHECK_THAT(refusal("(FPCore (x y) :pre (and (<= 0 x 1) (<= 0 y 1) (> (+ x y) 3)) (* x y))"), contains("empty"));
}

}  // namespace fpcert::tests
