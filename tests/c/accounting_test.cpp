// The C front end translates, refuses or mentions all that it is given.
#include <fmt/core.h>

#include <csignal>
#include <map>

#include "cli/sources.hpp"
#include "frontend/c/flags.hpp"
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

using FlagList = std::vector<std::string>;
using Expectations = std::vector<std::pair<std::string, std::string>>;

// By name: a program's FPCore and notes, "refused at LINE: WHY", or "skipped: WHY". "" is the whole file.
using Account = std::map<std::string, std::string>;

std::string refusal_text(const frontend::Refusal& fault) {
  return fmt::format("refused at {}: {}", fault.position().line, fault.what());
}

Account account_of_file(const std::string& path, const FlagList& flags = {}) try {
  cli::SourceLoader loader({{}, flags, {}, {}}, {});
  const frontend::Source source = loader.load(path);
  Account account;
  for (const frontend::Program& program : source.programs) {
    std::string& text = account[program.name];
    text += program.fault ? refusal_text(*program.fault) : std::string(source.syntax.spelling(program.item));
    for (const std::string& note : program.notes) text += "\nnote: " + note;
  }
  for (const frontend::c::Skipped& skipped : loader.skipped()) account[skipped.function] = "skipped: " + skipped.reason;
  return account;
} catch (const frontend::Refusal& fault) {
  return {{"", refusal_text(fault)}};
}

Account account_of(const std::string& code, const FlagList& flags = {}, const std::string& header = "") {
  Scratch scratch;
  scratch.write("f.h", header);
  scratch.write("other.h", header);
  return account_of_file(scratch.write("f.c", code), flags);
}

void expect(const Account& account, const Expectations& expectations) {
  std::string all;
  for (const auto& [name, text] : account) all += fmt::format("{}: {}\n", name, text);
  INFO(all);
  for (const auto& [name, part] : expectations) {
    CHECK_THAT(account.contains(name) ? account.at(name) : "nothing is said of " + name, contains(part));
  }
}

constexpr const char* kFaults = FPCERT_SOURCE_DIR "/tests/c/faults/";
constexpr const char* kSquare = "/*@ requires 0 <= x <= 1; */ float f(float x) { return x * x; }\n";

}  // namespace

TEST_CASE("each program that version 1 misread gets the right outcome") {
  const std::map<std::string, Expectations> files{
      {"acsl-max-division.c", {{"f", ":pre (<= 2 x 3)"}}},
      {"acsl-shift.c", {{"volts", ":pre (<= 0 raw 4095)"}}},
      {"c23-bool.c", {{"", "add `-- -std=c23`"}}},
      {"clang-vectorize.c", {{"sum", "`#pragma clang loop vectorize(enable)` (line 4) may change"}}},
      {"compound-literal.c", {{"accumulate", "`total[0]` needs a range"}}},
      {"contract-leak.c", {{"percent", ":pre (<= 0 x 1) "}, {"square", ":pre (<= 0 x 1e3) "}}},
      {"enum-flags.c", {{"gain", "(<= 0 options 255)"}, {"gain", "1000.1"}}},
      {"float128-skipped.c", {{"h", "skipped: this is a `__float128`"}, {"f", "(* x x)"}}},
      {"header-require.c", {{"f", ":fpcert-require 1e-30"}}},
      {"helper-uncovered.c", {{"pressure", "refused at 1: `pressure` has no parameter or variable `volt`"}}},
      {"line-directive.c", {{"f", ":pre (<= 0 x 1)"}}},
      {"null-branch.c", {{"f", ":fpcert-assumes (\"`unit` is not null"}}},
      {"omp-simd.c", {{"sum", "`#pragma omp simd reduction(+:s)` (line 4) may change"}}},
      {"pop-macro.c", {{"f", ":pre (<= 0 x 1e3)"}}},
      {"pragma-weak.c", {{"f", "`correction` is weak"}}},
      {"sigchld.c", {{"", "'board_config.h' file not found"}}},
      {"skip-leak.c", {{"percent", "skipped: it is marked fpcert-skip"}, {"square", ":fpcert-require 1e-30"}}},
      {"target-387.c", {{"f", "the attribute `target` (line 2) may change"}}},
      {"tgmath.c", {{"f", "binary64 :description"}, {"f", "2) (sqrt x))"}, {"g", "2) (sqrt x))"}}},
      {"trailing-skip.c", {{"f", "refused at 1: this comment ends a line of code"}, {"g", "(* x x)"}}}};
  for (const auto& [file, expectations] : files) expect(account_of_file(kFaults + file), expectations);
  expect(account_of_file(kFaults + std::string("c23-bool.c"), {"-std=c23"}), {{"f", "1) (* x x))"}});
}

