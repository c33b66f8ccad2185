// --steps as a user runs it, on C, on FPCore and from a project file.
#include "fpcert/checker.hpp"
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

using Words = std::vector<std::string>;

const std::string kLag =
    "static float s = 2;\n/*@ requires -8 <= x <= 8; */\nfloat f(float x) { s += 0.125f * (x - s); return s; }\n";
const std::string kClamp = "static float clamp(float v) { return v > 10 ? 10 : v < -10 ? -10 : v; }\n";
const std::string kIntegrator = kClamp +
                                "/*@ requires -1 <= x <= 1 && -10 <= *s <= 10; */\nfloat f(float *s, float x) { return "
                                "*s = clamp(*s + 0.01f * x); }\n";

std::string resonator(const std::string& damping) {
  return "static float y1, y2;\n/*@ requires -1 <= x <= 1; */\nfloat f(float x) {\n  float y = x + 1.5f * y1 - " +
         damping + " * y2;\n  y2 = y1;\n  y1 = y;\n  return y;\n}\n";
}

std::string with(std::string text, const std::string& old, const std::string& replacement) {
  return text.replace(text.find(old), old.size(), replacement);
}

struct Bench : Scratch {
  explicit Bench(const std::string& source, std::string name = "f.c") : file(std::move(name)) { write(file, source); }
  [[nodiscard]] Outcome command(Words words, const Words& more) const {
    words.insert(words.end(), more.begin(), more.end());
    return run_fpcert(words, path());
  }
  [[nodiscard]] Outcome gen(const std::string& steps, const Words& more = {}) const {
    return command({"gen", file, "--steps", steps}, more);
  }
  [[nodiscard]] Outcome check(const Words& more = {}) const {
    return command({"check", "certs", "--source", file}, more);
  }
  [[nodiscard]] checker::Verdict proved(const std::string& steps, const Words& more = {},
                                        const std::string& ending = "") const {
    const Outcome outcome = gen(steps, more);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    checker::Verdict verdict = checker::check(read("certs/f/f.steps-" + steps + ending + ".cert"));
    REQUIRE(verdict.accepted);
    return verdict;
  }
  [[nodiscard]] std::string refusal(const std::string& steps, const Words& more = {}, int status = 1) const {
    const Outcome outcome = gen(steps, more);
    CHECK(outcome.status == status);
    return outcome.err;
  }

  std::string file;
};

}  // namespace

TEST_CASE("a stable filter gets a bound for every call, near what its witness attains", "[steps]") {
  const Bench bench(GENERATE(true, false) ? kLag : resonator("0.8f"));
  const checker::Verdict verdict = bench.proved("forever");
  CHECK_THAT(verdict.message, contains(", steps forever"));
  CHECK(verdict.claimed.upper < 5 * verdict.attained.value_or(0));
  CHECK(bench.proved("3").claimed.upper < verdict.attained);
}

TEST_CASE("a run begins with the initialisers, with zero, or where --initial says", "[steps]") {
  const Bench bench(kLag);
  CHECK_THAT(bench.proved("forever").message, contains("with (== s 2)"));
  CHECK(bench.proved("forever", {"--claim", "range"}, ".range").claimed.upper < 9);
  const checker::Verdict wide = bench.proved("forever", {"--claim", "range", "--initial", "0 <= s <= 100"}, ".range");
  CHECK_THAT(wide.message, contains("with (<= 0 s 100)"));
  CHECK(wide.claimed.upper >= mpq_class(177, 2));
  CHECK_THAT(Bench(kIntegrator).proved("10").message, contains("with (== s 0)"));
  CHECK_THAT(Bench("extern float s;\n" + with(kLag, "static ", "")).proved("10").message, contains("with (== s 2)"));
  CHECK_THAT(Bench(with(kLag, "static float s = 2", "extern float s")).refusal("10"), contains("give --initial"));
  CHECK_THAT(bench.refusal("10", {"--initial", "s <= 1"}), contains("needs a lower and an upper bound"));
  CHECK_THAT(bench.refusal("10", {"--initial", "0 <= x <= 1"}), contains("`x` is not state"));
  CHECK_THAT(bench.refusal("10", {"--initial", "0 <= t <= 1"}, 2), contains("--initial '0 <= t <= 1'"));
}

TEST_CASE("what is required of the state is proved, not assumed", "[steps]") {
  CHECK_THAT(Bench(kLag).proved("forever", {"--pre", "-9 <= s <= 9"}).message, contains("always:"));
  CHECK_THAT(Bench(kLag).refusal("forever", {"--pre", "-7 <= s <= 7"}), contains("is not proved for every call"));
  const std::string counted =
      "static int n = 3;\n/*@ requires -1 <= x <= 1 && n == 3; */\nfloat f(float x) { float y = x * n; n = 1000; "
      "return y; }\n";
  CHECK_THAT(Bench(counted).refusal("2"), contains("is not proved for every call"));
}

TEST_CASE("an integrator drifts, and gets a bound in proportion to the number of calls", "[steps]") {
  const Bench bench(kIntegrator);
  CHECK_THAT(bench.refusal("forever"), contains("decay: they may drift by up to 4.7") && contains("give --steps N"));
  const mpq_class bound = bench.proved("1000000").claimed.upper;
  CHECK((bound > mpq_class(47, 100) && bound < mpq_class(49, 100)));
  CHECK(bench.proved("forever", {"--claim", "range"}, ".range").claimed.upper == 10);

  const Bench sum("static double s;\n/*@ requires 0 <= x <= 1; */\ndouble f(double x) { return s += x; }\n");
  CHECK_THAT(sum.refusal("forever"), contains("may drift by 1.000000e+00 per call"));
  CHECK(sum.proved("1000000000").claimed.upper < 61);
}

