// The build's compiler is not Clang: it is asked, or whatever it may see differently is refused.
#include <fmt/core.h>

#include <filesystem>

#include "tests/project/tree.hpp"

namespace fpcert::tests {
namespace {

// Answers as a GCC for Arm does, and writes down its arguments.
constexpr const char* kCrossCompiler = R"(#!/bin/sh
echo "$@" >> "$0.log"
clang --target=arm-none-eabi -mcpu=cortex-m4 -mfloat-abi=hard -fshort-enums -dM -E -x c /dev/null |
  grep -v -e __clang -e __llvm -e __GNUC__ -e _FAST16_TYPE
echo '#define __GNUC__ 12'
echo '#define __INT_FAST16_TYPE__ int'
echo '#define __UINT_FAST16_TYPE__ unsigned int'
)";

constexpr const char* kFastIntegers = R"(#include <stdint.h>
/*@ requires 0 <= gain <= 1; */
float f(uint16_t raw, float gain) { uint_fast16_t microvolts = raw * 1000u; return gain * microvolts; }
/*@ requires 0 <= x <= 1; */
float counted(float x) { for (uint_fast8_t i = 0; i < 3; i++) x /= 3; return x; }
)";

constexpr const char* kProductAndSum = "/*@ requires 0 <= x <= 10; */ float f(float x) { return 1.0f - 0.1f * x; }\n";

struct Build : SourceTree {
  void install(const std::string& name, const std::string& script) {
    std::filesystem::permissions(write(name, script), std::filesystem::perms::owner_all);
  }

  // `f` has one program where the condition holds and another where it does not. `g` has the same in both.
  void branch_on(const std::string& condition, const std::string& before = "") {
    write("f.c", fmt::format(R"(#include <math.h>
{}
#if {}
#define GAIN 1000.1f
#else
#define GAIN 0.3f
#endif
/*@ requires 0 <= x <= 1; */ float f(float x) {{ return x * GAIN; }}
/*@ requires 0 <= x <= 1; */ float g(float x) {{ return x / 3; }}
)",
                             before, condition));
  }
};

}  // namespace

TEST_CASE_METHOD(Build, "only a function that rests on what compilers differ in is refused") {
  build_with({"gcc -O2"});
  for (const char* condition :
       {"defined(__clang__)", "defined FP_FAST_FMAF", "__GNUC__ >= 5", "VERSION > 40800",
        "!defined(__clang__) && (__GNUC__ > 9 || defined(NEVER))", "defined(__LITTLE_ENDIAN__)"}) {
    INFO(condition);
    branch_on(condition, "#define VERSION (__GNUC__ * 10000 + __GNUC_MINOR__ * 100)");
    CHECK_THAT(expect(1, {"gen"}), contains("f: it rests on `#if ") && contains("(f.c:3)") &&
                                       contains("--query-driver") && contains("certs/f/g.cert: "));
  }
  branch_on("__has_attribute(noipa)");
  CHECK_THAT(expect(1, {"gen"}), contains("a macro of your own"));
  branch_on("1", "/*@ requires 0 <= x <= 1; */ float h(float x) { return x / __GNUC__; }");
  CHECK_THAT(expect(1, {"gen"}), contains("h: ") && contains("the compiler's version"));
}

TEST_CASE_METHOD(Build, "a condition that comes out alike for every compiler refuses nothing") {
  build_with({"gcc -O2"});
  for (const char* condition : {"defined(__GNUC__)", "__GNUC__ >= 4", "defined(NEVER) && defined(__clang__)",
                                "defined(__ICCARM__)", "1 || FP_FAST_FMAF"}) {
    INFO(condition);
    branch_on(condition);
    CHECK_THAT(expect(0, {"gen"}), contains("proved"));
  }
  branch_on(
      "1",
      "#if __GNUC__ > 90\n#error untried\n#elif __has_attribute(noipa)\n__attribute__((noipa))\n#endif\nvoid h(void);");
  CHECK_THAT(expect(0, {"check"}), contains("`gcc`, which was not asked, is GCC with its target's usual defaults"));
}

TEST_CASE_METHOD(Build, "a doubt counts inside another, in a header, and in a contract") {
  build_with({"gcc -O2"});
  write("gnu.h", "#if __GNUC__ < 7\n#else\n#define LIMIT 1000\n#endif\n");
  write("f.c",
        "#ifndef __clang__\n#include \"gnu.h\"\n#endif\n#ifndef LIMIT\n#define LIMIT 1\n#endif\n"
        "/*@ requires 0 <= x <= LIMIT; */ float f(float x) { return x / 3; }\n");
  CHECK_THAT(expect(1, {"gen"}), contains("it rests on `#if __GNUC__ < 7`"));
  write("f.c", std::string(kProductAndSum) +
                   "#ifndef __clang__\n// fpcert-require 1e-30\nfloat h(void) { return 0.1f; }\n#endif\n");
  CHECK_THAT(expect(1, {"gen"}), contains("h: it rests on `#ifndef __clang__`"));
}