TEST_CASE("a pragma or attribute that may change the whole file's arithmetic is refused, however it is spelt") {
  for (const std::string start :
       {"#define DO(x) _Pragma(#x)\nDO(STDC FP_CONTRACT ON)", "#pragma clang fp contract(off) reassociate(on)",
        "#pragma GCC optimize \"Ofast\", off", "#pragma GCC target(\"fpmath=387\")",
        "#pragma float_control(precise, off)",
        "#pragma clang attribute push(__attribute__((target(\"no-sse2\"))), apply_to = function)",
        "#pragma clang attribute push(__attribute__((weak)), apply_to = function)",
        "[[gnu::__optimize__(\"fast-math\")]] float g(float);", "#include \"f.h\""}) {
    INFO(start);
    expect(account_of(start + "\n" + kSquare, {"-std=c2x"}, "#pragma STDC FENV_ROUND FE_UPWARD\n"),
           {{"", "may change how"}});
  }
}

TEST_CASE("a pragma or attribute on one function refuses it and its callers, and no other") {
  const std::string code = R"c(
      #define RANGE(name, callee) float name(void) { return callee(0.5f); }
      #define LOOP(name, pragma) static float name(float x) { _Pragma(pragma) for (int i = 0; i < 2; ++i) x *= x; return x; }
      LOOP(a, "omp parallel for") RANGE(omp, a)
      LOOP(b, "clang loop unroll(full) interleave_count(2)") RANGE(interleaved, b)
      LOOP(c, "GCC ivdep") RANGE(ivdep, c)
      LOOP(d, "clang loop vectorize(disable) unroll_count(2)") RANGE(unrolled, d)
      float e(float) __attribute__((cold, __target__("fpmath=" "387")));
      float e(float x) { return x; } RANGE(x87, e)
      [[gnu::target("no-sse2")]] float standard(void) { return 0.1f; }
      __attribute__((target("sse4.2,avx"))) float wide(void) { return 0.1f; }
      [[gnu::weak]] float weak(void) { return 0.1f; }
      float late(void) { return 0.1f; }
      _Pragma("weak late")
      float sqrtf(float) __asm__("rough_root"); RANGE(labelled, sqrtf)
      #pragma redefine_extname fabsf other
      float fabsf(float); RANGE(renamed, fabsf)
      float one; extern float same __attribute__((alias("one")));
      float aliased(void) { same = 1; one = 2; return same; }
      #pragma weak gain
      const float gain = 2; float scaled(void) { return gain; }
      float after(void) { return 0.1f; } float after(void) __attribute__((weak));
      const float k = 2; extern const float k __attribute__((weak)); float tuned(void) { return k; })c";
  expect(account_of(code, {"-std=c2x"}), {{"omp", "`#pragma omp parallel for` (line 4)"},
                                          {"interleaved", "may change what is computed"},
                                          {"ivdep", "may change what is computed"},
                                          {"unrolled", "(FPCore"},
                                          {"x87", "the attribute `target` (line 8)"},
                                          {"standard", "the attribute `target`"},
                                          {"wide", "(FPCore"},
                                          {"weak", "`weak` is weak"},
                                          {"late", "`late` is weak"},
                                          {"labelled", "`sqrtf` is an alias"},
                                          {"renamed", "a pragma makes `fabsf`"},
                                          {"aliased", "`same` is an alias"},
                                          {"after", "`after` is weak"},
                                          {"tuned", "`k` needs a range"},
                                          {"scaled", "`gain` needs a range"}});
}

