// Compiled code against certificates. On x86-64 these tests need a processor with FMA.
#include <fmt/core.h>

#include <filesystem>

#include "tests/project/tree.hpp"
#include "tests/property/dice.hpp"

namespace fpcert::tests {
namespace {

constexpr const char* kStrict = "gcc -O2 -ffp-contract=off";

std::string fusing(const std::string& compiler) {
#ifdef __x86_64__
  return compiler + " -O2 -mfma -ffp-contract=fast";
#else
  return compiler + " -O2 -ffp-contract=fast";
#endif
}

struct Replayed : SourceTree {
  std::string replay(int status, const std::string& compiler) const {  // NOLINT(modernize-use-nodiscard)
    return expect(status, {"replay", "certs", "--source", "f.c", "--cc", compiler});
  }
};

// Products that are shared, negated, and added to each other.
std::string random_sums_of_products(int seed) {
  property::Dice dice(static_cast<std::uint64_t>(seed));
  const char* type = dice.percent(50) ? "float" : "double";
  std::vector<std::string> values{"a", "b", "c", "0.3f"};
  const auto operand = [&] {
    const int last = static_cast<int>(values.size()) - 1;
    const std::string sign = dice.percent(15) ? "-" : "";
    return sign + values[static_cast<std::size_t>(dice.between(dice.percent(60) ? last - 2 : 0, last))];
  };
  std::string body;
  for (int i = 0; i < 7; ++i) {
    const std::string left = operand(), right = operand();
    body += fmt::format("  {} t{} = {} {} {};\n", type, i, left,
                        i % 2 == 0 && i < 6 ? '*'
                        : dice.percent(50)  ? '+'
                                            : '-',
                        right);
    values.push_back(fmt::format("t{}", i));
  }
  return fmt::format("{0} f{1}({0} a, {0} b, {0} c) {{\n{2}  return t6 + t4;\n}}\n", type, seed, body);
}

}  // namespace

TEST_CASE_METHOD(Replayed, "replay passes without contraction, and shows the input at which a fused build differs") {
  write("f.c", "double f(double a, double b, double c) { return a * b - c * c; }\n");
  expect(0, {"gen", "f.c", "--pre", "1 <= a <= 2 && 1 <= b <= 2 && 1 <= c <= 2"});
  CHECK_THAT(replay(0, kStrict), contains("certs/f/f.cert: agrees at 256 inputs, bit for bit"));
  CHECK_THAT(replay(1, fusing("gcc")),
             contains("differs at a = 1.") && contains(", c = 1.") && contains("the compiled code gives"));
  edit("f.c", "- c", "+ c");
  replay(1, kStrict);
}

TEST_CASE_METHOD(Replayed, "random programs stay within their bounds for any contraction, however they are built") {
  std::string code;
  for (int seed = 0; seed < 24; ++seed) code += random_sums_of_products(seed);
  write("f.c", code);
  const Words gen{"gen", "f.c", "--max-splits", "8", "--pre", "1 <= a <= 1.25 && -2 <= b <= 2 && 0.5 <= c <= 0.75"};
  Words lax = gen;
  lax.insert(lax.end(), {"--contraction", "any"});
  expect(0, lax);
  for (const std::string& compiler : {std::string(kStrict), fusing("gcc"), fusing("clang")}) {
    CHECK_THAT(replay(0, compiler), contains("f23.contraction-any.cert: agrees at 256 inputs, within the bound"));
  }
  // The fused builds do compute something else.
  std::filesystem::remove_all(path("certs"));
  expect(0, gen);
  replay(1, fusing("gcc"));
}

TEST_CASE_METHOD(Replayed, "replay reaches structs, pointers, globals and integers, in a file with more in it") {
  write("f.c", R"(#include <math.h>
typedef struct { const float *taps; float z[2]; unsigned char mode; } filter;
typedef struct { float low; long double high; } pair;
static double offset; extern float bias; void hardware(void);
int main(void) { hardware(); }
/*@ requires 0 <= f->taps[0..1] <= 1 && 0 <= f->z[0..1] <= 1 && 0 <= x <= 1 && -3 <= n <= 3 && count == 2;
  @ requires 0 <= offset <= 1 && 0 <= bias <= 1 && 0 <= m[0..1][0..1] <= 1; */
static inline pair step(filter *const f, const float x, short n, int count, const double m[2][2], float *out) {
  pair result = {0, x / 3.0L};
  for (int i = 0; i < count; ++i) result.low += f->taps[i] * f->z[i];
  f->z[1] = f->mode > 100 ? x * n : bias / 3;
  offset += m[1][0] * x;
  *out = expf(x);
  return result;
}
//@ requires 0 <= x <= 1 && 0 <= sum <= 1;
float hidden(float x) { static float sum; return sum += x; }
)");
  expect(0, {"gen", "f.c", "--libm-ulps", "1", "--max-splits", "10"});
  for (const char* compiler : {kStrict, "clang -std=c99 -O1 -ffp-contract=off"}) {
    const std::string printed = replay(0, compiler);
    for (const char* output : {"result.low", "result.high", "f.z.1", "offset"}) {
      CHECK_THAT(printed, contains(fmt::format("step.{}.cert: agrees at 256 inputs, bit for bit", output)));
    }
    CHECK_THAT(printed, contains("step.out.cert: agrees at 256 inputs, within the bound"));
    CHECK_THAT(printed, contains("hidden.cert: skipped: a test cannot reach `sum`"));
  }
  edit("f.c", "expf(x)", "expf(x) * 1.000001f");
  CHECK_THAT(replay(1, kStrict), contains("step.out.cert: differs") && contains("the bound allows"));
}

TEST_CASE_METHOD(Replayed, "--emit writes the same test as C, and replaces no source") {
  write("f.c", "float f(float a) { return a * a - 0.7f; }\n");
  expect(0, {"gen", "f.c", "--pre", "0.5 <= a <= 1"});
  expect(0, {"replay", "certs", "--source", "f.c", "--emit", "out/test.c"});
  REQUIRE(run({"gcc", "-std=c99", "-pedantic-errors", "-Wall", "-Werror", "out/test.c", "-o", "test"}, path()).status ==
          0);
  const Outcome ran = run({path("test")});
  CHECK(ran.status == 0);
  CHECK(ran.out == replay(0, kStrict));
  CHECK_THAT(expect(2, {"replay", "certs", "--source", "f.c", "--emit", "f.c"}), contains("would replace f.c"));
}

TEST_CASE_METHOD(Replayed, "--emit does not claim to know every file that the test must be linked with") {
  write("f.c", "float g(float a);\nfloat f(float a) { return g(a) + 1; }\n");
  write("g.c", "void log_it(void);\nvoid other(void) { log_it(); }\nfloat g(float a) { return a * a; }\n");
  expect(0, {"gen", "f.c", "g.c", "--name", "f", "--pre", "0.5 <= a <= 1"});
  CHECK_THAT(expect(0, {"replay", "certs", "--source", "f.c", "--source", "g.c", "--emit", "test.c"}),
             contains("link it with g.c and whatever else they need"));
}

TEST_CASE_METHOD(Replayed, "replay uses no shell, and fails where it has tested nothing") {
  write("f.c", "float f(float a, int n) { return a / n; }\n");
  expect(0, {"gen", "f.c", "--pre", "0.5 <= a <= 1 && n == 3"});
  CHECK_THAT(replay(1, kStrict), contains("give the --pre that gen had"));
  const auto with = [](const std::string& compiler) {
    return Words{"replay", "certs", "--source", "f.c", "--pre", "n == 3", "--cc", compiler};
  };
  expect(0, with(kStrict));
  CHECK_THAT(expect(2, with("gcc ; touch made")), contains("cannot build the test"));
  CHECK(!std::filesystem::exists(path("made")));
  CHECK_THAT(expect(2, with("./absent")), contains("cannot be started"));
  edit("certs/f/f.cert", "(abs-error ", "(abs-error -");
  CHECK_THAT(expect(1, with(kStrict)), contains("rejected"));
  CHECK_THAT(expect(0, {"replay", "--help"}), contains("only command that runs your code"));
}

TEST_CASE("the worked audit replays across its files") {
  const Outcome outcome = run_fpcert({"replay", "--cc", kStrict}, FPCERT_SOURCE_DIR "/certs/controller");
  INFO(outcome.err);
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out,
             contains("limits/current_limit.cert: agrees") && contains("motor/speed_loop.current.cert: agrees"));
}

}  // namespace fpcert::tests
