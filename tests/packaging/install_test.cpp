// Installs this build to a scratch prefix and uses it from a project outside; packs it as a .deb and looks inside.
#include <filesystem>

#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcert::tests;
using Words = std::vector<std::string>;

namespace {

std::string output_of(const Words& command, const std::string& folder = ".") {
  const Outcome outcome = run(command, folder);
  INFO(command[0] << ": " << outcome.out << outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

std::string first_line(const std::string& text) { return text.substr(0, text.find('\n')); }

// The prefix is moved after the installation, and every path has a space.
struct Installation : Scratch {
  Installation() {
    // Naming the one component keeps the manifest of a real installation from being overwritten.
    output_of({"cmake", "--install", FPCERT_BINARY_DIR, "--component", "Unspecified", "--prefix", path("first")});
    std::filesystem::rename(path("first"), path("the prefix"));
  }
  void fpcert(Words words) const {
    words.insert(words.begin(), path("the prefix/bin/fpcert"));
    output_of(words, path("my project"));
  }
  [[nodiscard]] Outcome configure(const std::string& calls) {
    write("my project/CMakeLists.txt",
          "cmake_minimum_required(VERSION 3.16)\nproject(outside NONE)\nenable_testing()\n"
          "find_package(fpcert 1.0 REQUIRED)\n" +
              calls);
    return run(
        {"cmake", "-S", path("my project"), "-B", path("my build"), "-DCMAKE_PREFIX_PATH=" + path("the prefix")});
  }
  [[nodiscard]] Outcome ctest(const std::string& name) const {
    return run({"ctest", "--no-tests=error", "--output-on-failure", "-R", "^" + name + "$"}, path("my build"));
  }
  void check_fails(const std::string& name, const std::string& cause) const {
    const Outcome outcome = ctest(name);
    CHECK(outcome.status != 0);
    CHECK_THAT(outcome.out, contains(cause));
  }
};

}  // namespace

TEST_CASE_METHOD(Installation, "an outside project checks its certificates with fpcert_add_check") {
  const std::string version = output_of({path("the prefix/bin/fpcert"), "--version"});
  CHECK(output_of({path("the prefix/bin/fpcert-check"), "--version"}) == "fpcert-check" + version.substr(6));
  CHECK(files("the prefix/share/man") == Words{"man1/fpcert-check.1", "man1/fpcert-verified.1", "man1/fpcert.1"});
  CHECK(output_of({path("the prefix/bin/fpcert-verified"), "--version"}) == "fpcert-verified" + version.substr(6));

  write("my project/my f.fpcore", "(FPCore (x) :name \"sq\" :pre (<= 1 x 2) (* x x))");
  fpcert({"gen", "my f.fpcore"});
  const Outcome configured = configure(R"(
    fpcert_add_check(NAME plain CERTIFICATES certs)
    fpcert_add_check(NAME current CERTIFICATES certs SOURCES "my f.fpcore" CLAIM abs-error REQUIRE 1e-15)
    fpcert_add_check(NAME strict CERTIFICATES certs REQUIRE 0)
    fpcert_add_check(NAME relative CERTIFICATES certs CLAIM rel-error)
    fpcert_add_check(NAME limited CERTIFICATES certs LIMITS nesting=2))");
  INFO(configured.err);
  REQUIRE(configured.status == 0);
  CHECK(ctest("current").status == 0);
  check_fails("strict", "is over the required");
  check_fails("relative", "has no rel-error certificate");
  check_fails("limited", "nesting");

  write("my project/my f.fpcore", "(FPCore (x) :name \"sq\" :pre (<= 1 x 3) (* x x))");
  check_fails("current", "stale");
  CHECK(ctest("plain").status == 0);
}

TEST_CASE_METHOD(Installation, "fpcert_add_check follows a C source into its headers") {
  write("my project/my include/gain.h", "#define GAIN 0.3\n");
  write("my project/f.c", "#include <gain.h>\ndouble f(double x) { return GAIN * x; }\n");
  fpcert({"gen", "f.c", "--pre", "0 <= x <= 1", "--", "-I", "my include"});
  REQUIRE(configure(R"(fpcert_add_check(NAME c CERTIFICATES certs SOURCES f.c FUNCTIONS f
                                        PRE "0 <= x <= 1" FLAGS -I "my include"))")
              .status == 0);
  CHECK(ctest("c").status == 0);
  write("my project/my include/gain.h", "#define GAIN 0.4\n");
  check_fails("c", "stale");
}

TEST_CASE_METHOD(Installation, "fpcert_add_check passes conditions and flags on word for word") {
  REQUIRE(configure(R"(fpcert_add_check(NAME c CERTIFICATES certs SOURCES f.c FUNCTIONS f
                         PRE "-1 <= a[0] <= 1; x > 0" "x < 1" FLAGS -I "my include" -DGAIN=2))")
              .status == 0);
  CHECK_THAT(read("my build/CTestTestfile.cmake"),
             contains(R"("--source=f.c" "--name=f" "--pre=-1 <= a[0] <= 1; x > 0" "--pre=x < 1" )"
                      R"("--" "-I" "my include" "-DGAIN=2"))"));
}