TEST_CASE("what is not known is assumed to be harmless, and what is harmless is not") {
  expect(account_of(std::string("#pragma CODE_SECTION(f)\n__attribute__((ramfunc)) ") + kSquare, {"-fno-plt"}),
         {{"f", "`#pragma CODE_SECTION(f)`, which is not known, changes no result"},
          {"f", "the attribute `ramfunc`, which is not known, changes no result"},
          {"f", "the flag `-fno-plt`, which is not known, changes no result"}});
  const Account quiet =
      account_of(std::string("#include <math.h>\n#pragma GCC diagnostic push\n#pragma clang fp contract(off)\n"
                             "__attribute__((noinline, aligned(8))) ") +
                     kSquare,
                 {"-O2", "-Wall", "-fPIC", "-ffp-contract=off"});
  CHECK_THAT(quiet.at("f"), contains("(* x x)") && !contains("note") && !contains("not known"));
  expect(account_of("static float sqrtf(float x) { return x; } float f(void) { return sqrtf(2); }"),
         {{"f", "the compiler calls the program's own `sqrtf`"}});
}

TEST_CASE("code that only another compiler would see counts too") {
  expect(account_of(std::string("\n#ifndef __clang__\n#pragma GCC optimize(\"Ofast\")\n#endif\n") + kSquare),
         {{"f", "refused at 5: compilers may differ in `#ifndef __clang__`"}, {"f", "Ofast"}});
}

TEST_CASE("contracts are found whatever their files are called") {
  Scratch scratch;
  scratch.write("it's; here/a;b.h", "//@ requires 0 <= x;\nfloat f(float x);\n");
  scratch.write("it's; here/f.c", "#include \"a;b.h\"\n//@ requires x <= 1;\nfloat f(float x) { return x * x; }");
  for (const std::string& path : {std::string("it's; here/../it's; here/f.c"), scratch.path("it's; here/f.c")}) {
    const Outcome made = run_fpcert({"gen", path}, scratch.path());
    INFO(made.err);
    CHECK_THAT(made.out, contains("domain:  0 <= x && x <= 1"));
  }
}

TEST_CASE("a flag cannot be smuggled to Clang") {
  for (const FlagList& flags : std::vector<FlagList>{{"-Xclang", "-ffast-math"},
                                                     {"@flags"},
                                                     {"-I", "@flags"},
                                                     {"-Wp,-ffast-math"},
                                                     {"-mllvm", "-x"},
                                                     {"--config", "c"},
                                                     {"-ObjC"},
                                                     {"-fmodules"},
                                                     {"-working-directory=/"}}) {
    CHECK_THROWS_WITH(frontend::c::sort_flags(flags), contains("is not a compiler flag that fpcert takes"));
  }
  const Outcome overridden = run({"env", "CCC_OVERRIDE_OPTIONS=+-ffp-contract=fast", FPCERT_EXECUTABLE, "gen",
                                  kFaults + std::string("pragma-weak.c")});
  CHECK_THAT(overridden.err, contains("CCC_OVERRIDE_OPTIONS changes Clang's flags"));
  for (const char* flag : {"-ffinite-math-only", "-fno-signed-zeros", "-fdenormal-fp-math-f32=preserve-sign",
                           "-fdenormal-fp-math=ieee,preserve-sign", "-mfpmath=sse,387", "-Wl,--wrap=sqrt"}) {
    CHECK_THROWS_WITH(frontend::c::sort_flags({flag}), contains("lets the compiler"));
  }
  expect(account_of(kSquare, {"--target=i386-linux-gnu", "-mno-sse", "-D__SSE2_MATH__", "-D__FLT_EVAL_METHOD__=0"}),
         {{"", "excess precision"}});
}

TEST_CASE("a contract belongs to the next declaration, whatever the preprocessor does in between") {
  const std::string code = R"c(#include "f.h"
      #define TWO(a, b) float a(float x) { return x / 3; } float b(float x) { return x / 3; }
      #define PLACED(where)
      //@ requires 0 <= x <= 1;
      TWO(first, second)
      //@ requires 0 <= x <= 2;
      #if 0
      double either(double x) { return x; }
      #else
      float either(float x) { return x / 3; }
      #endif
      //@ requires 0 <= x <= 3;
      PLACED("ram")
      #line 7 "model.y"
      float renumbered(float x) { return x / __LINE__; }
      float declared(float x) { return x / 3; }
      /*@ requires 0 <= x <= 5; */ struct pair { float a; } made(float x) { return (struct pair){x / 3}; }
      float faulty(float x) { return (int)x; }
      /*@ requires 0 <= x <= 6; */ float body(float x) { /*@ requires x < 1; */ return x / 3; })c";
  expect(account_of(code, {}, "#line 90\n//@ requires 0 <= y <= 4;\nfloat declared(float y);\n"),
         {{"first", "(<= 0 x 1)"},
          {"second", "`x` needs a range"},
          {"either", "(<= 0 x 2)"},
          {"renumbered", "(<= 0 x 3) (/ x 7)"},
          {"declared", "(<= 0 x 4)"},
          {"made.result.a", "(<= 0 x 5)"},
          {"faulty", "refused at 18"},
          {"body", ":pre (<= 0 x 6)"},
          {"body", "note: the contract of a statement (line 19) is not read"}});
}