TEST_CASE_METHOD(Build, "a doubt counts in a vendor's header, and in a flag") {
  write("vendor/v.h",
        "#include <stdint.h>\ntypedef uint_fast8_t count;\n#ifdef __clang__\n#define GAIN 1\n#else\n#define GAIN "
        "3\n#endif\n");
  build_with({"arm-none-eabi-gcc -isystem vendor -DWIDE=uint_fast16_t"});
  for (const char* factor : {"GAIN", "(count)300", "(WIDE)70000", "UINT_FAST8_MAX"}) {
    write("f.c",
          fmt::format("#include <v.h>\n/*@ requires 0 <= x <= 1; */ float f(float x) {{ return x * {}; }}", factor));
    CHECK_THAT(expect(1, {"gen"}), contains("in which compilers may differ"));
  }
}

TEST_CASE_METHOD(Build, "what a header offers only to GCC stops nothing unless it is used") {
  write("cpu.h",
        "#ifndef __clang__\nstatic inline void reset(void) { __asm(\"\" ::: \"gcc_only\"); }\n"
        "static inline void restart(void) { reset(); }\n#else\nstatic inline void restart(void) {}\n#endif\n");
  build_with({"gcc"});
  write("f.c", std::string("#include \"cpu.h\"\n") + kProductAndSum);
  expect(0, {"gen"});
  expect(0, {"gen", "--query-driver", "**/gcc"});
  write("f.c", read("f.c") + "void stop(void) { restart(); }\n");
  CHECK_THAT(expect(1, {"gen"}), contains("gcc_only"));
}

TEST_CASE_METHOD(Build, "the installed GCC is asked, and its branch is the one that is proved") {
  build_with({"gcc -O2"});
  branch_on("!defined(__clang__) && __GNUC__ >= 5",
            "#include <limits.h>\n#include <stdint.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>");
  CHECK_THAT(expect(0, {"gen", "--query-driver", "/nowhere/*,**/gcc"}),
             contains("x * 1000.1") && contains("`gcc` is GCC "));
  CHECK_THAT(expect(0, {"check"}), contains("x * 1000.1"));
  expect(0, {"replay", "--cc", "gcc -O2 -ffp-contract=off"});
}

TEST_CASE_METHOD(Build, "an answer is kept beside the certificates, and serves without the compiler") {
  install("tools/arm-none-eabi-gcc", kCrossCompiler);
  build_with(
      {"tools/arm-none-eabi-gcc -mcpu=cortex-m4 -O2 -ffp-contract=off -DX -specs=nano.specs -B tools -fno-plt -o f.o"});
  write("f.c", kFastIntegers);
  CHECK_THAT(expect(1, {"gen"}), contains("f: it rests on the width of a type") && contains("counted.cert: proved"));
  CHECK_THAT(expect(1, {"gen", "--query-driver", "/usr/**/arm-none-eabi-gcc"}), contains("none was asked"));
  CHECK(!std::filesystem::exists(path("tools/arm-none-eabi-gcc.log")));

  CHECK_THAT(expect(0, {"gen", "--query-driver", "**/arm-none-eabi-gcc"}), contains("at most 4.000001e+00"));
  CHECK(read("tools/arm-none-eabi-gcc.log").starts_with("-mcpu=cortex-m4 -O2 -ffp-contract=off -dM -E -v -x c -\n"));
  CHECK_THAT(read("certs/f/counted.cert"), contains("is GCC 12."));
  std::filesystem::remove_all(path("tools"));
  CHECK_THAT(expect(0, {"check"}), contains("is GCC 12."));
  expect(0, {"check", "certs/f", "--source", "f.c", "-p", "."});

  write("certs/compilers.json", "[{\"compiler\": 3}]");
  CHECK_THAT(expect(2, {"check"}), contains("certs/compilers.json: "));
}

TEST_CASE_METHOD(Build, "a compiler that fails, or only imitates GCC, gives no answer") {
  write("f.c", kProductAndSum);
  build_with({"./cc"});
  install("cc", "#!/bin/sh\necho 'cc: error: no licence' >&2\nexit 1\n");
  CHECK_THAT(expect(1, {"gen", "--query-driver", "**"}), contains("did not list its macros: cc: error: no licence"));
  install("cc", "#!/bin/sh\ngcc \"$@\"\necho '#define __INTEL_COMPILER 2021'\n");
  CHECK_THAT(expect(1, {"gen", "--query-driver", "**"}), contains("fpcert does not know"));
}

