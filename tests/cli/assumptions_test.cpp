// Whatever narrows a claim, is assumed by it or is left unchecked appears in every form of its verdict.
#include <regex>

#include "tests/project/tree.hpp"

namespace fpcert::tests {
namespace {

constexpr const char* kAssuming = R"(#include <assert.h>
static float gain = 0.3f;
/*@ requires 0 <= x <= 1 && coarse == 0; */
float f(float x, int coarse, float unranged, float *out) {
  assert(unranged > 0);
  *out = x / 3;
  return coarse ? 1000.1f * x : gain * x;
})";

std::string without_property(const std::string& certificate, const std::string& name) {
  return std::regex_replace(certificate, std::regex(name + R"(\s*\((\s*"[^"]*")*\))"), "");
}

std::ptrdiff_t occurrences(const std::string& text, const std::string& pattern) {
  const std::regex words(pattern);
  return std::distance(std::sregex_iterator(text.begin(), text.end(), words), {});
}

}  // namespace

TEST_CASE_METHOD(SourceTree, "check, its JSON, the report and fpcert-check show what a translation assumes") {
  write("f.c", kAssuming);
  build_with({"gcc -fno-plt"});
  expect(0, {"gen"});
  const auto shows_all = [](const std::string& verdict) {
    CHECK_THAT(verdict, contains("coarse == 0") && contains("-fno-plt") && contains("`gain` is constant") &&
                            contains("`unranged`"));
  };
  const std::string alone = run_fpcert_check({"certs/f/f.cert"}, path()).out;
  shows_all(alone);
  CHECK_THAT(alone, contains("(<= 0 x 1)\n  where:   coarse == 0\n"));
  const auto check_all = [&] {
    shows_all(expect(0, {"check"}));
    shows_all(expect(0, {"check", "--json"}));
    shows_all(expect(0, {"check", "certs", "--source", "f.c", "-p", "."}));
    expect(0, {"report"});
    shows_all(read("report.html"));
  };
  check_all();
  CHECK(occurrences(expect(0, {"check"}), "-fno-plt") == 1);
  CHECK(occurrences(expect(0, {"check", "--json"}), "-fno-plt") == 2);

  INFO("a certificate that records none of it still matches, and the source supplies the words");
  for (const char* file : {"certs/f/f.cert", "certs/f/f.out.cert"}) {
    write(file, without_property(without_property(read(file), ":fpcert-assumes"), ":fpcert-where"));
    REQUIRE_THAT(read(file), !contains("coarse"));
  }
  check_all();
  CHECK_THAT(expect(0, {"gen"}), contains("f.cert: still proved"));
}

TEST_CASE_METHOD(SourceTree, "a verdict assumes no contraction and no overlap where they would matter") {
  write("f.c",
        "/*@ requires 0 <= *a <= 1; */ void sum(const float *a, float *b) { *b = *a * 0.3f + 1; }\n"
        "/*@ requires 0 <= *a <= 1; */ float third(const float *a) { return *a / 3; }");
  CHECK_THAT(expect(0, {"gen", "f.c", "--name", "sum"}),
             contains("fuses no product") && contains("overlaps nothing else"));
  CHECK_THAT(expect(0, {"gen", "f.c", "--name", "third"}),
             !contains("fuses no product") && !contains("overlaps nothing else"));
  CHECK_THAT(expect(0, {"gen", "f.c", "--contraction", "any", "-o", "any"}), !contains("fuses no product"));
  CHECK_THAT(expect(0, {"check", "any", "--source", "f.c"}), !contains("fuses no product"));
}

TEST_CASE_METHOD(SourceTree, "gen replaces a certificate whose recorded assumptions are out of date") {
  write("f.c", kAssuming);
  build_with({"gcc -fno-plt"});
  expect(0, {"gen"});
  build_with({"gcc -fno-ident"});
  CHECK_THAT(expect(0, {"check"}), contains("-fno-ident") && !contains("-fno-plt"));
  expect(0, {"gen"});
  CHECK_THAT(read("certs/f/f.cert"), contains("-fno-ident"));
}