TEST_CASE("a comment that ends up on nothing is an error") {
  for (const std::string between : {"\nint count;\n", "\n#if 0\nfloat old(float x) { return f(x); }\n#endif\n",
                                    "\n#define DEBUG_ONLY(name)\nDEBUG_ONLY(trace)\n", "\n#include \"f.h\"\n"}) {
    INFO(between);
    const std::string rest = between + kSquare, header = "float h(float x);\n";
    expect(account_of("//@ requires 0 <= x <= 0.5;" + rest, {}, header),
           {{"(no function)", "refused at 1: this contract applies to nothing"}, {"f", ":pre (<= 0 x 1)"}});
    expect(account_of("// fpcert-skip" + rest, {}, header), {{"", "refused at 1: this comment applies to nothing"}});
  }
  expect(account_of(std::string("#include \"f.h\"\n") + kSquare, {}, "// fpcert-require 1e-30\n"),
         {{"", "f.h:1:4: this comment applies to nothing"}});
  expect(account_of(std::string("#define A 1 // fpcert-skip\n") + kSquare), {{"", "move it out of the directive"}});
  expect(account_of(std::string("float g(float x); //@ requires x <= 0.5;\n") + kSquare),
         {{"f", "ends a line of code"}});
  expect(account_of(kSquare + std::string("// fpcert-require 1")), {{"", "refused at 2"}});
  expect(account_of(std::string("#if 0\n// fpcert-skip\n#endif\n") + kSquare), {{"f", "(* x x)"}});
}

TEST_CASE("macros in a contract have the values that the compiler gives them there") {
  const std::string code = R"c(
      #define TOP 8
      _Pragma("push_macro(\"TOP\")")
      #undef TOP
      #define TOP 2
      //@ requires 0 <= x <= TOP;
      _Pragma("pop_macro(\"TOP\")")
      float inside(float x) { return x / 3; }
      #define SINGLE(n) n ## f
      #define SECOND(a, ...) __VA_ARGS__
      //@ requires SECOND(1, \min(0, 1)) <= x <= TOP + SINGLE(0.5);
      float after(float x) { return x / 3; })c";
  expect(account_of(code), {{"inside", "(<= 0 x 2)"}, {"after", "(<= (fmin 0 1) x 8.5)"}});
  expect(account_of("#define DO(x) _Pragma(#x)\n#define TOP 8\nDO(push_macro(\"TOP\"))\n#define TOP 2\n"
                    "DO(pop_macro(\"TOP\"))\n//@ requires 0 <= x <= TOP;\nfloat f(float x) { return x / 3; }"),
         {{"f", "the macro `TOP` cannot be expanded"}});
}

