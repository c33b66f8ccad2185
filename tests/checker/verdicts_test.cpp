// An accepted verdict says all that its claim rests on, and a rejection has its cause.
#include "tests/catch.hpp"
#include "tests/checker/fixtures.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

using checker::Cause;

std::string quirk(const std::string& name) {
  return contents_of(FPCERT_SOURCE_DIR "/tests/released/version-1/quirks/" + name + ".cert");
}

std::string said_of(const std::string& certificate) {
  const checker::Verdict verdict = checker::check(certificate);
  INFO(verdict.message);
  REQUIRE(verdict.accepted);
  REQUIRE(verdict.cause == Cause::None);
  return verdict.message;
}

std::string about(const std::string& program, const std::string& callees = "",
                  const std::string& steps = "(interval)") {
  return "(fpcert 1) (claim (program " + program + ")" + callees +
         " (inputs float) (abs-error 1)) (proof (model binade) (box (x 1 2)) " + steps + ")";
}

// The causes of an audit's findings: the certificate's, then one for each program that lacks one.
std::vector<Cause> causes(const std::string& certificate, const std::string& source) {
  checker::Audit request;
  request.certificates = {{"a.cert", certificate}};
  request.sources = {{"a.fpcore", source}};
  std::vector<Cause> found;
  for (const checker::Finding& finding : checker::audit(request)) found.push_back(finding.verdict.cause);
  return found;
}

}  // namespace

TEST_CASE("an ordinary claim has no warning", "[checker]") {
  const std::string text = said_of(about("(FPCore (x) :pre (<= 1 x 2) (if (< x 1.5) (fma x x PI) (* x x)))"));
  CHECK_THAT(text, !contains("warning") && !contains("real") && !contains("input: "));
}

TEST_CASE("a verdict shows what is not rounded", "[checker]") {
  CHECK_THAT(said_of(quirk("hidden-real")), contains("real, in which nothing is rounded") && contains("x is binary64"));
  CHECK_THAT(said_of(quirk("not-rounded-on-entry")),
             contains("x is real, and is not rounded on entry") && !contains("numbers, rounded on entry"));
  const std::string far_in = "(+ 0." + std::string(300, '5') + " (! :precision real (* x x)))";
  CHECK_THAT(said_of(about("(FPCore (x) :pre (<= 1 x 2) " + far_in + ")")), contains("nothing is rounded"));
  CHECK_THAT(said_of(about("(FPCore (x) :pre (<= 1 x (! :precision binary32 2)) x)")),
             contains("without its annotations"));
}

TEST_CASE("a verdict shows every callee, and each name that hides a built-in", "[checker]") {
  CHECK_THAT(said_of(quirk("hidden-callee")), contains("callee:  log2 (x) = x") && contains("warning: log2 is"));
  CHECK_THAT(said_of(quirk("callee-named-plus")), contains("callee:  + (a b c) = a") && contains("warning: + is"));
  CHECK_THAT(said_of(quirk("variable-named-e")), contains("warning: E is the program's own name"));
  CHECK_THAT(said_of(about("(FPCore (x) :pre (<= 1 x 2) (let ([PI 3]) (* PI x)))")), contains("warning: PI is"));
  const std::string callees = "(callee (FPCore f (a) :precision real (g a))) (callee (FPCore g (b) b))";
  CHECK_THAT(said_of(about("(FPCore (x) :pre (<= 1 x 2) (f x))", callees)),
             contains("f (a) :precision real = (g a)") && contains("g (b) = b") && !contains("warning"));
}

TEST_CASE("a verdict shows the whole domain, and warns if it may be empty", "[checker]") {
  CHECK_THAT(said_of(quirk("truncated-domain")), contains("(<= 0 x 1000) (<= x 0))\n"));
  CHECK_THAT(said_of(quirk("carriage-return-in-comment")), contains("domain:  (and (<= 0 x 1000) (<= x 0))\n"));
  CHECK_THAT(said_of(quirk("empty-domain")), contains("warning: no input is known to satisfy :pre"));
  const std::string one_point = "(FPCore (x) :pre (and (<= 1 x 2) (== x 1.0625)) x)";
  CHECK_THAT(said_of(about(one_point, "", "(witness (x 1.0625)) (interval)")), !contains("warning"));
  CHECK_THAT(said_of(about("(FPCore (x) :pre (and (<= 1 x 2) (== (* 3 x) 4)) x)")), contains("no input is known"));
}

