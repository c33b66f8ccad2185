// C sources and formulas as a user gives them to gen and check.
#include <filesystem>

#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcert::tests;
using Words = std::vector<std::string>;

namespace {

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  REQUIRE(text.find(from) != std::string::npos);
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string utf16(const std::string& latin1, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : latin1) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

struct Project : Scratch {
  [[nodiscard]] Outcome fpcert(const Words& words) const { return run_fpcert(words, path()); }
  [[nodiscard]] Words contents(const std::string& folder) const {
    Words texts;
    for (const std::string& file : files(folder)) texts.push_back(read(std::filesystem::path(folder) / file));
    return texts;
  }
};

struct Audit : Project {
  const std::string source = contents_of(FPCERT_SOURCE_DIR "/tests/released/version-1/c/motor.c");
  Audit() {
    write("motor.c", source);
    write("motor.h", contents_of(FPCERT_SOURCE_DIR "/tests/released/version-1/c/motor.h"));
    REQUIRE(generate().status == 0);
  }
  [[nodiscard]] Outcome generate() const {
    return fpcert({"gen", "motor.c", "--libm-ulps", "1", "--max-splits", "50"});
  }
  [[nodiscard]] Outcome check() const { return fpcert({"check", "certs", "--source", "motor.c"}); }
};

}  // namespace

TEST_CASE("the certificates of the worked audit are about its source") {
  const Outcome checked = run_fpcert({"check"}, FPCERT_SOURCE_DIR "/certs/controller");
  INFO(checked.err);
  CHECK(checked.status == 0);
  CHECK_THAT(checked.err, contains("the translation of C into FPCore is trusted"));
}

TEST_CASE_METHOD(Audit, "one changed coefficient makes only its function's certificates stale") {
  const Words names = files("certs"), before = contents("certs");
  write("motor.c", replaced(source, "KI 1.9f", "KI 1.8f"));
  const Outcome stale = check();
  CHECK(stale.status == 1);
  CHECK_THAT(stale.err, contains("\"speed_loop.current\" was changed in motor.c"));
  REQUIRE(generate().status == 0);
  REQUIRE(files("certs") == names);
  const Words after = contents("certs");
  for (std::size_t i = 0; i < names.size(); ++i) {
    INFO(names[i]);
    CHECK((before[i] != after[i]) == names[i].starts_with("motor/speed_loop."));
  }
  CHECK(check().status == 0);
}

TEST_CASE_METHOD(Audit, "layout and comments change nothing, and a new or lost function is named") {
  const Words before = contents("certs");
  write("motor.c", "// New.\n\n" + replaced(replaced(source, "] * ", "]\n\t* /* times */ "), "\nfloat ", "\nfloat\n"));
  CHECK(check().status == 0);
  REQUIRE(generate().status == 0);
  CHECK(contents("certs") == before);

  write("motor.c", source + "//@ requires 0 <= x <= 1;\nfloat extra(float x) { return x / 3; }\n");
  CHECK_THAT(check().err, contains("\"extra\" has no current certificate"));
  write("motor.c", source + "float unbounded(float x) { return x / 3; }\n");
  CHECK(check().status == 1);
  write("motor.c", source + "// fpcert-skip\nfloat unbounded(float x) { return x / 3; }\n");
  CHECK(check().status == 0);
  write("motor.c", source.substr(0, source.find("/* From the currents")));
  CHECK_THAT(check().err, contains("lost its program, \"park.result.d\""));
  write("motor.c", replaced(source, "fpcert-require 2e-6", "fpcert-require 2e-9"));
  CHECK(check().status == 1);
  CHECK_THAT(generate().err, contains("speed_loop.pi.integral: the abs-error bound"));
}

TEST_CASE_METHOD(Project, "encodings, line ends and spaces in paths give the same certificate") {
  const std::string header = "/* NOTE */\n#define GAIN \\\n 0.3\n/*@ requires 1 <= x <= 2; */\ndouble f(double x);\n";
  const std::string source = "#include \"gain.h\" // NOTE\n/* NOTE */ double f(double x) { return GAIN * x + 0.1; }\n";
  const auto certificate = [&](const std::string& folder, const auto& encode) {
    write(folder + "/gain.h", encode(header));
    write(folder + "/my filter.c", encode(source));
    const Outcome made = fpcert({"gen", folder + "/my filter.c", "-o", folder + "/out"});
    INFO(folder << ": " << made.err);
    REQUIRE(made.status == 0);
    CHECK(fpcert({"check", folder + "/out", "--source", folder + "/my filter.c"}).status == 0);
    return read(folder + "/out/my_filter/f.cert");
  };
  write("gain.h", "#error the header beside the source comes first\n");
  const std::string clean = certificate("clean", [](const auto& text) { return text; });
  CHECK_THAT(clean, contains("(+ (* 0.3 x) 0.1)"));
  CHECK(certificate("with a mark", [](const auto& text) { return "\xEF\xBB\xBF" + text; }) == clean);
  CHECK(certificate("crlf", [](const auto& text) { return replaced(text, "\n", "\r\n"); }) == clean);
  CHECK(certificate("latin", [](const auto& text) { return replaced(text, "NOTE", "\xB0, \xB5s"); }) == clean);
  CHECK(certificate("größe", [](const auto& text) { return replaced(text, "NOTE", "°C ≤ µ"); }) == clean);
  CHECK(certificate("le", [](const auto& text) { return utf16(replaced(text, "\n", "\r\n"), false); }) == clean);
  CHECK(certificate("be", [](const auto& text) { return utf16(replaced(text, "NOTE", "\xB5"), true); }) == clean);
}

