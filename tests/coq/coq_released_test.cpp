// The scripts that a release exported still compile, with the command that it printed.
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {

TEST_CASE("version 1's Coq scripts compile") {
  for (const std::string name : {"Constrained.v", "Bernstein.v", "KrivineStengle.v"}) {
    Scratch scratch;
    scratch.write(name, contents_of(FPCERT_SOURCE_DIR "/tests/released/version-1/coq/" + name));
    const std::string library = FPCERT_BINARY_DIR "/share/coq/Fpcert";
    const Outcome outcome = run({"coqc", "-Q", library, "Fpcert", name}, scratch.path());
    INFO(name << ": " << outcome.out << outcome.err);
    CHECK(outcome.status == 0);
  }
}

TEST_CASE("version 1's modules keep their full names in an installation") {
  Scratch scratch;
  REQUIRE(run({"cmake", "--install", FPCERT_BINARY_DIR, "--component", "Unspecified", "--prefix", scratch.path("usr")})
              .status == 0);
  scratch.write("Old.v", contents_of(FPCERT_SOURCE_DIR "/tests/released/version-1/coq/Constrained.v") + R"(
    Require Fpcert.Dyadic Fpcert.Program Fpcert.Form Fpcert.Bernstein Fpcert.Check.
    Check Fpcert.Program.node.
    Check Fpcert.Check.check_sound.)");
  const Outcome outcome = run({"coqc", "-Q", "usr/share/coq/Fpcert", "Fpcert", "Old.v"}, scratch.path());
  INFO(outcome.out << outcome.err);
  CHECK(outcome.status == 0);
}

}  // namespace fpcert::tests