TEST_CASE_METHOD(Installation, "fpcert_add_check refuses a call that would check less than it seems to") {
  CHECK_THAT(configure("fpcert_add_check(NAME a)").err, contains("needs a NAME and CERTIFICATES"));
  CHECK_THAT(configure("fpcert_add_check(NAME a BOUND 1 CERTIFICATES c)").err, contains("no keyword takes"));
  CHECK_THAT(configure("fpcert_add_check(NAME a CERTIFICATES c SOURCES ${unset})").err,
             contains("SOURCES has no value"));
  CHECK_THAT(configure("fpcert_add_check(NAME a CERTIFICATES c REQUIRE \"\")").err, contains("REQUIRE has no value"));
}

TEST_CASE("the .deb holds working programs and their libraries' notices, and depends on the libraries that they load") {
  Scratch scratch;
  const std::string configuration = FPCERT_BINARY_DIR "/CPackConfig.cmake";
  output_of({"cpack", "--config", configuration, "-D", "CPACK_PACKAGE_FILE_NAME=p", "-D",
             "CPACK_DEBIAN_FILE_NAME=p.deb", "-B", scratch.path()});
  output_of({"dpkg-deb", "--extract", "p.deb", "root"}, scratch.path());
  CHECK_THAT(output_of({scratch.path("root/usr/bin/fpcert"), "--version"}), contains("fpcert "));
  CHECK_THAT(scratch.read("root/usr/share/cmake/fpcert/fpcert-config.cmake"), contains("fpcert_add_check"));
  const auto field = [&](const char* name) {
    return output_of({"dpkg-deb", "--field", "p.deb", name}, scratch.path());
  };
  CHECK_THAT(field("Suggests"), contains("clang") && contains("coq"));
  const bool loads_glpk = run({"ldd", scratch.path("root/usr/bin/fpcert")}).out.find("libglpk") != std::string::npos;
  CHECK(loads_glpk == (field("Depends").find("libglpk") != std::string::npos));

  const std::string notices = "root/usr/share/doc/fpcert/notices/";
  const std::string index = scratch.read("root/usr/share/doc/fpcert/copyright");
  CHECK_THAT(index, !contains("No notice was found"));
  Words files{"gmpxx.h",           "mpfr.h",        "glpk.h",      "boost/spirit/home/x3.hpp", "CLI/CLI.hpp",
              "nlohmann/json.hpp", "toml++/toml.h", "fmt/format.h"};
  for (std::string& header : files) header.insert(0, "/usr/include/");
  if (!loads_glpk) {
    for (const std::string name :
         {"glpk", "amd", "colamd", "suitesparseconfig", "z", "mpfr", "gmp", "c", "stdc++", "gcc"}) {
      files.push_back(first_line(output_of({"g++", "-print-file-name=lib" + name + ".a"})));
    }
  }
  for (const std::filesystem::path file : files) {
    const std::string owner = output_of({"dpkg-query", "--search", std::filesystem::canonical(file).string()});
    const std::string package = owner.substr(0, owner.find(':'));
    CAPTURE(file, package);
    CHECK_THAT(index, contains(file.filename().string()) && contains("notices/" + package + "\n"));
    const bool copied = scratch.read(notices + package) == contents_of("/usr/share/doc/" + package + "/copyright");
    CHECK(copied);
  }
  CHECK_THAT(scratch.read(notices + "common-licenses/GPL-3"), contains("GNU GENERAL PUBLIC LICENSE"));
  CHECK_THAT(scratch.read(notices + "common-licenses/LGPL-3"), contains("GNU LESSER GENERAL PUBLIC LICENSE"));
}

TEST_CASE("a library that no Debian package owns is named as lacking its notice") {
  Scratch scratch;
  const std::string archive = scratch.write("own/libhomemade.a", "");
  scratch.write("fpcert.map", archive + "(member.o)\n");
  scratch.write("fpcert-check.map", "");
  const std::string script = FPCERT_SOURCE_DIR "/cmake/notices.cmake";
  const Outcome outcome = run({"cmake", "-DCPACK_FPCERT_MAPS=" + scratch.path(), "-DCPACK_FPCERT_DOCDIR=doc",
                               "-DCPACK_TEMPORARY_DIRECTORY=" + scratch.path("root"), "-P", script});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, contains("Warning") && contains("libhomemade.a"));
  CHECK_THAT(scratch.read("root/doc/copyright"), contains("No notice was found") && contains("libhomemade.a"));
}