TEST_CASE("a requirement is checked or fails, and every function that is passed over is listed") {
  const std::string header = R"c(
      //@ requires 0 <= x <= 1;
      // fpcert-require 1e-30
      static inline float bounded(float x) { return x / 3; }
      //@ requires 0 <= x <= 1;
      static inline float inlined(float x) { return x / 3; }
      // fpcert-require 1e-30
      float elsewhere(float x);)c";
  const std::string code = R"c(#include "other.h"
      // fpcert-require 1
      float absent(float x);
      // fpcert-require 1
      // fpcert-skip
      float both(void) { return 1; }
      // FPCERT_REQUIRE 1
      float misspelt(void) { return 1; }
      /*@ requires 0 <= x <= 1; // fpcert-require 1e-9
       */
      float within(float x) { return x / 3; }
      //@ requires 0 <= x <= 1;
      int high(float x) { return x > 0.5f; }
      static float covered(float x) { return x / 3; }
      float caller(void) { return covered(1); }
      static float uncovered(float x) { return x / 3; }
      int test(float x) { return uncovered(x) > 1; }
      void fill(void *); void filled(float *p) { fill(p); }
      int plain(int n) { return n; }
      int main(void) { return caller() > 0; })c";
  const Account account = account_of(code, {}, header);
  expect(account, {{"bounded", ":fpcert-require 1e-30"},
                   {"inlined", "skipped: its body is in a header"},
                   {"elsewhere", "skipped: it has no body here, so its required bound is not checked"},
                   {"absent", "refused at 2: nothing checks this bound"},
                   {"both", "refused at 4: nothing would check this bound"},
                   {"misspelt", "refused at 7: write `fpcert-require BOUND`"},
                   {"within", ":fpcert-require 1e-9"},
                   {"high", "skipped: it has no floating-point output"},
                   {"covered", "skipped: it is a helper of `caller`"},
                   {"uncovered", "`x` needs a range"},
                   {"filled", "skipped: `fill` has no body"},
                   {"main", "skipped: it is `main`"}});
  CHECK(!account.contains("plain"));
  expect(account_of("#include \"f.h\"\n", {}, header), {{"elsewhere", "nothing checks this bound"}});
}

TEST_CASE("gen and check list a skipped function, and still succeed") {
  Scratch scratch;
  scratch.write("f.c", kSquare + std::string("// fpcert-skip\nfloat g(float x) { return x; }\n"));
  const Outcome made = run_fpcert({"gen", "f.c", "--json"}, scratch.path());
  CHECK(made.status == 0);
  CHECK_THAT(made.out, contains("\"skipped\"") && contains("f.c:3:7: g: skipped: it is marked fpcert-skip"));
  const Outcome checked = run_fpcert({"check", "certs", "--source", "f.c"}, scratch.path());
  CHECK(checked.status == 0);
  CHECK_THAT(checked.err, contains("f.c:3:7: g: skipped"));
}

TEST_CASE("types are as the standards have them") {
  const std::string code = R"c(#include <tgmath.h>
      enum plain { A }; enum negative { B = -1 }; enum __attribute__((packed)) small { C = 300 };
      enum fixed : signed char { D };
      double plain(enum plain e) { return e; }
      double negative(enum negative e) { return e; }
      double small(enum small e) { return e; }
      double fixed(enum fixed e) { return e; }
      static const struct { float *state; const float *taps; } filter = {(float[]){0}, (const float[]){0.25f}};
      //@ requires 0 <= filter.state[0] <= 1;
      void step(void) { *filter.state *= *filter.taps; }
      static const struct gain { float k; } gain = (struct gain){0.1f};
      float copied(void) { return gain.k; }
      //@ requires \abs(-7) / 2 <= x <= (\min(9, 11) % 5 | 1 << 3) + (-3 >> 1) && x <= \max(3.0, 41) / 2;
      double integers(double x) { return x / 3; }
      //@ requires 1 <= x <= 2;
      long double generic(float x) { return sqrt((long double)x); })c";
  expect(account_of(code), {{"plain", "(<= 0 e 4294967295)"},
                            {"negative", "(<= -2147483648 e 2147483647)"},
                            {"small", "(<= 0 e 65535)"},
                            {"fixed", "(<= -128 e 127)"},
                            {"step.filter.0", "(* filter.0 0.25)"},
                            {"copied", " 0.1)"},
                            {"integers", "(and (<= 3 x 10) (<= x (/ (fmax 3.0 41) 2)))"},
                            {"generic", "2) (sqrt x))"}});
  expect(account_of("enum e { A }; double f(enum e v) { return v; }", {"-fshort-enums"}), {{"f", "(<= 0 v 255)"}});
}

TEST_CASE("Clang's failure is seen when SIGCHLD is ignored") {
  const std::string broken = kFaults + std::string("sigchld.c");
  frontend::c::Request request;
  request.path = broken;
  request.read = [](const std::string& path) { return contents_of(path); };
  const auto before = std::signal(SIGCHLD, SIG_IGN);
  CHECK_THROWS_WITH(frontend::c::translate(request), contains("cannot be waited for"));
  expect(account_of_file(broken), {{"", "file not found"}});
  expect(account_of(kSquare), {{"f", "(* x x)"}});
  std::signal(SIGCHLD, before);
}

}  // namespace fpcert::tests
