// C files that see each other, by the command line or by compile_commands.json, and ranges for many values.
#include <fmt/core.h>

#include <filesystem>

#include "tests/project/tree.hpp"

namespace fpcert::tests {
namespace {

constexpr const char* kUnit = "0 <= v[0..2] <= 1";
constexpr const char* kCortexM4F = "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard -O2";

struct Firmware : SourceTree {
  Firmware() {
    write("include/lib.h",
          "#include <math.h>\n#include <stdint.h>\nextern const float gain, table[];\nfloat scale(float);\n");
    write("lib.c", R"(#include "lib.h"
const float gain = 0.3f, table[] = {1, 2.5f};
static float part(float x) { return x * FACTOR; }
float scale(float x) { return part(x); }
)");
    write("app.c", R"(#include "lib.h"
static float part(float x) { return x / 7; }
float level(const float v[3]) { return scale(v[0]) + part(v[1]) * gain + sqrtf(v[2]) * table[(uint8_t)1]; }
)");
    build_with(std::string(kCortexM4F) + " -ffp-contract=off");
  }

  void build_with(const std::string& compiler, const Words& files = {"app", "lib"}) {
    std::string entries;
    for (const std::string& file : files) {
      entries +=
          fmt::format(R"({0}{{"directory": "{1}", "file": "../{2}.c", "command": "{3} -I../include -DFACTOR=1.1f )"
                      R"(-DNAME=\\\"a\\\" --specs=nano.specs -fstack-usage -MD -MF {2}.d -o {2}.o -c ../{2}.c"}})",
                      entries.empty() ? "" : ",", path("build"), file, compiler);
    }
    write("build/compile_commands.json", "[" + entries + "]");
  }

  [[nodiscard]] std::string gen(int status, const Words& more = {}) const {
    Words words{"gen", "app.c", "-p", "build", "--name", "level", "--pre", kUnit};
    words.insert(words.end(), more.begin(), more.end());
    return expect(status, words);
  }
  [[nodiscard]] std::string check(int status) const {
    return expect(status, {"check", "certs", "--source", "app.c", "-p", "build", "--name", "level", "--pre", kUnit});
  }
};

}  // namespace

TEST_CASE_METHOD(Firmware, "the database leads to another file's function and constants, for a cross compiler") {
  CHECK_THAT(gen(0), contains("\"level\" = v[0] * 1.1 + v[1] / 7 * 0.3 + sqrt(v[2]) * 2.5") &&
                         contains("domain:  0 <= v[0..2] <= 1\n"));
  CHECK_THAT(read("certs/app/level.cert"), contains("(* v.0 1.1)") && contains("(<= 0 v.2 1)"));
  CHECK_THAT(check(0), contains("domain:  0 <= v[0..2] <= 1\n"));
  edit("lib.c", "0.3f", "0.4f");
  CHECK_THAT(check(1), contains("was changed in app.c"));
  edit("lib.c", "0.4f", "0.3f");
  edit("lib.c", "x * FACTOR", "x / FACTOR");
  CHECK_THAT(check(1), contains("was changed in app.c"));
}

TEST_CASE_METHOD(Firmware, "the compiler's name gives the target, and the compiler is never run") {
  std::filesystem::permissions(write("avr-gcc", "#!/bin/sh\ntouch " + path("ran") + "\n"),
                               std::filesystem::perms::owner_all);
  write("app.c", "double level(const double v[3]) { return v[0] / sizeof(int); }\n");
  build_with("ccache " + path("avr-gcc") + " -mmcu=atmega328p");
  CHECK_THAT(gen(0), contains("v[0] / 2\n") && contains("binary32"));
  CHECK(!std::filesystem::exists(path("ran")));
}

