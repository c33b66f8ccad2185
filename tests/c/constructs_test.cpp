// Constructs on which a translation can go wrong without a sign. Each is refused, or gives the very numbers that GCC
// and Clang do.
#include <fmt/core.h>

#include "tests/project/tree.hpp"

namespace fpcert::tests {
namespace {

struct Construct : SourceTree {
  void define(const std::string& before, const std::string& body, const std::string& more_ranges = "") {
    write("f.c", fmt::format("{}\n/*@ requires 0.5 <= x <= 1{}; */\nfloat f(float x, int a, int b) {{\n{}\n}}\n",
                             before, more_ranges, body));
  }

  void agrees(const std::string& before, const std::string& body, const std::string& more_ranges = "") {
    INFO(before << "\n" << body);
    define(before, body, more_ranges);
    expect(0, {"gen", "f.c", "--name", "f"});
    for (const char* compiler : {"gcc -O2 -ffp-contract=off", "clang -O2 -ffp-contract=off"}) {
      CHECK_THAT(expect(0, {"replay", "certs/f/f.cert", "--source", "f.c", "--cc", compiler}), contains("bit for bit"));
    }
  }

  void is_refused(const std::string& words, const std::string& before, const std::string& body,
                  const std::string& more_ranges = "", const std::string& flag = "-O2") {
    INFO(before << "\n" << body);
    define(before, body, more_ranges);
    CHECK_THAT(expect(1, {"gen", "f.c", "--name", "f", "--", flag}), contains(words));
  }
};

constexpr const char* kLarge = " && 1 <= a <= 2000000000 && 1 <= b <= 2000000000";

}  // namespace

TEST_CASE_METHOD(Construct, "a user's own bool is the type that it is defined as") {
  agrees("typedef int bool; static const bool t[4] = {1, 1, 0, 3};", "return x * (sizeof t / sizeof t[0]) * t[3];");
  agrees("typedef unsigned char bool;", "bool many = 200; many += 100; return x * many;");
}

TEST_CASE_METHOD(Construct, "a range that holds only without an overflow settles no test") {
  is_refused("overflow", "", "if (a + b < 0) return x * 1000.1f; return x;", kLarge, "-fwrapv");
  is_refused("overflow", "", "switch (a + b) { case -5: return x * 1000.1f; } return x;", kLarge);
  is_refused("overflow", "", "return x * (1 + ((a + b) >> 31));", kLarge);
  is_refused("overflow", "", "return x * (1 + ((a + b) & (int)0x80000000));", kLarge);
  agrees("", "if (a + b < 0) return x * 1000.1f; return x / 3;", " && 1 <= a <= 1000 && 1 <= b <= 1000");
}

TEST_CASE_METHOD(Construct, "a remainder is undefined where its quotient overflows") {
  is_refused("overflow", "", "return x * (a % b);", " && -3 <= b <= -1");
  is_refused("overflow", "#include <limits.h>", "int least = INT_MIN, unit = -1; return x + least % unit;");
  agrees("", "return x * (a % b);", " && -9 <= a <= 9 && -3 <= b <= -1");
}

TEST_CASE_METHOD(Construct, "a side effect in the size of an array is refused") {
  for (const char* statement :
       {"typedef float row[n += 1000];", "(void)sizeof(float[n++]);", "(void)(float (*)[++n])0;",
        "typedef float row[next()];", "typedef float row[n <<= 2];"}) {
    is_refused("side effect", "int next(void);", fmt::format("int n = 1; {} return x * n;", statement));
  }
  is_refused("side effect", "static int g(int n, float v[n++]) { return n; }", "return x * g(1, &x);");
  agrees("", "int n = 3; typedef float row[n == 3 ? n : n + 1]; return x * n;");
}

TEST_CASE_METHOD(Construct, "wide enums and bit-fields keep their widths") {
  agrees("enum range { NARROW = 1, WIDE = 0x100000000 };", "enum range r = WIDE; r++; return x * r;");
  const std::string wide = "struct counter { unsigned long long count : 40; };";
  agrees(wide, "struct counter c = {0xffffffffff}; return x * ((unsigned long long)c.count + 1);");
  is_refused("different types", wide, "struct counter c = {0xffffffffff}; return x * (c.count + 1);");
  is_refused("-funsigned-bitfields", "struct trim { int by : 8; };",
             "struct trim t = {0}; t.by = 255; return x * t.by;", "", "-funsigned-bitfields");
}

TEST_CASE_METHOD(Construct, "an argument without a prototype is not converted") {
  agrees("static double g(v, n) double v; int n; { return v * n; }", "return g(x, 3);");
  agrees("static double g(n) int n; { return n; }", "return x * g(4000000000u);");
  is_refused("full prototype", "static double g(v) double v; { return v; }", "return x * g(3);");
  is_refused("full prototype", "static double g(n) int n; { return n; }", "return g(x);");
  is_refused("full prototype", "static double g(n) long long n; { return n; }", "return x * g(-1);");
}

TEST_CASE_METHOD(Construct, "a pointer that the file aims at a variable is not taken to be apart from it") {
  const std::string body = "level = x * 1000.1f; return *p;", ranges = " && 0 <= *p <= 1";
  for (const char* aim :
       {"void init(void) { p = &level; }", "static void set(float *to) { p = to; } void init(void) { set(&level); }",
        "static float *where(void) { return &level; } void init(void) { float *q = where(); p = q; }",
        "void init(void) { unsigned long at = (unsigned long)&level; p = (float *)at; }",
        "void init(void) { float **q = &p; *q = &level; }"}) {
    is_refused("may make `p` point into `level`", fmt::format("float level; static float *p; {}", aim), body, ranges);
  }
  is_refused("may make `s.in` point into `levels`",
             "float levels[2]; static struct { float *in; } s; void init(void) { s.in = levels + 1; }",
             "levels[1] = x * 1000.1f; return *s.in;", " && 0 <= *s.in <= 1");
  define("float level, other; static float *p; void init(void) { p = &other; }", body, ranges);
  expect(0, {"gen", "f.c", "--name", "f"});
}

TEST_CASE_METHOD(Construct, "a program's own sqrtf in another file is the one that is called") {
  define("float sqrtf(float);", "return sqrtf(x);");
  write("own.c", "float sqrtf(float v) { return v * 1000.1f; }\n");
  CHECK_THAT(expect(0, {"gen", "f.c", "own.c", "--name", "f", "--", "-fno-builtin"}), contains("1000.1"));
}

TEST_CASE_METHOD(Construct, "a file that ends in .C is C only if the build says so") {
  write("f.C", "/*@ requires 1 <= x <= 2; */ float f(float x) { return x / 3; }\n");
  CHECK_THAT(expect(1, {"gen", "f.C"}), contains("is C++ to GCC"));
  expect(0, {"gen", "f.C", "--", "-x", "c"});
  build_with({"gcc -x c"}, "f.C");
  expect(0, {"gen"});
}

TEST_CASE_METHOD(Construct, "a comment that ends in the byte of a backslash is refused if code follows") {
  is_refused("byte of a backslash", "", "// \x95\xcf\x8a\xb7\x95\\\nx = x * 100.1f;\nreturn x;");
  is_refused("byte of a backslash", "", "// \xb3\\\r\nx = x * 100.1f;\nreturn x;");
  agrees("", "// \x95\\\n\nx = x * 100.1f;\nreturn x;");
  agrees("", "// caf\xc3\xa9\\\nx = x * 100.1f;\nreturn x / 3;");
}

TEST_CASE_METHOD(Construct, "the file of -include is sought where the compiler seeks it") {
  write("config.h", "#define GAIN 2\n");
  write("board/config.h", "#define GAIN 1000.1f\n");
  write("src/f.c", "/*@ requires 1 <= x <= 2; */ float f(float x) { return x * GAIN; }\n");
  const auto gen_with = [&](int status, const std::string& flags) {
    write("compile_commands.json",
          fmt::format(R"([{{"directory": "src", "file": "f.c", "command": "gcc {} -c f.c"}}])", flags));
    return expect(status, {"gen", "src/f.c", "-p", "."});
  };
  CHECK_THAT(gen_with(0, "-include config.h -I ../board"), contains("1000.1"));
  CHECK_THAT(gen_with(0, "-I../board -imacrosconfig.h"), contains("1000.1"));
  CHECK_THAT(gen_with(1, "-include config.h"), contains("not where the compiler seeks it"));
}

}  // namespace fpcert::tests
