// The C that firmware is written in: what is claimed about it, what is noted, and what keeps its text of version 1.
#include <fmt/core.h>

#include "cli/certify.hpp"
#include "cli/sources.hpp"
#include "tests/catch.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests::firmware {
namespace {

// A file's programs, by name.
class Translated {
 public:
  explicit Translated(const std::string& code, const std::string& file = "f.c") {
    Scratch scratch;
    source_ = cli::load_source(scratch.write(file, code), {}, {});
  }

  [[nodiscard]] std::string text(const std::string& name = "f") const {
    const frontend::Program& program = source_.programs[index(name)];
    return program.fault ? program.fault->what() : std::string(source_.syntax.spelling(program.item));
  }
  [[nodiscard]] std::string notes(const std::string& name = "f") const {
    std::string all;
    for (const std::string& note : source_.programs[index(name)].notes) all += note + "\n";
    return all;
  }
  [[nodiscard]] cli::Certified proof(const std::string& name = "f") const { return cli::certify(source_, index(name)); }

 private:
  [[nodiscard]] std::size_t index(const std::string& name) const {
    const auto found = std::ranges::find(source_.programs, name, &frontend::Program::name);
    REQUIRE(found != source_.programs.end());
    return static_cast<std::size_t>(found - source_.programs.begin());
  }

  frontend::Source source_;
};

Translated function(const std::string& ranges, const std::string& parameters, const std::string& body) {
  return Translated(fmt::format("#include <assert.h>\n#include <math.h>\n//@ requires {};\nfloat f({}) {{\n{}\n}}",
                                ranges, parameters, body));
}

}  // namespace

TEST_CASE("a switch that covers its selector's range needs no default") {
  const Translated code =
      function("0 <= n <= 2 && 1 <= x <= 2", "int n, float x",
               "float y; switch (n) { case 0: x *= 2; case 1: y = x; break; case 2: y = -x; } return y;");
  CHECK_THAT(code.text(), contains("(! :precision integer n)"));
  CHECK(code.proof().verdict.claimed.upper == 0);
  CHECK_THAT(function("1 <= x <= 2", "unsigned n, float x", "switch (n) { case -1: return x; } return 0;").text(),
             contains("(if (< n (! :precision real 4294967295)) 0 x)"));
}

TEST_CASE("integer inputs are whole where they are divided, shifted or masked") {
  const std::string bytes = "unsigned char high, unsigned char low";
  CHECK(function("\\true", bytes, "return (short)(high << 8 | low) * 0.25f;").proof().verdict.claimed.upper == 0);
  CHECK(function("\\true", bytes, "static const float t[] = {1, 2, 4}; return t[high % 3] * (low >> 4);")
            .proof()
            .verdict.claimed.upper == 0);
  CHECK_THROWS_WITH(function("\\true", bytes, "return high / low;").proof(), contains("low = 0"));
  CHECK(function("\\true", bytes, "return low && high / low > 2;").proof().verdict.claimed.upper == 0);
  CHECK_THROWS_WITH(function("-1 <= n <= 9", "int n", "return n << 1;").proof(), contains("shift a negative number"));
}

TEST_CASE("an integer input that version 1 translated keeps its text, and its witness is whole") {
  const Translated code = function("0 <= n <= 100", "int n", "return n * 0.1f + 3;");
  CHECK_THAT(code.text(),
             contains("(FPCore (n) ") && contains(":fpcert-integers (n) :pre (<= 0 n 100) (+ (* n 0.1) 3))"));
  const cli::Certified proof = code.proof();
  CHECK(proof.text.starts_with("(fpcert 1)"));
  CHECK(proof.draft.witness.value().inputs.at(0).get_den() == 1);
  CHECK(proof.verdict.attained.value() > 0);
}

TEST_CASE("the index of a write is proved to be in range") {
  const std::string body = "float a[4] = {0}; a[n] = x; return a[0] + a[3];";
  CHECK(function("0 <= n <= 3 && 1 <= x <= 2", "int n, float x", body).proof().verdict.claimed.upper == 0);
  CHECK_THROWS_WITH(function("0 <= n <= 4 && 1 <= x <= 2", "int n, float x", body).proof(),
                    contains("may write at an index that is out of range"));
  CHECK_THAT(function("1 <= x <= 2", "int n, float x", "float a[4]; a[n] = x; return x;").notes(),
             contains("line 5 may write at an index"));
}

TEST_CASE("an assertion is proved if its values have ranges, and noted if not") {
  const auto asserting = [](const std::string& claim) {
    return function("1 <= x <= 2 && 0 <= y <= 1", "float x, float y, float z",
                    fmt::format("if (x > 1.5f) assert({}); return x * x;", claim));
  };
  CHECK(asserting("x * x > 2").proof().verdict.accepted);
  CHECK_THROWS_WITH(asserting("x < 2").proof(), contains("may fail an assertion"));
  CHECK_THROWS_WITH(asserting("y > 0").proof(), contains("may fail an assertion"));
  CHECK_THAT(asserting("z > 0").notes(), contains("line 5 may fail an assertion; the claim assumes that it does not"));
  CHECK_THROWS_WITH(function("1 <= x <= 9", "float x", "while (x > 2) { x /= 2; assert(x > 1.5f); } return x;").proof(),
                    contains("may fail an assertion"));
}

