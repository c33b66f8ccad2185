// What the front ends make of their input, and what they refuse.
#include <fmt/core.h>

#include "cli/sources.hpp"
#include "frontend/infix/formula.hpp"
#include "tests/catch.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

using frontend::Program;
using frontend::Source;

Source translated(const std::string& code, const cli::SourceOptions& options = {}) {
  Scratch scratch;
  return cli::load_source(scratch.write("f.c", code), options, {});
}

std::string part(const Source& source, const std::string& property, std::size_t index = 0) {
  const Program& program = source.programs.at(index);
  if (program.fault) return program.fault->what();
  return std::string(source.syntax.spelling(property == "body" ? program.body : source.property(program, property)));
}

std::string body_of(const std::string& statements) {
  return part(translated("float floorf(float);\n//@ requires 0 <= x <= 4;\nfloat f(float x) {" + statements + "}"),
              "body");
}

std::string formula(const std::string& text, const std::string& property = "body",
                    const std::string& pre = "1 <= x <= 2 && 1 <= y <= 2") try {
  return part(frontend::infix::read_formula(text, {pre}, "f", {}), property);
} catch (const frontend::infix::OptionMistake& mistake) {
  return mistake.what();
}

}  // namespace

TEST_CASE("infix operators have their usual precedence") {
  CHECK(formula("x - y - 1 + 2 * x / y") == "(+ (- (- x y) 1) (/ (* 2 x) y))");
  CHECK(formula("-x^2^-y * (1. - .5e1)") == "(* (- (pow x (pow 2 (- y)))) (- 1 .5e1))");
  CHECK(formula("x < 1 || !(y >= 2) && x != y ? abs(x) : min(x, pi)") ==
        "(if (or (< x 1) (and (not (>= y 2)) (!= x y))) (fabs x) (fmin x PI))");
  CHECK(formula("x", ":pre", "1/3 <= x < y <= 2 * 4") == "(and (<= 1/3 x) (< x y) (<= y 8))");
}

