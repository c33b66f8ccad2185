// A requirement is met, or the run fails, wherever it stands. No function is passed over in silence.
#include <filesystem>

#include "tests/project/tree.hpp"

namespace fpcert::tests {
namespace {

constexpr const char* kScale = "/*@ requires 0 <= x <= 1; */\nfloat scale(float x) { return x * 0.1f; }\n";
constexpr const char* kOver = "is over the required 1e-12";

}  // namespace

TEST_CASE_METHOD(SourceTree, "a requirement is read after other words, and among unusual blanks") {
  for (const char* comment :
       {"// REQ-12: fpcert-require 1e-12", "//\u00A0fpcert-require 1e-12", "// fpcert-require\u00A01e-12",
        "/** Accuracy [R1]: fpcert-require 1e-12 */", "/* one\n * - fpcert-require 1e-12\n */"}) {
    INFO(comment);
    write("f.c", std::string(comment) + "\n" + kScale);
    CHECK_THAT(expect(1, {"gen", "f.c"}), contains(kOver));
  }
}

TEST_CASE_METHOD(SourceTree, "a near spelling of a requirement is an error, and prose is not") {
  for (const char* words :
       {"fpcert require 1e-3", "fpcret-require 1e-3", "fpcert-reqiure 1e-3", "REQ-1: FPCERT_REQUIRE 1e-3",
        "fpcert: require 1e-3", "fp-cert-require 1e-3", "fpcert\u2011require 1e-3", "R1 fpcert-require 1e-3 at most",
        "REQ-12: fpcert-require TOLERANCE"}) {
    INFO(words);
    write("f.c", std::string("// ") + words + "\n" + kScale);
    CHECK_THAT(expect(1, {"gen", "f.c"}), contains("f.c:1:") && contains("write `fpcert-require BOUND`"));
  }
  for (const char* words : {"fpcert requires 2 ranges here", "Write `fpcert-require 1e-12` to ask for more",
                            "see fpcert-require in the manual"}) {
    write("f.c", std::string("// ") + words + "\n" + kScale);
    CHECK_THAT(expect(0, {"gen", "f.c"}), !contains("required"));
  }
}

TEST_CASE_METHOD(SourceTree, "a requirement for *result is about the parameter, and of several the least counts") {
  const auto with = [&](int status, const std::string& lines) {
    write("f.c", "/*@ requires 0 <= x <= 1; */\n" + lines +
                     "\nfloat f(float x, float *result) { *result = x * 0.3f; return x; }");
    return expect(status, {"gen", "f.c"});
  };
  CHECK_THAT(with(1, "// fpcert-require 1e-12 for *result"), contains(kOver));
  with(0, "// fpcert-require 1e-12 for result");
  with(0, "// fpcert-require 1e-3\n// fpcert-require 1e-6 for *result");
  CHECK_THAT(read("certs/f/f.result_.cert"), contains(":fpcert-require 1e-6") && !contains("1e-3"));
  CHECK_THAT(with(1, "// fpcert-require 1e-12 for *result\n// fpcert-require 1e-3"), contains(kOver));
}

TEST_CASE_METHOD(SourceTree, "a requirement in a header counts though the definition does not include it") {
  write("api.h", "// fpcert-require 1e-12\nfloat scale(float x);\n");
  write("driver.c", kScale);
  write("app.c", "#include \"api.h\"\n/*@ requires 0 <= x <= 1; */ float app(float x) { return x / 3; }\n");
  CHECK_THAT(expect(1, {"gen", "app.c", "driver.c"}), contains(kOver));
  CHECK_THAT(expect(1, {"check", "certs", "--source", "app.c", "--source", "driver.c"}),
             contains("is over the required"));
  CHECK_THAT(expect(0, {"gen", "app.c"}), contains("its required bound is not checked"));
  write("fpcert.toml", "sources = [\"app.c\"]\n");
  CHECK_THAT(expect(1, {"gen"}), contains("no source defines the function"));
  write("driver.h", read("api.h"));
  CHECK_THAT(expect(1, {"gen", "driver.c"}), contains("in driver.h:1:4: nothing checks this bound"));
}

TEST_CASE_METHOD(SourceTree, "`only` leaves out no requirement, and --name lists those that it does") {
  write("f.c", std::string("// fpcert-require 1e-12\n") + kScale +
                   "float third(void) { return 1 / 3.f; }\nfloat unranged(float x) { return x / 3; }\n");
  write("fpcert.toml", "sources = [\"f.c\"]\nonly = [\"third\"]\n");
  CHECK_THAT(expect(1, {"gen"}), contains(kOver) && !contains("unranged"));
  CHECK_THAT(expect(1, {"check"}), contains("is over the required"));
  CHECK_THAT(expect(0, {"gen", "f.c", "--name", "third"}),
             contains("scale: skipped: its required bound is not checked"));
}

TEST_CASE_METHOD(SourceTree,
                 "a contract with conflict markers is an error, and a clause that is not read gets a note") {
  write("f.c",
        "/*@ requires 0 <= x <= 9;\n<<<<<<< HEAD\n assigns \\nothing; requires x <= 1;\n=======\n assigns "
        "\\nothing;\n>>>>>>> topic\n*/\n"
        "float f(float x) { return x / 3; }\n");
  CHECK_THAT(expect(1, {"gen", "f.c"}), contains("f.c:2:1: f: a merge has left"));
  write("f.c",
        "/*@ requires 0 <= x <= 9; assigns \\nothing\n requires x <= 1; */\nfloat f(float x) { return x / 3; }\n");
  CHECK_THAT(expect(0, {"gen", "f.c"}), contains("the `requires` on line 2 is not read"));
}

TEST_CASE_METHOD(SourceTree, "** in sources is any depth, through links too") {
  write("src/top.c", "float top(void) { return 0.1f; }\n");
  write("src/drivers/adc/deep.c", "float deep(void) { return 0.1f; }\n");
  write("src/.cache/hidden.c", "float hidden(float x) { return x; }\n");
  write("vendor/linked.c", "float linked(void) { return 0.1f; }\n");
  std::filesystem::create_directory_symlink("../vendor", path("src/vendor"));
  std::filesystem::create_directory_symlink("..", path("src/drivers/loop"));
  write("fpcert.toml", "sources = [\"src/**/*.c\"]\n");
  expect(0, {"gen"});
  CHECK(files("certs") == Words{"deep/deep.cert", "linked/linked.cert", "top/top.cert"});
}

TEST_CASE_METHOD(SourceTree, "functions from an included file or an excluded #if are listed") {
  write("more.inc", "float lifted(float x) { return x * 1000.1f; }\n");
  write("f.h", "typedef float real;\nstatic inline float offered(float x) { return x / 3; }\n");
  write("f.c",
        std::string("#include \"more.inc\"\n#include \"f.h\"\n") + kScale +
            "#ifdef DEBUG\nstatic real traced(real x) {\n#if 0\n  x++;\n#endif\n  if (x) { x /= 3; }\n  return x;\n}\n"
            "int count(void) { return 1; }\n#endif\n");
  CHECK_THAT(expect(0, {"gen", "f.c"}), contains("lifted: skipped: its body is in") &&
                                            contains("f.c:6:13: traced: skipped: an #if") && !contains("offered") &&
                                            !contains("count:"));
  CHECK_THAT(expect(0, {"gen", "f.c", "--name", "lifted", "--pre", "0 <= x <= 1"}), contains("lifted.cert: proved"));
}

}  // namespace fpcert::tests
