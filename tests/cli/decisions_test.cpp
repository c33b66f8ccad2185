// What version 2 of the format gives a user. u is the unit roundoff: 2^-24 in binary32, and 2^-53 in binary64.
#include <nlohmann/json.hpp>

#include "fpcert/checker.hpp"
#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

constexpr double kSingle = 0x1p-24, kDouble = 0x1p-53;

// At the float below 1/3 the product is rounded up to 1.
const std::string kStep = "(x) :pre (<= 0 x 2)\n  (if (< (* x 3) 1)\n      x\n      (+ x 3))";
const std::string kAngle = "(x) :precision binary32 :pre (<= 0 x 1000) (fmod (* x 1.1) 360)";
const std::string kDistance =
    "(x y u v) :pre (and (<= 0 x 3) (<= 0 y 4) (<= 0 u 3) (<= 0 v 4))"
    " (let ([a (- x u)] [b (- y v)]) (sqrt (+ (* a a) (* b b))))";

double value_in(const nlohmann::json& record, const char* field) {
  return checker::number(record.at(field).get<std::string>()).value().get_d();
}

struct OneProgram : Scratch {
  [[nodiscard]] Outcome fpcert(const std::vector<std::string>& words) const { return run_fpcert(words, path()); }
  Outcome gen(const std::string& program, std::vector<std::string> options = {}) {
    write("f.fpcore", "(FPCore f " + program + ")\n");
    options.insert(options.begin(), {"gen", "f.fpcore"});
    return fpcert(options);
  }
  // The record of a certificate that the checker accepts by itself too.
  nlohmann::json proved(const std::string& program, std::vector<std::string> options = {}) {
    options.emplace_back("--json");
    const Outcome made = gen(program, options);
    INFO(made.out << made.err);
    REQUIRE(made.status == 0);
    nlohmann::json record = nlohmann::json::parse(made.out);
    CHECK(run_fpcert_check({record["certificate"], "--source", "f.fpcore"}, path()).status == 0);
    return record;
  }
  // The bound is at most `most`, and the witness shows that no bound below `least` is true.
  void check_between(double least, double most, const std::string& program) {
    const nlohmann::json record = proved(program);
    CHECK(value_in(record, "attained") >= least);
    CHECK(value_in(record, "abs_error") <= most);
  }
};

}  // namespace

TEST_CASE_METHOD(OneProgram, "a clamp with variable limits has the error of the values within them") {
  // Below 10 the product is rounded by at most 8u, and the literal's error adds under 4u.
  check_between(8 * kSingle, 24 * kSingle,
                "(x limit) :precision binary32 :pre (and (<= -1000 x 1000) (<= 1 limit 10))"
                " (let ([v (* x 1.1)]) (if (> v limit) limit (if (< v (- limit)) (- limit) v)))");
}

TEST_CASE_METHOD(OneProgram, "a test for NaN costs nothing") {
  check_between(255 * kSingle, 257 * kSingle,
                "(x) :precision binary32 :pre (<= -100 x 100) (let ([v (* x 3)]) (if (!= v v) 0 v))");
}

TEST_CASE_METHOD(OneProgram, "saturating a vector costs no jump") {
  // Four relative errors of u, on a result of at most 3.
  check_between(6 * kSingle, 12 * kSingle,
                "(x y) :precision binary32 :pre (and (<= -8 x 8) (<= -8 y 8))"
                " (let ([n (sqrt (+ (* x x) (* y y)))]) (if (> n 3) (* y (/ 3 n)) y))");
}

TEST_CASE_METHOD(OneProgram, "a normalised quaternion and a distance have the errors of a few roundings") {
  check_between(2 * kSingle, 4.5 * kSingle,
                "(a b c d) :precision binary32 :pre (and (<= -1 a 1) (<= -1 b 1) (<= -1 c 1) (<= -1 d 1))"
                " (/ b (sqrt (+ 1e-12 (+ (+ (* a a) (* b b)) (+ (* c c) (* d d))))))");
  check_between(8 * kDouble, 15 * kDouble, kDistance);  // 3u of at most 5
}

TEST_CASE_METHOD(OneProgram, "a real jump is named, with the bound for runs that decide alike") {
  const nlohmann::json record = proved(kStep);
  CHECK(value_in(record, "attained") >= 3);
  CHECK(value_in(record, "abs_error") < 3.001);
  CHECK(record["alike"] == "4.440893e-16");  // half an ulp of 5
  CHECK_THAT(gen(kStep).err, contains("the bound is a jump") && contains("`(< (* x 3) 1)` (line 2)") &&
                                 contains("where they decide alike, the bound is 4.440893e-16"));
  CHECK(nlohmann::json::parse(fpcert({"check", "certs", "--json"}).out)["alike"] == record["alike"]);
}

TEST_CASE_METHOD(OneProgram, "a jump of a whole turn is no error modulo that turn, which is another claim") {
  const nlohmann::json record = proved(kAngle, {"--modulo", "360"});
  CHECK(record["certificate"] == "certs/f/f.modulo-360.cert");
  CHECK(record["modulo"] == "360");
  // Half an ulp of 1100, and 1000 times the literal's error, make 8.5e-5.
  CHECK(value_in(record, "attained") > 7e-5);
  CHECK(value_in(record, "abs_error") < 1.1e-4);
  CHECK_THAT(run_fpcert_check({"certs"}, path()).out, contains("e-05, modulo 360\n"));

  CHECK(fpcert({"check", "certs", "--modulo", "360", "--require", "1e-3"}).status == 0);
  CHECK(fpcert({"check", "certs", "--modulo", "360", "--require", "1e-5"}).status == 1);
  CHECK(fpcert({"check", "certs", "--modulo", "180", "--require", "1"}).status == 1);
  CHECK_THAT(fpcert({"check", "certs", "--require", "1000"}).err, contains("has no abs-error certificate"));
  CHECK(run_fpcert_check({"certs", "--modulo", "360", "--require", "1e-3"}, path()).status == 0);
  CHECK(run_fpcert_check({"certs", "--require", "1000"}, path()).status == 1);

  CHECK(value_in(proved(kAngle), "attained") > 359);
  CHECK(proved(kAngle, {"--modulo", "2*PI"})["certificate"] == "certs/f/f.modulo-2PI.cert");
  for (const char* wrong : {"0", "-1", "turn"}) CHECK(gen(kAngle, {"--modulo", wrong}).status == 2);
}

