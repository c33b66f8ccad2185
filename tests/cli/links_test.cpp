// Symbolic links in a folder of certificates.
#include "fpcert/checker.hpp"
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

struct Linked : Scratch {
  Linked() {
    write("f.fpcore", "(FPCore f (x) :pre (<= 1 x 2) (* x x))");
    REQUIRE(run_fpcert({"gen", "f.fpcore"}, path()).status == 0);
  }
  void link(const std::string& name, const std::string& target) const {
    std::filesystem::create_symlink(target, path(name));
  }
  [[nodiscard]] std::vector<std::string> found() const {
    std::vector<std::string> names;
    for (const checker::Text& text : checker::read_files(path("certs"), {}))
      names.push_back(text.name.substr(path().size()));
    return names;
  }
  void check_both(int status, const std::string& message) const {
    for (const Outcome& outcome : {run_fpcert({"check", "certs"}, path()), run_fpcert_check({"certs"}, path())}) {
      CHECK(outcome.status == status);
      CHECK_THAT(outcome.err, contains(message));
    }
  }
};

}  // namespace

TEST_CASE_METHOD(Linked, "a bad certificate in a linked folder fails the check") {
  write("elsewhere/deep/bad.cert", "(fpcert 1)");
  link("certs/more", "../elsewhere");
  check_both(1, "certs/more/deep/bad.cert");
}

TEST_CASE_METHOD(Linked, "a folder with many paths is read once, by the path without links") {
  link("certs/another", "f");
  link("certs/f/up", "..");
  link("certs/f/here", ".");
  CHECK(found() == std::vector<std::string>{"certs/f/f.cert"});

  write("elsewhere/g.cert", read("certs/f/f.cert"));
  link("certs/one", "../elsewhere");
  link("certs/two", "../elsewhere");
  link("elsewhere/back", "../certs");
  CHECK(found() == std::vector<std::string>{"certs/f/f.cert", "certs/one/g.cert"});
}

TEST_CASE_METHOD(Linked, "a link to a certificate is one too, since a project may ask for both names") {
  link("certs/alias.cert", "f/f.cert");
  CHECK(found() == std::vector<std::string>{"certs/alias.cert", "certs/f/f.cert"});
}

TEST_CASE_METHOD(Linked, "a link that leads nowhere is an error") {
  link("certs/lost", GENERATE("../unmounted", "lost"));
  check_both(2, "cannot read certs/lost");
}

}  // namespace fpcert::tests