TEST_CASE_METHOD(Project, "ranges and flags on the command line are part of what is checked") {
  write("include/scale.h", "static inline double scale(double x) { return x * GAIN; }\n");
  write("f.c", "#include <scale.h>\ndouble f(double x) { return scale(x); }\ndouble g(double y) { return y / 3; }\n");
  const auto with = [&](Words words, const std::string& gain, const std::string& pre = "0 <= x <= 1 && 1 <= y <= 2") {
    words.insert(words.end(), {"--pre", pre, "--", "-I", "include", "-DGAIN=" + gain, "-O2", "-Wall"});
    return fpcert(words);
  };
  const Outcome made = with({"gen", "f.c"}, "0.1");
  REQUIRE(made.status == 0);
  CHECK_THAT(made.err, contains("no contraction into fma, no fast-math, no excess precision, no flush to zero"));
  const Words check{"check", "certs", "--source", "f.c"};
  CHECK(with(check, "0.1").status == 0);
  CHECK(with(check, "0.10000000000000001").status == 1);
  CHECK(with(check, "0.1", "0 <= x <= 2 && 1 <= y <= 2").status == 1);
  CHECK(with({"check", "certs/f/g.cert", "--source", "f.c", "--name", "g"}, "0.1", "g: 1 <= y <= 2").status == 0);
  CHECK(with({"check", "certs", "--source", "f.c", "--name", "h"}, "0.1").status == 2);
  CHECK_THAT(with(check, "0.1", "0 <= z <= 1").err, contains("column 6: `f` has no parameter or variable `z`"));
  CHECK_THAT(with(check, "0.1", "h: 0 <= x <= 1").err, contains("no function is named `h`"));
  CHECK_THAT(fpcert({"gen", "f.c"}).err, contains("f.c:1:10: Clang: 'scale.h' file not found: give its folder"));

  for (const char* flag :
       {"-ffast-math", "-Ofast", "-ffp-contract=fast", "-mfpmath=387", "-fsingle-precision-constant"}) {
    const Outcome refused = fpcert({"gen", "f.c", "--", flag});
    CHECK(refused.status == 2);
    CHECK_THAT(refused.err, contains("lets the compiler"));
  }
  CHECK_THAT(fpcert({"gen", "f.c", "--", "-o", "f.o"}).err, contains("`-o` is not a compiler flag that fpcert takes"));
  const Outcome absent = run({"env", "FPCERT_CLANG=" + path("none"), FPCERT_EXECUTABLE, "gen", "f.c"}, path());
  CHECK(absent.status == 2);
  CHECK_THAT(absent.err, contains("C input needs Clang"));
}

TEST_CASE_METHOD(Project, "a refusal of the prover is at the C operator, and a library call needs its accuracy") {
  write("f.c",
        "#include <math.h>\n//@ requires -1 <= x <= 1;\ndouble f(double x) {\n  return 2  +  1 / x;\n}\n"
        "//@ requires 0 <= x <= 1;\ndouble g(double x) { return sqrt(x) + exp(x); }\n");
  const Outcome refused = fpcert({"gen", "f.c"});
  CHECK(refused.status == 1);
  CHECK_THAT(refused.err, contains("f.c:4:18: f: "));
  CHECK_THAT(refused.err, contains("f.c:7:39: g: C does not say how accurate `exp` is: give --libm-ulps"));
  CHECK(fpcert({"gen", "f.c", "--name", "g", "--libm-ulps", "1"}).status == 0);
  CHECK_THAT(read("certs/f/g.cert"), contains("(libm (ulps 1))"));
}

TEST_CASE_METHOD(Project, "a formula is proved from the command line") {
  REQUIRE(fpcert({"gen", "-e", "x*x - x", "--pre", "0 <= x <= 1"}).status == 0);
  CHECK_THAT(read("certs/expression/expression.cert"), contains("(- (* x x) x)"));
  CHECK(run_fpcert_check({"certs"}, path()).status == 0);
  CHECK(fpcert({"gen", "-e", "-x / 3", "--pre", "-1 <= x <= 1", "--name", "../third"}).status == 0);
  CHECK(files("certs/expression").size() == 2);
  CHECK_THAT(fpcert({"gen", "-e", "x + y", "--pre", "0 <= x <= 1"}).err,
             contains("-e:1:5: expression: `y` needs a range"));
  CHECK(fpcert({"gen", "-e", "x +"}).status == 2);
  CHECK(fpcert({"gen"}).status == 2);
}
