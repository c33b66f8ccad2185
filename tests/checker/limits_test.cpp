// Hostile inputs are refused in bounded memory, naming a limit, while large honest ones pass.
// scripts/bench-limits.py writes the inputs, and measures the times.
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

// A script that runs its arguments in so many megabytes of addresses. The sanitizers reserve terabytes.
std::string capped([[maybe_unused]] int megabytes) {
#ifdef FPCERT_SANITIZED
  return R"(exec "$@")";
#else
  return "ulimit -v " + std::to_string(1000 * megabytes) + R"( && exec "$@")";
#endif
}

struct Inputs : Scratch {
  explicit Inputs(const std::string& kind) {
    const std::string script = FPCERT_SOURCE_DIR "/scripts/bench-limits.py";
    const Outcome outcome = run({"python3", script, "--write", kind, path()});
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    REQUIRE_FALSE(files().empty());
  }
};

}  // namespace

TEST_CASE("a hostile input is refused, naming the limit", "[checker]") {
  const Inputs inputs("hostile");
  for (const std::string& name : inputs.files()) {  // LIMIT.CASE.cert or LIMIT.CASE.fpcore
    std::vector<std::string> command{"sh", "-c", capped(2000), "sh", FPCERT_CHECK_EXECUTABLE, name};
    if (name.ends_with(".fpcore")) command = {"sh", "-c", capped(2000), "sh", FPCERT_EXECUTABLE, "gen", name};
    // Using up the default each time would take a minute; the benchmark does that.
    if (name.starts_with("work.")) command.insert(command.end(), {"--limit", "work=10000000"});
    const Outcome outcome = run(command, inputs.path());
    INFO(name);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, contains("--limit " + name.substr(0, name.find('.')) + "="));
  }
}

TEST_CASE("the default limits leave room for large programs, which take under 300 MB", "[checker]") {
  const Inputs inputs("honest");
  const Outcome outcome = run({"sh", "-c", capped(300), "sh", FPCERT_CHECK_EXECUTABLE, inputs.path()});
  INFO(outcome.err);
  CHECK(outcome.status == 0);
}

TEST_CASE("what gen refuses for a limit, it proves when that limit is raised", "[checker]") {
  struct Excess {
    std::string limit, raised, body;
    std::vector<std::string> options = {"--method", "interval"};
  };
  std::string nested;
  for (int depth = 0; depth < 200'000; ++depth) nested += "(! ";
  const std::vector<Excess> excesses{
      {"size", "33000000", "x ;" + std::string(32'000'000, ' ') + "\n"},  // NOLINT(bugprone-string-constructor)
      {"nesting", "300000", nested + "x" + std::string(200'000, ')')},
      {"digits", "20000", "(* x 0." + std::string(10'000, '3') + ")"},
      {"exponent", "30000", "(+ x 1e-20001)"},
      {"unrolling", "200000", "(for ((i 100001)) ((y x y)) y)"},
      {"degree", "70", "(* (* x x) x)", {"--method", "bernstein", "--degree", "65"}},
      {"work", "200000000", "(for ((i 24000)) ((y x (+ y (exp (* i 0x1p-70))))) y)"}};
  for (const auto& [limit, raised, body, options] : excesses) {
    Scratch scratch;
    std::vector<std::string> command{"gen", "p.fpcore", "-o", "certs", "--witness-effort", "0", "--max-splits", "0"};
    command.insert(command.end(), options.begin(), options.end());
    scratch.write("p.fpcore", "(FPCore (x) :pre (<= 1 x 2) " + body + ")");
    INFO(limit);
    CHECK_THAT(run_fpcert(command, scratch.path()).err, contains("--limit " + limit + "=COUNT"));
    command.push_back("--limit=" + limit + "=" += raised);
    const Outcome outcome = run_fpcert(command, scratch.path());
    INFO(outcome.err);
    CHECK(outcome.status == 0);
    CHECK(run_fpcert_check({"certs", command.back()}, scratch.path()).status == 0);
  }
}

}  // namespace fpcert::tests