TEST_CASE("a mistake in infix text is placed and explained") {
  CHECK_THAT(formula("x + * "), contains("column 7: expected a value at the end"));
  CHECK_THAT(formula("(x + 1"), contains("expected ')'"));
  CHECK_THAT(formula("x y"), contains("column 3: expected an operator at `y`"));
  CHECK_THAT(formula("x**2"), contains("a power is written x^2"));
  CHECK_THAT(formula("2x"), contains("`2x` is not a number"));
  CHECK_THAT(formula("lgamma(x)"), contains("`lgamma` is not a known function"));
  CHECK_THAT(formula("atan2(x)"), contains("takes 2 arguments"));
  CHECK_THAT(formula("x < 1"), contains("a number is needed"));
  CHECK_THAT(formula("x", ":pre", "0 < x > 1"), contains("must all point one way"));
  CHECK_THAT(formula("x", ":pre", "x = 1"), contains("--pre 'x = 1', column 3"));
  for (const char opener : {'(', '-'}) CHECK_THAT(formula(std::string(100'000, opener) + "x"), contains("too deeply"));
  std::string sum = "x";
  for (int i = 0; i < 5000; ++i) sum += "+x";
  CHECK_THAT(formula(sum), contains("too long"));
}

TEST_CASE("C becomes readable FPCore, in which a branch still guards what follows it") {
  const Source source = translated(R"(
      //@ requires 0 <= x <= 1;
      float mixed(float x) { float y = x * 0.1; return y + 0.1f * (7 / 2); }
      //@ requires -1 <= x <= 1;
      double guarded(double x) { if (x < 0.5) return 2; double r = 1 / x; return r * r; })");
  CHECK(part(source, "body") == "(let* ([y (cast (! :precision binary64 (* x 0.1)))]) (+ y (* 0.1 3)))");
  CHECK(part(source, "body", 1) == "(if (< x 0.5) 2 (let* ([r (/ 1 x)]) (* r r)))");
}

TEST_CASE("infix text may round to integers") {
  CHECK(formula("fmod(x, y) + ldexp(floor(x), 3)") == "(+ (fmod x y) (ldexp (floor x) 3))");
  CHECK(formula("log1p(x) * erf(cbrt(y))") == "(* (log1p x) (erf (cbrt y)))");
  CHECK(formula("x", ":pre", "0 <= x <= 4 && round(x) <= x") == "(and (<= 0 x 4) (<= (round x) x))");
}

TEST_CASE("a conversion to an integer is guarded, and written once") {
  const std::string fault = R"((! :fpcert-fault "may convert a value that is out of the range of `short`" NAN))";
  CHECK(body_of("return (short)(x * 3) * x + (short)(x * 3);") ==
        "(let* ([t (* x 3)] [t~2 (if (< -32769 t 32768) (trunc t) " + fault + ")]) (+ (* t~2 x) t~2))");
  CHECK(body_of("return (short)floorf(x);") == "(let* ([t (floor x)]) (if (< -32769 t 32768) t " + fault + "))");
  CHECK(body_of("return x * (int)2.75f + (_Bool)x;") == "(+ (* x 2) (cast (if (!= x 0) 1 0)))");
  CHECK_THAT(body_of("return (short)x * 9 + x * ((int)x + 1);"), !contains("may overflow"));
  CHECK_THAT(body_of("return (int)x + 128;"), contains("may overflow `int`"));
  // The two runs disagree on this constant.
  CHECK_THAT(body_of("return x * (int)0.99999999999f;"), contains("trunc"));
}

TEST_CASE("a loop whose test depends on the inputs keeps only the variables that the output needs") {
  CHECK(body_of("float y = 0; while (x > 1) { x -= 2; y += x; } return x;") ==
        "(while (> x~2 1) ([x~2 x (- x~2 2)]) x~2)");
  CHECK(body_of("float y = 0; while (x > 1) { y += x; x -= 2; } return x * y;") ==
        "(while (> x~2 1) ([x~2 x (- x~2 2)] [y 0 (+ y x~2)]) (* x~2 y))");
  CHECK_THAT(body_of("for (int i = 0; i < 1000; ++i) { if (x < 1) break; x /= 2; } return x;"), contains("(while* "));
  CHECK_THAT(body_of("for (int i = 0;; ++i) { if (x < 1 || i == 3) break; x /= 2; } return x;"), !contains("while"));
}

TEST_CASE("a table that is read at an index from the inputs is written once") {
  CHECK(body_of("static const float t[] = {0.1f, 2, 3}; int i = x > 1; return x < 3 ? t[i + 1] - t[i] : t[i];") ==
        "(let* ([i (if (> x 1) 1 0)] [t (array 0.1 2 3)]) "
        "(if (< x 3) (- (ref t (! :precision real (+ i 1))) (ref t i)) (ref t i)))");
}

TEST_CASE("a clause that version 1 left out of a contract stays out") {
  const Source source =
      translated("//@ requires 0 <= x <= 4 && \\floor(x) <= 2;\ndouble f(double x) { return x / 3; }");
  CHECK(part(source, ":pre") == "(<= 0 x 4)");
  CHECK_THAT(source.programs[0].notes.at(0), contains("is not read in a contract"));
}

TEST_CASE("ACSL contracts are read as Frama-C reads them") {
  const Source source = translated(R"(
      #define N 2
      #define HALF(a) ((a) / 2)
      static const float limit = 0.1;
      enum { TOP = 7 };
      /*@ requires \valid_read(v + (0 .. N-1)) && \is_finite(first);
        @ requires sizes: \forall integer i; 0 <= i < N ==> -HALF(5) <= v[i] <= HALF(5.0); // 5/2 is 2
        @ requires 0 <= first <= limit && well_formed(v);
        @ ensures \result >= 0;
        @ behavior small: assumes first < 0.01; requires v[0] <= 0;
        @*/
      double f(double first, const double *v);
      double f(double x, const double w[]) { return x + w[0] * w[1]; }
      #if 0
      //@ requires 0 <= x <= 1;
      double old(double x);
      #endif
      //@ requires 0.1f <= x
      //@   <= TOP;
      double g(double x) { return x / 3; })");
  CHECK(part(source, ":pre") == "(and (<= -2 w.0 2.5) (<= -2 w.1 2.5) (<= 0 x 0xcccccdp-27))");
  REQUIRE(source.programs[0].notes.size() == 2);
  CHECK_THAT(source.programs[0].notes[0], contains("line 8: `well_formed` is not a comparison"));
  CHECK(part(source, ":pre", 1) == "(<= 0xcccccdp-27 x 7)");
}

TEST_CASE("a helper is a program only if it has a domain of its own, or is asked for") {
  const std::string code = R"(
      static double third(double x) { return x / 3; }
      //@ requires lo <= hi;
      double limit(double x, double lo, double hi) { return x < lo ? lo : x > hi ? hi : x; }
      double f(double x) { return limit(third(x), 0, 0.2); }
      int count(int n) { while (n % 2) n /= 3; return n; }
      int main(void) { return f(0.5) > 0; })";
  cli::SourceOptions options;
  options.pre = {"0 <= x <= 1"};
  const Source usual = translated(code, options);
  REQUIRE(usual.programs.size() == 1);
  CHECK(usual.programs[0].name == "f");
  options.certified = {"third"};
  CHECK(translated(code, options).programs.size() == 2);
  options.names = {"third"};
  CHECK(part(translated(code, options), "body") == "(/ x 3)");
}

TEST_CASE("what cannot be translated is refused at its line") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"return x * (2147483647 + 1);", "2147483648 overflows `int`"},
      {"int z = 0; return x * (1 / z);", "divides an integer by zero"},
      {"return x * (1 << 32);", "C does not fix the value of 1 << 32"},
      {"return x * (n / 0);", "divides an integer by zero"},
      {"return x * (n << 32);", "this may shift by a count that is out of range"},
      {"double a[2] = {x}; return a[2];", "index 2 is out of range: the last is 1"},
      {"double a[2][2] = {{x}}; return a[0][3];", "index 3 is out of range"},
      {"return p[-1];", "index -1 is out of range: the first is 0"},
      {"p[4] = x; return x;", "index 4 is out of range: the last is 3"},
      {"anywhere[n] = x; return x;", "the array's length is not known"},
      {"return anywhere[n];", "the array's length is not known"},
      {"double a[2]; a[0] = x; return a[n];", "this may have no value"},
      {"return p + n == p ? x : 0;", "cannot be compared"},
      {"double y; if (x > 0.5) y = 1; return y;", "`y` may have no value"},
      {"if (x > 0.5) return 1;", "may have no value at the end"},
      {"double *q; { double y = x; q = &y; } return *q;", "`y` may have no value"},
      {"double a = 1, b = 2; return *(x > 0.5 ? &a : &b);", "it is not known where this points"},
      {"double *q = 0; return *q;", "null pointer"},
      {"while (x < 2) x += *p++; return x;", "`p` must stay as it is: use an index"},
      {"double y; while (x < 2) y = x *= 2; return y;", "`y` may have no value"},
      {"double y; for (;;) { if (x > 2) break; y = x *= 2; } return y;", "`y` may have no value"},
      {"while (x < 2) { if (x > 1) return x; x *= 2; }", "may have no value at the end"},
      {"for (;;) {} return x;", "the unrolling limit"},
      {"return *(float *)&x;", "reinterprets the bits"},
      {"return *(double *)(void *)&x;", "converting `double *` to `void *`"},
      {"union { double d; long l; } u; u.d = x; u.l >>= 1; return u.d;", "reinterprets the bits"},
      {"union { long l; double d; } u = {1}; return u.d;", "reinterprets the bits"},
      {"union { double d; float f[2]; } u = {x}; return u.f[0];", "reinterprets the bits"},
      {"long l; __builtin_memcpy(&l, &x, 8); return l;", "reinterprets the bits"},
      {"union { double d[2]; struct { double a, b __attribute__((aligned(16))); }; } u = {{x, 1}}; return u.b;",
       "reinterprets the bits"},
      {"switch (n) { case 0: if (x > 1) { case 1: x++; } } return x;", "is inside another statement"},
      {"double y; switch (n) { case 0: y = x; } return y;", "`y` may have no value"},
      {"return ({ if (n) return 0; x; });", "a jump out of a statement expression"},
      {"__builtin_trap(); return x;", "and does in every call"},
      {"goto end; end: return x;", "`goto` is not supported"},
      {"return elsewhere(x);", "`elsewhere` has no body"},
      {"return replaceable(x);", "is weak"},
      {"return x * port;", "`port` is volatile"},
      {"return x * gain;", "or declare it const"},
      {"return x + bump(&x);", "one operand changes `x` and another uses it"},
      {"int i = 0; i = i++; return x * i;", "changes `i` twice"},
      {"return endless(x);", "nested too deeply"},
      {"__asm__(\"\"); return x;", "assembly is not supported"}};
  std::string code =
      "double elsewhere(double), *anywhere; volatile double port; double gain = 2; "
      "static double bump(double *q) { return ++*q; } static double endless(double x) { return endless(x); } "
      "__attribute__((weak)) double replaceable(double y) { return y; }\n";
  for (std::size_t i = 0; i < cases.size(); ++i) {
    code += fmt::format("/*@ requires 0 <= x <= 1; */ double f{}(double x, int n, double p[4]) {{ {} }}\n", i,
                        cases[i].first);
  }
  const Source source = translated(code);
  REQUIRE(source.programs.size() == cases.size());
  for (std::size_t i = 0; i < cases.size(); ++i) {
    INFO(cases[i].first);
    CHECK_THAT(part(source, "body", i), contains(cases[i].second));
    const bool on_first_line = cases[i].first == "return x * gain;" || cases[i].first == "return endless(x);";
    REQUIRE(source.programs[i].fault);
    CHECK(source.programs[i].fault->position().line == static_cast<int>(on_first_line ? 1 : i + 2));
  }
}

