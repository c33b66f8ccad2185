// coqc finds the library after an installation.
#include <filesystem>

#include "tests/catch.hpp"
#include "tests/coq/exported.hpp"

namespace fpcert::tests {

TEST_CASE("an installed fpcert prints a command that works, wherever the files are") {
  Scratch scratch;
  const std::string prefix = scratch.path("it's $HOME");
  const Outcome installed = run({"cmake", "--install", FPCERT_BINARY_DIR, "--prefix", prefix});
  INFO(installed.err);
  REQUIRE(installed.status == 0);
  scratch.write("a.cert", sample_certificate("constant"));
  const Outcome written = run({prefix + "/bin/fpcert", "coq", "a.cert", "--output=-a b;'c/Bound.v"}, scratch.path());
  REQUIRE(written.status == 0);
  CHECK_THAT(written.out, contains("/it'\\''s $HOME/share/coq/Fpcert' Fpcert './-a b;'\\''c/Bound.v'\n"));
  CHECK(run({"sh", "-c", written.out}, scratch.path()).status == 0);
  CHECK(std::filesystem::exists(scratch.path("-a b;'c/Bound.vo")));

  // This is how coqc finds a library that is installed under ~/.local.
  CHECK(run({"env", "XDG_DATA_HOME=" + prefix + "/share", "coqc", "./-a b;'c/Bound.v"}, scratch.path()).status == 0);
}

TEST_CASE("the command that is printed for a folder checks each of its scripts") {
  Scratch scratch;
  scratch.write("c/a.cert", sample_certificate("constant"));
  const Outcome written = run_fpcert({"coq", "c", "-o", "my theorems"}, scratch.path());
  REQUIRE(written.status == 0);
  const Outcome made = run({"sh", "-c", written.out}, scratch.path());
  INFO(made.out << made.err);
  CHECK(made.status == 0);
  CHECK(std::filesystem::exists(scratch.path("my theorems/Bound1_a.vo")));
}

TEST_CASE("an installation for the whole system links the library among Coq's own") {
  const Scratch scratch;
  const Outcome installed =
      run({"env", "DESTDIR=" + scratch.path(), "cmake", "--install", FPCERT_BINARY_DIR, "--prefix", "/usr/local"});
  INFO(installed.err);
  REQUIRE(installed.status == 0);
  const std::string home = run({"coqc", "-where"}).out;
  const std::string link = scratch.path() + home.substr(0, home.find('\n')) + "/user-contrib/Fpcert";
  CHECK(std::filesystem::read_symlink(link) == "/usr/local/share/coq/Fpcert");
  CHECK(std::filesystem::exists(scratch.path("usr/local/share/coq/Fpcert/Script.vo")));
}

TEST_CASE("with a Coq that the library does not support, the build leaves it out and says so") {
  Scratch scratch;
  const std::string coqc = scratch.write("coqc", "#!/bin/sh\necho 7.4.1 3.06\n");
  REQUIRE(run({"chmod", "+x", coqc}).status == 0);
  const Outcome configured = run(
      {"cmake", "-S", FPCERT_SOURCE_DIR, "-B", scratch.path("build"), "-DFPCERT_TESTS=OFF", "-DFPCERT_COQC=" + coqc});
  CHECK(configured.status == 0);
  CHECK_THAT(configured.err, contains("The Coq library is left out") && contains("7.4"));
}

}  // namespace fpcert::tests