TEST_CASE_METHOD(Firmware, "a build that may contract needs a claim that allows for it") {
  const std::string m4f = kCortexM4F;
  for (const std::string& lax : {m4f, m4f + " -std=gnu11", std::string("gcc -ffp-contract=fast"),
                                 std::string("aarch64-linux-gnu-clang -std=c11")}) {
    build_with(lax);
    CHECK_THAT(gen(1), contains("app.c:3:") && contains("-ffp-contract=off") && contains("--contraction any"));
  }
  CHECK_THAT(gen(1, {"--", "-ffp-contract=off"}), contains("--contraction any"));
  CHECK_THAT(gen(0, {"--contraction", "any"}), contains("contraction any"));
  CHECK_THAT(check(0), contains("contraction any"));

  for (const std::string& strict : {m4f + " -std=c11", std::string("arm-none-eabi-gcc -mcpu=cortex-m4 -O2"),
                                    std::string("riscv64-unknown-elf-gcc -march=rv32imac_zicsr -mabi=ilp32")}) {
    build_with(strict);
    CHECK_THAT(gen(0), contains("level.cert: proved"));
  }
  build_with(m4f);
  CHECK_THAT(check(1), contains("--contraction any"));
  write("app.c", "float level(const float v[3]) { return (v[0] + v[1]) * v[2]; }\n");
  CHECK_THAT(gen(0), contains("proved"));
}

TEST_CASE_METHOD(SourceTree, "-ffp-contract=fast is taken only with --contraction any") {
  write("f.c", "//@ requires 0 <= x <= 1;\nfloat f(float x) { return x * x - x; }\n");
  CHECK_THAT(expect(2, {"gen", "f.c", "--", "-ffp-contract=fast"}),
             contains("-ffp-contract=off") && contains("--contraction any"));
  expect(0, {"gen", "f.c", "--contraction", "any", "--", "-ffp-contract=fast"});
  expect(0, {"check", "certs", "--source", "f.c", "--contraction", "any", "--", "-ffp-contract=fast"});
}

TEST_CASE_METHOD(Firmware, "a database that cannot be used says why") {
  build_with("gcc -ffast-math");
  CHECK_THAT(gen(1), contains("`-ffast-math` lets the compiler"));
  build_with("gcc -fplugin=x.so");
  CHECK_THAT(gen(1), contains("`-fplugin=x.so` is not a compiler flag"));
  build_with("gcc @flags");
  CHECK_THAT(gen(1), contains("cannot read"));
  write("build/flags", "-Ofast\n");
  CHECK_THAT(gen(1), contains("`-Ofast` lets the compiler"));
  build_with("iccarm");
  CHECK_THAT(gen(1), contains("whose flags and defaults fpcert does not know"));
  build_with("gcc", {"lib"});
  CHECK_THAT(gen(1), contains("has no command for this file"));
  write("build/compile_commands.json", "[\n{\"file\": }]");
  CHECK_THAT(gen(2), contains("line 2"));
  write("build/compile_commands.json", R"([{"directory": ".", "file": "app.c", "arguments": [1]}])");
  CHECK_THAT(gen(2), contains("entry 1"));
}

TEST_CASE_METHOD(Firmware, "a definition in doubt is refused, and a weak one gives way") {
  write("mock.c", "float scale(float x) { return x; }\n");
  build_with("gcc -ffp-contract=off", {"app", "lib", "mock"});
  CHECK_THAT(gen(1), contains("`scale` is defined in both lib.c and mock.c"));
  CHECK_THAT(gen(0, {"lib.c"}), contains("v[0] * 1.1"));
  edit("mock.c", "float", "__attribute__((weak)) float");
  CHECK_THAT(gen(0), contains("v[0] * 1.1"));
  write("lib.c", "const float gain = 1, table[] = {1, 2};\ndouble scale(double x) { return x; }\n");
  CHECK_THAT(gen(1), contains("`scale` has another type here than in lib.c"));
  write("lib.c", "const double gain = 1;\nfloat scale(float x) { return x; }\n");
  CHECK_THAT(gen(1), contains("`gain` has another type here than in lib.c"));
}