TEST_CASE("a fault of the whole file is refused at its line") {
  const auto refusal = [](const std::string& code, const std::vector<std::string>& flags = {}) -> std::string {
    try {
      return part(translated(code, {{}, flags, {}, {}}), "body");
    } catch (const frontend::Refusal& fault) {
      return fmt::format("{}:{}: {}", fault.position().line, fault.position().column, fault.what());
    }
  };
  CHECK_THAT(refusal("#define A 1 + 2\n\ndouble f(void) { return A  +   y; }"),
             contains("3:32: Clang: use of undeclared"));
  CHECK_THAT(refusal("\n#pragma STDC FP_CONTRACT ON\n"), contains("2:1: `#pragma STDC FP_CONTRACT ON` may change"));
  CHECK(refusal("#pragma STDC FP_CONTRACT OFF\ndouble f(void) { return 0.1; }") == "0.1");
  CHECK_THAT(refusal("__attribute__((optimize(\"Ofast\"))) double f(void);"), contains("the attribute `optimize`"));
  CHECK_THAT(refusal("double f(void) {\n // fpcert-require 1\n return 1;\n}"),
             contains("2:5: this comment applies to nothing"));
  CHECK_THAT(refusal("// fpcert-require small\ndouble f(void) { return 1; }"),
             contains("write `fpcert-require BOUND`"));
  CHECK_THAT(refusal("// fpcert-require 1 for y\ndouble f(void) { return 1; }"),
             contains("no such floating-point output"));
  CHECK_THAT(refusal("//@ requires 0 <= x <= ;\ndouble f(double x) { return x; }"), contains("expected a value"));
  CHECK_THAT(refusal("double f(void) { return 1; }", {"--target=i386-linux-gnu", "-mno-sse"}),
             contains("excess precision"));
  // The target decides what the types are.
  CHECK_THAT(refusal("double f(void) { return 300 * 300; }", {"--target=msp430"}), contains("90000 overflows `int`"));
}

}  // namespace fpcert::tests
