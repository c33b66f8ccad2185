// The commit that --version gives, in a clone, an archive and a bare copy.
#include <regex>

#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

// A repository with a copy of checker/, of which only the library of the version is built.
struct Repository : Scratch {
  Repository() {
    std::filesystem::create_directory(path("clone"));
    std::filesystem::copy(FPCERT_SOURCE_DIR "/checker", path("clone/checker"),
                          std::filesystem::copy_options::recursive);
    // These tests may themselves have come from an archive, in which the placeholder is filled.
    const std::regex filled("set\\(commit \"[0-9a-f]+\"\\)");
    write("clone/checker/version.cmake",
          std::regex_replace(read("clone/checker/version.cmake"), filled, "set(commit \"$$Format:%H$$\")"));
    git({"init", "--quiet"});
  }
  std::string succeed(const std::vector<std::string>& command) {
    const Outcome outcome = run(command, path());
    INFO(outcome.out << outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out;
  }
  std::string git(std::vector<std::string> words) {
    words.insert(words.begin(), {"git", "-C", "clone", "-c", "user.name=test", "-c", "user.email=test@example.org",
                                 "-c", "commit.gpgsign=false"});
    return succeed(words);
  }
  std::string commit() {
    git({"add", "checker"});
    git({"commit", "--quiet", "--allow-empty", "--message", "Change"});
    return git({"rev-parse", "HEAD"}).substr(0, 12);
  }
  void configure(const std::string& source) {
    succeed({"cmake", "-S", source, "-B", "build", "-G", "Ninja", "-DFPCERT_CHECK_LINKS_STATICALLY=OFF"});
  }
  std::string build() { return succeed({"cmake", "--build", "build", "--target", "fpcert_version"}); }
  std::string built_version() {
    build();
    return read("build/version.cpp");
  }
};

}  // namespace

TEST_CASE("both programs give the same release and commit") {
  const std::string version = run_fpcert({"--version"}).out;
  CHECK_THAT(version, Catch::Matchers::Matches(R"(fpcert 1\.2\.0 \(commit ([0-9a-f]{12}(, modified)?|unknown)\)\n)"));
  CHECK(run_fpcert_check({"--version"}).out == "fpcert-check" + version.substr(6));
}

TEST_CASE_METHOD(Repository, "each build has the commit of its source, and compiles nothing if that is the same") {
  configure("clone/checker");
  git({"commit", "--quiet", "--allow-empty", "--message", "Track nothing"});
  CHECK_THAT(built_version(), contains("(commit unknown)"));
  const std::string first = commit();
  CHECK_THAT(built_version(), contains("(commit " + first + ")"));
  CHECK_THAT(build(), !contains("Building"));
  write("clone/checker/main.cpp", "");
  CHECK_THAT(built_version(), contains("(commit " + first + ", modified)"));
  const std::string second = commit();
  CHECK_THAT(built_version(), contains("(commit " + second + ")"));
}

TEST_CASE_METHOD(Repository, "an archive carries its commit") {
  const std::string archived = commit();
  git({"archive", "--output", path("source.tar"), "HEAD"});
  succeed({"tar", "-xf", "source.tar"});
  configure("checker");
  CHECK_THAT(built_version(), contains("(commit " + archived + ")"));
}

}  // namespace fpcert::tests