TEST_CASE("an unstable filter is refused, with its factor", "[steps]") {
  const Bench bench(resonator("1.21f"));
  CHECK_THAT(bench.refusal("forever"), contains("unstable") && contains("a factor of about 1.1,"));
  CHECK_THAT(bench.refusal("1000000"), contains("unstable"));
  CHECK(bench.proved("20").claimed.upper > 0);
}

TEST_CASE("a fixed coefficient keeps its value", "[steps]") {
  const Bench bench(
      "struct lag { float k, s; };\n/*@ requires -8 <= x <= 8 && 0.05 <= p->k <= 0.9; */\nfloat f(struct lag *p, float "
      "x) { return p->s += p->k * (x - p->s); }\n");
  const mpq_class changing = bench.proved("forever").claimed.upper;
  CHECK(5 * bench.proved("forever", {"--fixed", "p->k"}).claimed.upper < changing);
  CHECK(bench.check({"--fixed", "p->k"}).status == 0);
  CHECK_THAT(bench.check().err, contains("stale"));
  CHECK_THAT(bench.refusal("forever", {"--fixed", "p->s"}), contains("the function changes it"));
}

TEST_CASE("check notices a changed update or initialiser, and tells one call from a run", "[steps]") {
  const std::string source =
      with(kLag, "s += 0.125f * (x - s); return s;", "float y = s; s += 0.125f * (x - s); return y;");
  Bench bench(source);
  REQUIRE(bench.gen("forever").status == 0);
  CHECK(bench.check().status == 0);
  CHECK(bench.check({"--steps", "forever", "--require", "1e-4"}).status == 0);
  CHECK(bench.check({"--steps", "forever", "--require", "1e-7"}).status == 1);
  CHECK(bench.check({"--steps", "10"}).status == 1);
  CHECK(bench.check({"--require", "1"}).status == 1);
  for (const std::string& changed : {with(source, "0.125f", "0.25f"), with(source, "s = 2", "s = 3")}) {
    bench.write("f.c", changed);
    CHECK_THAT(bench.check().err, contains("f.steps-forever.cert: rejected: stale"));
  }
  bench.write("f.c", with(source, "float f(", "// fpcert-require 1e-3\nfloat f("));
  CHECK(bench.check().status == 1);

  bench.write("f.c", with(source, "<= 8;", "<= 8 && -9 <= s <= 9;"));
  REQUIRE(bench.gen("forever").status == 0);
  REQUIRE(bench.command({"gen", "f.c"}, {}).status == 0);
  CHECK(bench.check().status == 0);
  CHECK(bench.check({"--require", "1e-6"}).status == 0);
  CHECK(bench.check({"--steps", "forever"}).status == 0);
}

TEST_CASE("FPCore states its state in properties", "[steps]") {
  const std::string source =
      "(FPCore half (v) (* 0.5 v))\n(FPCore (x s) :name \"f\" :pre (<= -1 x 1) :fpcert-initial (== s 0) :fpcert-state "
      "([s (+ (half s) x)]) s)";
  Bench bench(source, "f.fpcore");
  CHECK(bench.proved("forever").claimed.upper < 1e-15);
  CHECK(run_fpcert_check({"certs", "--source", "f.fpcore", "--steps", "forever"}, bench.path()).status == 0);
  CHECK_THAT(bench.command({"gen", "f.fpcore"}, {}).err, contains("give --steps"));
  CHECK_THAT(bench.refusal("1", {"--initial", "s == 1"}, 2), contains("--initial is for C"));
  for (const auto& [old, replacement] : {std::pair("s) x)]", "s) 1)]"), std::pair("(== s 0)", "(== s 1)")}) {
    bench.write("f.fpcore", with(source, old, replacement));
    CHECK_THAT(bench.check().err, contains("stale"));
  }
  CHECK_THAT(Bench(with(source, "-1 x 1", "-1 x s 1"), "f.fpcore").refusal("1"), contains("`s` is state"));
  CHECK_THAT(Bench(with(source, "(== s 0)", "TRUE"), "f.fpcore").refusal("1"), contains("`s` has no initial value"));
}

TEST_CASE("options that do not go with --steps are refused", "[steps]") {
  const Bench bench(kLag);
  for (const Words& more : {Words{"--modulo", "360"}, Words{"--against", "spec"}, Words{"--contraction", "any"},
                            Words{"--claim", "rel-error"}, Words{"--format", "1"}}) {
    CHECK_THAT(bench.refusal("forever", more, 2), contains("--steps"));
  }
  for (const char* count : {"0", "1.5", "always", "1e30"})
    CHECK_THAT(bench.refusal(count, {}, 2), contains("expected"));
  CHECK_THAT(bench.command({"gen", "f.c", "--initial", "s == 0"}, {}).err, contains("need --steps"));
}

TEST_CASE("a project file asks for a run, and the report plots it", "[steps]") {
  Bench bench(kLag);
  const std::string project =
      "sources = [\"f.c\"]\n[function.f]\nsteps = \"forever\"\ninitial = \"0 <= s <= 1\"\nrequire = 1e-4\n";
  bench.write("fpcert.toml", project);
  REQUIRE(bench.command({"gen"}, {}).status == 0);
  CHECK(bench.command({"report"}, {}).status == 0);
  CHECK_THAT(bench.read("report.html"), contains("The error against time") && contains("class=\"curve\""));
  bench.write("fpcert.toml", with(project, "s <= 1", "s <= 2"));
  CHECK_THAT(bench.command({"check"}, {}).err, contains("stale"));
  bench.write("f.c", with(kLag, "float f(", "// fpcert-require 1e-3\nfloat f("));
  CHECK_THAT(bench.command({"check"}, {}).err, contains("requires a bound of one call"));
}

}  // namespace fpcert::tests
