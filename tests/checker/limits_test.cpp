// Hostile inputs are refused in bounded memory, naming a limit, while large honest ones pass.
// scripts/bench-limits.py writes the inputs, and measures the times.
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

#ifdef FPCERT_SANITIZED  // The sanitizers reserve terabytes of addresses.
constexpr const char* kCapped = R"(exec "$@")";
#else
constexpr const char* kCapped = R"(ulimit -v 2000000 && exec "$@")";
#endif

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
    std::vector<std::string> command{"sh", "-c", kCapped, "sh", FPCERT_CHECK_EXECUTABLE, name};
    if (name.ends_with(".fpcore")) command = {"sh", "-c", kCapped, "sh", FPCERT_EXECUTABLE, "gen", name};
    // Using up the default each time would take a minute; the benchmark does that.
    if (name.starts_with("work.")) command.insert(command.end(), {"--limit", "work=10000000"});
    const Outcome outcome = run(command, inputs.path());
    INFO(name);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, contains("--limit " + name.substr(0, name.find('.')) + "="));
  }
}

TEST_CASE("the default limits leave room for large programs", "[checker]") {
  const Inputs inputs("honest");
  const Outcome outcome = run_fpcert_check({inputs.path()});
  INFO(outcome.err);
  CHECK(outcome.status == 0);
}

#ifndef FPCERT_SANITIZED
TEST_CASE("gen leaves its threads room under a cap just above the addresses that it would reserve", "[checker]") {
  const Scratch scratch;
  const std::string source = FPCERT_SOURCE_DIR "/certs/paper.fpcore";
  const Outcome outcome =
      run({"sh", "-c", R"(ulimit -v 1100000 && exec "$@")", "sh", FPCERT_EXECUTABLE, "gen", source, "-j", "4"},
          scratch.path());
  INFO(outcome.err);
  CHECK(outcome.status == 0);
}
#endif

}  // namespace fpcert::tests
