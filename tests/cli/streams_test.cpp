// A result that cannot be printed is a failure, whichever command has it.
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

struct Redirected : Scratch {
  Redirected() {
    write("f.c", "/*@ requires 1 <= x <= 2; */\nfloat f(float x) { return x * x; }\n");
    REQUIRE(run_fpcert({"gen", "f.c"}, path()).status == 0);
  }
  [[nodiscard]] Outcome shell(const std::string& program, const std::string& rest) const {
    return run({"sh", "-c", "exec \"$0\" " + rest, program}, path());
  }
  void check_fails(const std::string& program, const std::string& arguments) const {
    for (const char* redirection : {" >/dev/full", " >&-"}) {
      std::filesystem::remove(path("fpcert.toml"));
      const Outcome outcome = shell(program, arguments + redirection);
      INFO(arguments << redirection);
      CHECK(outcome.status == 2);
      CHECK_THAT(outcome.err, contains("cannot write to standard output"));
    }
  }
};

}  // namespace

TEST_CASE_METHOD(Redirected, "every command fails if it cannot write to standard output") {
  for (const char* arguments :
       {"--version", "--help", "gen --help", "gen f.c", "gen f.c --json", "check certs --source f.c",
        "check certs --json", "report certs -o report.html", "coq certs/f/f.cert -o Bound.v", "init",
        "replay certs --source f.c --cc clang --samples 10"}) {
    check_fails(FPCERT_EXECUTABLE, arguments);
  }
  for (const char* arguments : {"--version", "--help", "certs"}) check_fails(FPCERT_CHECK_EXECUTABLE, arguments);
}

TEST_CASE_METHOD(Redirected, "no file or pipe takes the place of a closed stream") {
  const std::string certificate = read("certs/f/f.cert");
  CHECK(shell(FPCERT_EXECUTABLE, "gen f.c -o closed <&- >&- 2>&-").status == 2);
  CHECK(read("closed/f/f.cert") == certificate);
}

}  // namespace fpcert::tests