TEST_CASE("a test for a NaN is false only where the value is proved to be finite") {
  const std::string body = "float r = 1 / y; if (isnan(r) || isinf(r)) return 0; return x * x;";
  const Translated safe = function("1 <= x <= 2 && 1 <= y <= 2", "float x, float y", body);
  CHECK(safe.proof().verdict.accepted);
  CHECK_THAT(safe.notes(), contains("line 5 is taken to find no NaN or infinity"));
  CHECK_THROWS_WITH(function("1 <= x <= 2 && 0 <= y <= 2", "float x, float y", body).proof(),
                    contains("divide by zero"));
  CHECK_THAT(function("1 <= x <= 2", "float x", "float r = x * x; return isfinite(r) ? r : 0;").text(),
             contains(" (* x x))") && !contains("NAN"));
  CHECK(function("1 <= x <= 2", "float x", "return x * x < 0.5f ? NAN : x;").proof().verdict.accepted);
  CHECK_THROWS_WITH(function("0 <= x <= 2", "float x", "return x < 1 ? NAN : x;").proof(), contains("may use a NaN"));
}

TEST_CASE("a static variable is a constant only if nothing can change it") {
  const auto with = [](const std::string& more) {
    return Translated("static float k[2] = {0.1f, 3};\n" + more +
                      "\n//@ requires 0 <= x <= 1;\nfloat f(float x) { return k[0] * x; }");
  };
  const Translated steady = with("int size(void) { float k = 1; k++; return sizeof k; }");
  CHECK_THAT(steady.text(), contains("(* 0.1 x)"));
  CHECK_THAT(steady.text(), contains(":fpcert-assumes (\"`k` is constant"));
  for (const char* change : {"void g(int i) { k[i]++; }", "void *g(void) { return k; }", "float *p = &k[1];",
                             "void g(void) { extern float k[2]; *k = 1; }"}) {
    INFO(change);
    CHECK_THAT(with(change).text(), contains("`k[0]` needs a range"));
  }
  CHECK_THAT(Translated("__attribute__((used)) static float k = 2;\nfloat f(void) { return k; }").text(),
             contains("`k` needs a range"));
  CHECK_THAT(Translated("static float k = 2;\nfloat f(void) { return k; }", "f.h").text(),
             contains("`k` needs a range"));
}

TEST_CASE("a static variable that version 1 took for an input stays one") {
  const Translated code(R"(
      static float gain = 2, offset = 0.1f;
      static int mode = 1;
      //@ requires 0 <= x <= 1 && 1 <= gain <= 3;
      float f(float x, float *out) { *out = mode ? x + offset : x; return mode ? gain * x : x; })");
  CHECK_THAT(code.text(), contains("(if (!= mode 0) (* gain x) x)"));
  CHECK_THAT(code.text("f.out"), contains("(FPCore (x) ") && contains(":pre (<= 0 x 1) (+ x 0.1))"));
}

TEST_CASE("a value that cannot be translated stops only the outputs that use it") {
  const Translated code(R"(
      #include <math.h>
      volatile float port;
      struct out { float good, sensed, gamma, bits, unset; unsigned raw; };
      //@ requires 1 <= x <= 2;
      struct out f(float x) {
        struct out o;
        o.raw = *(unsigned *)&x;
        o.sensed = port;
        o.gamma = tgammaf(x) > 1 ? 1 : 2;
        o.bits = o.raw >> 23;
        o.good = x * x;
        return o;
      })");
  CHECK(code.proof("f.result.good").verdict.accepted);
  CHECK_THAT(code.text("f.result.sensed"), contains("`port` is volatile"));
  CHECK_THAT(code.text("f.result.gamma"), contains("`tgammaf` is not one of"));
  CHECK_THAT(code.text("f.result.bits"), contains("reinterprets the bits"));
  CHECK_THAT(code.text("f.result.unset"), contains("may have no value"));
}

TEST_CASE("a value that cannot be translated is harmless in a branch that no run takes") {
  const std::string body = "return x < 0 ? tgammaf(x) : x;";
  CHECK(function("1 <= x <= 2", "float x", body).proof().verdict.claimed.upper == 0);
  CHECK_THROWS_WITH(function("-1 <= x <= 2", "float x", body).proof(), contains("`tgammaf` is not one of"));
}

TEST_CASE("an array behind a pointer is as long as its ranges say") {
  const std::string table = "0 <= t[0] <= 1 && 0 <= t[1] <= 1 && ", parameters = "const float *t, float x";
  CHECK(function(table + "0 <= x <= 1.5", parameters, "return t[(int)x];").proof().verdict.claimed.upper == 0);
  CHECK_THROWS_AS(function(table + "0 <= x <= 2", parameters, "return t[(int)x];").proof(), frontend::Refusal);
}

TEST_CASE("the members of a union name the same inputs") {
  const Translated code(R"(
      typedef union { float all[2]; struct { float x, y; } axis; } vector;
      //@ requires 0 <= v.axis.x <= 1 && 2 <= v.all[1] <= 3;
      float f(vector v) { return v.all[0] * v.axis.y; })");
  CHECK_THAT(code.text(), contains(":pre (and (<= 0 v.all.0 1) (<= 2 v.all.1 3)) (* v.all.0 v.all.1))"));
}

TEST_CASE("C++ is refused as C++, at its line") {
  const auto refusal = [](const std::string& code, const std::string& file) -> std::string {
    try {
      return Translated(code, file).text();
    } catch (const frontend::Refusal& fault) {
      return fmt::format("{}: {}", fault.position().line, fault.what());
    }
  };
  CHECK_THAT(refusal("float f() { return 1; }", "f.cpp"), contains("1: this is C++"));
  CHECK_THAT(refusal("\nclass Filter { float k; };", "f.h"), contains("2: this is C++"));
  CHECK_THAT(refusal("\n\n#include <cmath>\n", "f.c"), contains("3: this is C++"));
  CHECK_THAT(refusal("float f(void) { return y; }", "f.c"), !contains("C++"));
}

}  // namespace fpcert::tests::firmware