TEST_CASE_METHOD(SourceTree, "files on one command line share their globals, and keep their statics apart") {
  write("a.c", R"(static float state; extern float total; float add(float);
float f(float x) { state += x; total = 2; const float y = add(x); return y + state + total; }
)");
  write("b.c", "static float state; float total;\nfloat add(float x) { total += x; return state -= x; }\n");
  CHECK_THAT(expect(1, {"gen", "a.c", "b.c"}), contains("`x`, `state` and `b_c.state` need ranges"));
  const std::string made =
      expect(0, {"gen", "a.c", "b.c", "--pre", "f: 0 <= x <= 1 && 0 <= state <= 1 && 2 <= b_c.state <= 3"});
  CHECK_THAT(made, contains("\"f.b_c.state\" = b_c.state - x") && contains("\"f.state\" = state + x") &&
                       contains("\"f.total\" = 2 + x"));
  CHECK_THAT(made, contains("add: skipped: it is a helper of `f` in a.c"));
}

TEST_CASE_METHOD(SourceTree, "naming one more file changes no certificate") {
  write("a.c", "extern const float k;\n//@ requires 0 <= x <= 1 && 1 <= k <= 2;\nfloat f(float x) { return k * x; }\n");
  write("b.c", "const float k = 1.5f;\n");
  expect(0, {"gen", "a.c"});
  expect(0, {"check", "certs", "--source", "a.c", "--source", "b.c"});
}

TEST_CASE_METHOD(SourceTree, "one message names all missing ranges, and its text can be pasted") {
  write("f.c", R"(#define N 3
struct s { float gain, m[2][2]; struct { float z; } in; float *other; };
void f(const struct s *s, const float *v, float *out) {
  out[0] = v[0] + v[1] + v[2] + s->gain;
  out[1] = s->m[0][0] + s->m[0][1] + s->m[1][0] + s->m[1][1] + s->in.z;
})");
  const std::string refused = expect(1, {"gen", "f.c"});
  const std::size_t begin = refused.find("--pre '") + 7;
  CHECK(refused.find("--pre '", begin) == std::string::npos);
  CHECK(
      refused.substr(begin, refused.find('\'', begin) - begin) ==
      "LOW <= v[0..2] <= HIGH && LOW <= s->gain <= HIGH && LOW <= s->m[0..1][0..1] <= HIGH && LOW <= s->in.z <= HIGH");
  expect(0, {"gen", "f.c", "--pre", refused.substr(begin, refused.find('\'', begin) - begin), "--", "-DLOW=0",
             "-DHIGH=1"});
  CHECK_THAT(expect(0, {"gen", "f.c", "--pre", "1 <= s->* <= 2 && abs(v[0..N-1]) <= 1"}),
             contains("1 <= s.m[0..1][0..1] <= 2 && 1 <= s.in.z <= 2") && contains("fabs(v[0..2]) <= 1"));
  CHECK_THAT(expect(2, {"gen", "f.c", "--pre", "0 <= v[2..0] <= 1"}), contains("must count up"));
  CHECK_THAT(expect(2, {"gen", "f.c", "--pre", "v[0..1] <= out[0..1]"}), contains("only one operand"));
  CHECK_THAT(expect(2, {"gen", "f.c", "--pre", "0 <= s->m[0][0..2] <= 1"}), contains("out of range"));
  edit("f.c", "void f", "/*@ requires 0 <= s->* <= 1 && 0 <= v[0 .. N-1] <= 1; */\nvoid f");
  expect(0, {"gen", "f.c"});
}

TEST_CASE_METHOD(SourceTree, "infix keeps the order of operations and the formats") {
  write("f.c", R"(//@ requires 1 <= a <= 2 && 3 <= b <= 4;
float f(float a, float b) { float d = a - (b - a); return (d > 0 ? -(d + b) : a / (b * d - 20)) + (float)(a * 0.1); })");
  CHECK_THAT(expect(0, {"gen", "f.c", "--max-splits", "20"}),
             contains("{ d = a - (b - a); (d > 0 ? -(d + b) : a / (b * d - 20)) + (float)double{a * 0.1} }"));
}

}  // namespace fpcert::tests