TEST_CASE_METHOD(OneProgram, "version 2 is written only where it gains, and never under --format 1") {
  const auto version = [&](const std::string& program, const std::vector<std::string>& options) {
    return read(proved(program, options)["certificate"]).substr(0, 10);
  };
  CHECK(version("(x) :pre (<= 1 x 2) (* x x)", {}) == "(fpcert 1)");
  CHECK(version(kStep, {}) == "(fpcert 2)");
  CHECK(version(kStep, {"--format", "1"}) == "(fpcert 1)");
  const Outcome refused = gen(kAngle, {"--format", "1"});
  CHECK(refused.status == 1);
  CHECK_THAT(refused.err, contains("leave out --format 1"));
}

TEST_CASE_METHOD(OneProgram, "a bound far above its witness is called loose") {
  // The two products are always equal, which the checker does not see.
  const Outcome loose = gen("(x y) :pre (and (<= 1 x 2) (<= 1 y 2)) (if (< (* (* x 2) y) (* x (* 2 y))) 1 (+ x y))");
  CHECK(loose.status == 0);
  CHECK_THAT(loose.err, contains("may be loose: it allows for the two runs deciding differently"));
  CHECK_THAT(gen(kStep).err, !contains("loose"));
}

TEST_CASE_METHOD(OneProgram, "a relative error holds through 0, where the error is 0") {
  const std::string sum = "(x y) :pre (and (<= -1 x 1) (<= -1 y 1)) (+ x y)";
  const nlohmann::json record = proved(sum, {"--claim", "rel-error"});
  CHECK(record["rel_error"] == "1.110224e-16");
  CHECK_THAT(record["message"].get<std::string>(), contains("where the real result is 0, so is the error"));
  CHECK(value_in(proved(sum, {"--claim", "ulp-error"}), "ulp_error") <= 1);
  CHECK(gen("(x) :pre (<= 2 x 4) (- (* x 0.1) 0.3)", {"--claim", "rel-error"}).status == 1);
}

TEST_CASE_METHOD(OneProgram, "a strict bound keeps a float from 0, but not a real number") {
  const std::string reciprocal = "(x) :precision binary32 :pre (< 1 x 2) (/ 1 (- x 1))";
  check_between(0.08, 0.25, reciprocal);  // half an ulp below 2^23
  CHECK_THAT(gen(reciprocal, {"--inputs", "real"}).err, contains("zero"));
}

TEST_CASE_METHOD(OneProgram, "the report and --explain show a jump and a modulus") {
  CHECK_THAT(gen(kStep, {"--explain"}).out, contains("the two runs part at the test f.fpcore:2:7: (< (* x 3) 1)"));
  CHECK_THAT(gen(kAngle, {"--explain", "--modulo", "360"}).out, contains("f.fpcore:1:60: (* x 1.1)"));
  const Outcome report = fpcert({"report", "certs", "-o", "page.html"});
  CHECK(report.status == 0);
  CHECK_THAT(report.out, contains("2 verified, 0 problems"));
  CHECK_THAT(read("page.html"), contains("e-05, modulo 360.") &&
                                    contains("where they decide alike, the absolute error is at most 4.440893e-16"));
}

TEST_CASE_METHOD(OneProgram, "a clamped integral inside a clamped output has no jump") {
  // The roundings come to about 64u where the output is not clamped, and a parting of the runs adds as much again.
  check_between(20 * kSingle, 160 * kSingle,
                "(e i k top) :precision binary32 :pre (and (<= -90 e 90) (<= -40 i 40) (<= 0 k 8) (<= 4 top 9))"
                " (let* ([s (+ i (* 0.01 e))] [t (if (> s top) top (if (< s (- top)) (- top) s))] [u (+ (* k e) t)])"
                " (if (> u top) top (if (< u (- top)) (- top) u)))");
}

TEST_CASE_METHOD(OneProgram, "a length that is tested by its square has no jump") {
  check_between(8 * kSingle, 32 * kSingle,
                "(x y m) :precision binary32 :pre (and (<= -9 x 9) (<= -9 y 9) (<= 1 m 5))"
                " (let ([s (+ (* x x) (* y y))]) (if (> s (* m m)) (* x (/ m (sqrt s))) x))");
}

TEST_CASE_METHOD(OneProgram, "interpolation in a table is near its witness, at an index from a cast in C") {
  std::string entries;
  for (int i = 0; i <= 64; ++i) entries += std::to_string(i * i) + ".3f, ";
  write("t.c",
        "static const float t[] = {" + entries +
            "};\n/*@ requires 0 <= x <= 6.3; */\n"
            "float f(float x) { float p = x * 10.1f; int i = (int)p; return t[i] + (p - i) * (t[i + 1] - t[i]); }\n");
  const Outcome made = fpcert({"gen", "t.c", "--json"});
  REQUIRE(made.status == 0);
  const nlohmann::json record = nlohmann::json::parse(made.out);
  CHECK(value_in(record, "abs_error") < 2 * value_in(record, "attained"));
}

}  // namespace fpcert::tests