TEST_CASE_METHOD(SourceTree, "a note about the source is said once a run") {
  write("f.c",
        "/*@ requires 0 <= x <= 1; requires \\exists integer i; i > x; */\nfloat f(float x, float *out) { *out = x / "
        "3; return x / 7; }");
  CHECK(occurrences(expect(0, {"gen", "f.c"}), "its form is not supported") == 1);
}

TEST_CASE_METHOD(SourceTree, "a requirement that a command does not look at is listed as not checked") {
  write("p.fpcore", "(FPCore (x) :name \"p\" :pre (<= 0 x 1) :spec x :fpcert-spec-require 1 (/ x 3))");
  CHECK_THAT(expect(0, {"gen", "p.fpcore"}), contains("not checked: :fpcert-spec-require 1"));
  CHECK_THAT(expect(0, {"check", "certs", "--source", "p.fpcore"}), contains("not checked: :fpcert-spec-require 1"));
  expect(0, {"gen", "p.fpcore", "--against", "spec", "-o", "spec"});
  CHECK_THAT(expect(0, {"check", "spec", "--against", "spec"}), !contains("not checked:"));

  write("f.c",
        "static float s;\n/*@ requires 0 <= x <= 1 && 0 <= s <= 4; */\n// fpcert-require 1e-30\nvoid f(float x) { s = "
        "0.5f * s + x; }");
  CHECK_THAT(expect(0, {"gen", "f.c", "--steps", "3", "-o", "run"}), contains("not checked: the required bound"));
  CHECK_THAT(expect(0, {"check", "run", "--steps", "3", "--source", "f.c"}),
             contains("not checked: the required bound"));
}

TEST_CASE_METHOD(SourceTree, "gen refuses a property that would have no effect, and a check notes it") {
  const auto program = [](const std::string& properties) {
    return "(FPCore (x) :name \"p\" :pre (<= 0 x 1) " + properties + " (/ x 3))";
  };
  write("p.fpcore", program(":description \"d\" :cite (a) :rosa-post 1 :bound 2 :example ([x 1])"));
  CHECK_THAT(expect(0, {"gen", "p.fpcore"}), !contains("note"));
  write("p.fpcore", program(""));
  expect(0, {"gen", "p.fpcore"});
  const std::string plain = read("certs/p/p.cert");
  const std::vector<std::pair<std::string, std::string>> idle{{":fpcert_require 1e-30", ":fpcert_require"},
                                                              {":Precision binary32", ":Precision"},
                                                              {":precison binary32", ":precison"},
                                                              {":rnoud toZero", ":rnoud"},
                                                              {":fpcret-require 1e-30", ":fpcret-require"},
                                                              {":fpcert-requires 0", ":fpcert-requires"},
                                                              {":spec x :spec 1", "twice"},
                                                              {":fpcert-always (< x 0)", ":fpcert-always"}};
  for (const auto& [properties, words] : idle) {
    INFO(properties);
    write("p.fpcore", program(properties));
    CHECK_THAT(expect(1, {"gen", "p.fpcore"}), contains("p.fpcore:1:") && contains(words));
    if (words == ":fpcert-requires") continue;  // no release has accepted it
    write("certs/p/p.cert", plain);
    CHECK_THAT(expect(1, {"check", "certs", "--source", "p.fpcore"}), contains("stale"));
    write("certs/p/p.cert", std::string(plain).insert(plain.find(":pre"), properties + " "));
    CHECK_THAT(expect(0, {"check", "certs", "--source", "p.fpcore"}), contains(words));
  }
  write("p.fpcore", "(FPCore half (x) (! :Precision binary32 (/ x 2)))\n(FPCore (x) :pre (<= 0 x 1) (half x))");
  CHECK_THAT(expect(1, {"gen", "p.fpcore"}), contains("p.fpcore:1:21:"));
}

}  // namespace fpcert::tests
