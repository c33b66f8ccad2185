// The checker is a project of its own: an auditor needs checker/, a compiler and GMP.
#include <sstream>

#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {

TEST_CASE("fpcert-check builds from a copy of checker/, and links only GMP and the standard library", "[checker]") {
  const Scratch scratch;
  std::filesystem::copy(FPCERT_SOURCE_DIR "/checker", scratch.path("checker"),
                        std::filesystem::copy_options::recursive);
  // Without optimisation, to be quick; and dynamically, so that the program names its libraries.
  const std::vector<std::vector<std::string>> steps{
      {"cmake", "-S", "checker", "-B", "build", "-G", "Ninja", "-DCMAKE_BUILD_TYPE=None",
       "-DFPCERT_CHECK_LINKS_STATICALLY=OFF"},
      {"cmake", "--build", "build", "--parallel", "2"},
      {scratch.path("build/bin/fpcert-check"), FPCERT_SOURCE_DIR "/tests/checker/accept"},
      {"readelf", "--dynamic", "build/bin/fpcert-check"}};
  Outcome outcome;
  for (const std::vector<std::string>& step : steps) {
    outcome = run(step, scratch.path());
    INFO(step[0] << ": " << outcome.out << outcome.err);
    REQUIRE(outcome.status == 0);
  }
  CHECK_THAT(outcome.out, contains("[libgmp."));
  std::istringstream lines(outcome.out);
  for (std::string line; std::getline(lines, line);) {
    if (line.find("(NEEDED)") == std::string::npos) continue;
    CHECK_THAT(line, contains("[libgmp.") || contains("[libgmpxx.") || contains("[libstdc++.") || contains("[libm.") ||
                         contains("[libgcc_s.") || contains("[libc.") || contains("[ld-linux"));
  }
}

TEST_CASE("the table of mutants still matches the checker's text", "[checker]") {
  const Outcome outcome = run({"python3", FPCERT_SOURCE_DIR "/scripts/mutate-checker.py", "--table"});
  INFO(outcome.err);
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, contains("mutants match"));
}

}  // namespace fpcert::tests