TEST_CASE("a rejection has its cause", "[checker]") {
  const std::string square = "(FPCore (x) :pre (<= 1 x 2) (* x x))";
  CHECK(checker::check(about(square, "", "(split x 3) (interval) (interval)")).cause == Cause::Invalid);
  CHECK(checker::check(about(square), {.work = 10}).cause == Cause::Limit);
  CHECK(checker::check(about("(FPCore (x) :pre (<= 1 x 2) (/ 1 (- x 1)))")).cause == Cause::Unsafe);
  CHECK(checker::check(about("(FPCore (x) :pre (<= 1 x 2) (* x 1e100))")).cause == Cause::Bound);
  CHECK(checker::check(about(square, "", "(witness (x 3)) (interval)")).cause == Cause::Witness);
  CHECK(causes(about(square), "(FPCore (x) :pre (<= 1 x 2) x)") == std::vector{Cause::Stale, Cause::Missing});
  CHECK(causes(about(square), "(FPCore (x) :fpcert-require 0.5 :pre (<= 1 x 2) (* x x))") ==
        std::vector{Cause::Requirement});
}

TEST_CASE("a source that gives a built-in name another meaning does not match", "[checker]") {
  const std::string norm = "(FPCore norm (x y) :pre (and (<= 1e200 x 2e200) (<= 1e200 y 2e200)) (hypot x y))";
  CHECK(causes(quirk("shadowed-builtin"), norm) == std::vector{Cause::None});
  CHECK(causes(quirk("shadowed-builtin"), "(FPCore hypot (a b) (sqrt (+ (* a a) (* b b))))" + norm)[0] == Cause::Stale);

  const std::string caller = "(FPCore (x) :pre (<= 1 x 2) (f x))", callee = "(FPCore f (a) (sqrt a))";
  const std::string certificate = about(caller, "(callee " + callee + ")");
  CHECK(causes(certificate, caller + callee) == std::vector{Cause::None});
  CHECK(causes(certificate, caller + callee + "(FPCore sqrt (a) a)")[0] == Cause::Stale);
}

TEST_CASE("only a real call makes a subroutine", "[checker]") {
  const auto is_subroutine = [](const std::string& rest, const std::string& area = "(FPCore area (r) (/ 1 r))") {
    const std::string program = "(FPCore (x) :pre (<= 1 x 2) " + rest + ")";
    const std::vector<Cause> found = causes(about(program, "(callee " + area + ")"), program + area);
    REQUIRE(found[0] == Cause::None);
    return found.size() == 1;
  };
  CHECK(is_subroutine("(area x)"));
  CHECK(is_subroutine("(let ([y (! :precision binary32 (area x))]) y)"));
  CHECK(is_subroutine("(for ([i 2]) ([y x (area y)]) y)"));
  CHECK_FALSE(is_subroutine("(let ([area (* x x)]) area)"));
  CHECK_FALSE(is_subroutine("(for ([area 2]) ([y x y]) y)"));
  CHECK_FALSE(is_subroutine(":spec (area x) x"));
  CHECK_FALSE(is_subroutine("(! :note (area x) x)"));
  CHECK_FALSE(is_subroutine("x", "(FPCore area (r) (area r))"));
  // Its callers' certificates do not check a requirement on it.
  CHECK_FALSE(is_subroutine("(area x)", "(FPCore area (r) :fpcert-require 1e-300 (/ 1 r))"));
}

TEST_CASE("the bound for runs that decide alike leaves out only runs that do part", "[checker]") {
  const auto alike = [](const std::string& name) {
    return checker::check(contents_of(FPCERT_SOURCE_DIR "/tests/checker/accept/" + name)).alike;
  };
  CHECK(alike("decide-jump.cert") == mpq_class(1, 512));
  CHECK(alike("alike.cert") == 0);
  // Here the floors may differ at inputs where neither run computes one.
  CHECK_FALSE(alike("alike-skipped.cert"));
  // Here they may still part on a test that the proof does not decide.
  CHECK_FALSE(alike("decide-one-of-two.cert"));
}

