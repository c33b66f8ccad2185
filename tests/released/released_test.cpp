// What a release wrote is still accepted, and still matches its unchanged source.
#include "tests/catch.hpp"
#include "tests/support/process.hpp"

namespace fpcert::tests {
namespace {

constexpr const char* kVersion1 = FPCERT_SOURCE_DIR "/tests/released/version-1";
constexpr const char* kVersion2 = FPCERT_SOURCE_DIR "/tests/released/version-2";

}  // namespace

TEST_CASE("both checkers accept version 1's certificates") {
  for (const Outcome& outcome : {run_fpcert_check({"."}, kVersion1), run_fpcert({"check", "."}, kVersion1)}) {
    INFO(outcome.err);
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.out, contains("speed_loop.current.cert"));
  }
}

TEST_CASE("version 1's certificates match their unchanged sources") {
  const std::vector<std::pair<std::string, std::string>> pairs{{"c/motor", "c/motor.c"},
                                                               {"c/features", "c/features.c"},
                                                               {"fpcore/default/forms", "fpcore/forms.fpcore"},
                                                               {"fpcore/default/programs", "fpcore/programs.fpcore"}};
  for (const auto& [certificates, source] : pairs) {
    const Outcome outcome = run_fpcert({"check", certificates, "--source", source}, kVersion1);
    INFO(source << ": " << outcome.err);
    CHECK(outcome.status == 0);
  }
}

TEST_CASE("version 2's project still holds, and its verdicts say what the certificates did not") {
  const Outcome outcome = run_fpcert({"check"}, kVersion2);
  INFO(outcome.err);
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out,
             contains("where:   mode == 0") && contains("`offset` is constant") && contains("steps forever"));
}

}  // namespace fpcert::tests