TEST_CASE_METHOD(Build, "the worst is assumed of a build that may fuse, flush or use the x87") {
  write("f.c", kProductAndSum);
  const std::vector<std::pair<std::string, std::string>> refused{
      {"arm-none-eabi-gcc -mthumb -march=armv7e-m+fp -mfloat-abi=hard", "into an fma"},
      {"arm-none-eabi-gcc -mfpu=vfpv4 -mfloat-abi=hard", "into an fma"},
      {"gcc --target=i686-linux-gnu -msse2", "excess precision"},
      {"i686-linux-gnu-gcc -mfpmath=sse", "excess precision"},
      {"armclang --target=arm-arm-none-eabi -mcpu=cortex-m4 -ffp-contract=off", "flushes subnormal"},
      {"tiarmclang", "fpcert does not know"}};
  for (const auto& [command, words] : refused) {
    build_with({command});
    CHECK_THAT(expect(1, {"gen"}), contains(words));
  }
  for (const char* command :
       {"arm-none-eabi-gcc -mcpu=cortex-a9 -mfpu=vfpv3 -mfloat-abi=hard", "i686-linux-gnu-gcc -msse2 -mfpmath=sse",
        "armclang --target=arm-arm-none-eabi -mcpu=cortex-m4 -ffp-mode=full -ffp-contract=off"}) {
    build_with({command});
    CHECK_THAT(expect(0, {"gen"}), contains("proved"));
  }
}

TEST_CASE_METHOD(Build, "Clang fuses constants on a processor without fma") {
  const auto with_step = [&](const std::string& step) {
    write("f.c",
          "static float excess(float step, float count) { return step * count - 1.0f; }\n"
          "/*@ requires 0 <= x <= 1000; */ float f(float x) { return x * excess(" +
              step + ", 10.0f); }\n");
  };
  build_with({"clang --target=x86_64-linux-gnu -O2"});
  with_step("0.1f");
  CHECK_THAT(expect(1, {"gen"}), contains("as Clang does with constants"));
  with_step("x < 1 ? 0.1f : 0.2f");
  CHECK_THAT(expect(1, {"gen"}), contains("as Clang does with constants"));
  with_step("0.25f");
  expect(0, {"gen"});
  with_step("x");
  CHECK_THAT(expect(0, {"gen"}), contains("no caller passes constants"));
}

TEST_CASE_METHOD(Build, "every command of a file counts, unless one is chosen") {
  branch_on("defined(RELEASE)");
  build_with({"gcc -O0 -g", "gcc -O2 -DRELEASE"});
  CHECK_THAT(expect(1, {"gen"}), contains("`gcc -O0 -g -c f.c`") && contains("`gcc -O2 -DRELEASE -c f.c`") &&
                                     contains("--only-command") && contains("g.cert: proved"));
  CHECK_THAT(expect(0, {"gen", "f.c", "-p", ".", "--only-command", "-DRELEASE"}), contains("x * 1000.1"));
  CHECK_THAT(expect(2, {"gen", "f.c", "-p", ".", "--only-command", "-DRELAESE"}), contains("no command"));
  write("fpcert.toml", read("fpcert.toml") + "only-command = \"-DRELEASE\"\n");
  CHECK_THAT(expect(0, {"check"}), contains("only one that has `-DRELEASE`"));

  branch_on("1");
  for (const Words& commands : {Words{"gcc -O0", "gcc -ffast-math"}, Words{"gcc -ffast-math", "gcc -O0"}}) {
    build_with(commands);
    CHECK_THAT(expect(1, {"gen"}), contains("with the command `gcc -ffast-math -c f.c`") && contains("--only-command"));
  }
  branch_on("1", "#ifdef RELEASE\n// fpcert-require 1e-30\nfloat h(void) { return 0.1f; }\n#endif");
  build_with({"gcc -O0", "gcc -DRELEASE"});
  CHECK_THAT(expect(1, {"gen"}), contains("h: the abs-error bound") && !contains("skipped"));
}

TEST_CASE_METHOD(Build, "the commands of a file that is only called count too") {
  write("f.c", "float gain(void);\n/*@ requires 0 <= x <= 1; */ float f(float x) { return x * gain(); }\n");
  write("lib.c", "float gain(void) { return GAIN; }\n");
  write("compile_commands.json", R"([{"directory": ".", "file": "f.c", "command": "gcc -c f.c"},
      {"directory": ".", "file": "lib.c", "command": "gcc -DGAIN=2 -c lib.c"},
      {"directory": ".", "file": "lib.c", "command": "gcc -DGAIN=1000.1f -c lib.c"}])");
  CHECK_THAT(expect(1, {"gen", "f.c", "-p", "."}), contains("another with `gcc -DGAIN=1000.1f -c lib.c`"));
}

}  // namespace fpcert::tests