TEST_CASE("a claim modulo a number meets only a requirement modulo that number", "[checker]") {
  const auto meets = [](const checker::Qualifiers& qualifiers) {
    const std::string text = contents_of(FPCERT_SOURCE_DIR "/tests/checker/accept/modulo.cert");
    const std::vector<checker::Finding> findings = checker::audit({{{"a.cert", text}}, {}, {}, 1, {}, qualifiers});
    return findings.size() == 1 && findings[0].verdict.accepted;
  };
  CHECK(meets({{"modulo", "4"}}));
  CHECK_FALSE(meets({{"modulo", "2"}}));
  CHECK_FALSE(meets({}));
}

TEST_CASE("of the qualifiers, only contraction may be left over when a claim meets a requirement", "[checker]") {
  const auto meets_a_plain_one = [](const std::string& name) {
    const std::string text = contents_of(FPCERT_SOURCE_DIR "/tests/checker/accept/" + name);
    REQUIRE(checker::check(text).accepted);
    return checker::audit({{{"a.cert", text}}, {}, {}, 1000, {}, {}}).size() == 1;  // a second finding says what lacks
  };
  CHECK(meets_a_plain_one("contraction-cancelling.cert"));
  CHECK_FALSE(meets_a_plain_one("spec-sine.cert"));
  CHECK_FALSE(meets_a_plain_one("steps-fixed.cert"));
}

TEST_CASE("a run's state, its beginning and its invariant must be the source's", "[checker]") {
  const std::string program =
      "(FPCore (x s) :name \"run\" :pre (<= 0 x 1) :fpcert-initial (== s 0) :fpcert-always (<= s 2) "
      ":fpcert-state ((s x)) s)";
  const std::string text = "(fpcert 2) (claim (program " + program +
                           ") (inputs float) (steps forever) (abs-error 0)) "
                           "(proof (model binade) (box (x 0 1) (s 0 0)) (induction 1 (zonotope) (s 0 1 0)))";
  CHECK(causes(text, program) == std::vector{Cause::None});
  for (const auto& [from, to] : {std::pair{"(== s 0)", "(== s 9)"}, {"(<= s 2)", "(<= s 0)"}, {"((s x))", "((s 9))"}}) {
    std::string source = program;
    source.replace(source.find(from), std::string_view(from).size(), to);
    CHECK(causes(text, source) == std::vector{Cause::Stale, Cause::Missing});
  }
}

TEST_CASE("a proof that serves many cases is paid for in each", "[checker]") {
  std::string multipliers;
  for (int count = 0; count < 10'000; ++count) multipliers += " (x 0)";
  const auto cause = [](const std::string& leaf) {
    const std::string text =
        "(fpcert 2) (claim (program (FPCore (x) :pre (<= 0 x 100) (floor x))) (inputs float) (abs-error 0))"
        " (proof (model binade) (box (x 0 100)) (decide 10 (otherwise " +
        leaf + ")))";
    return checker::check(text, {.work = 2'000'000}).cause;
  };
  CHECK(cause("(affine)") == Cause::None);
  CHECK(cause("(affine (using" + multipliers + "))") == Cause::Limit);
}

TEST_CASE("the degree limit does not change what an identity means", "[checker]") {
  // The product of two quadratic constraints has the degree 4, though it has two factors.
  const std::string text =
      "(fpcert 1) (claim (program (FPCore (x) :pre (and (<= 1 x 2) (<= (* x x) 3)) (* x x))) (inputs float) "
      "(abs-error 100)) (proof (model binade) (box (x 1 2)) (constraints 2) "
      "(krivine-stengle (order 2) (bound 1) (slack (1 2 2 +x) (1 2 2 -x))))";
  const checker::Verdict usual = checker::check(text);
  REQUIRE(usual.accepted);
  for (const std::int64_t degree : {3, 1000})
    CHECK(checker::check(text, {.degree = degree}).proved->upper == usual.proved->upper);
}

}  // namespace fpcert::tests
