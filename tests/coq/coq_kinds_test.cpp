// For each kind of program, claim and rule of version 2, coqc accepts the export, and refuses it with a bound that is
// below the error at the witness.
#include "coq-export/export.hpp"
#include "tests/catch.hpp"
#include "tests/coq/exported.hpp"

namespace fpcert::tests {
namespace {

void require_theorem(const std::string& certificate, const std::vector<std::string>& words) {
  Exported exported(certificate);
  for (const std::string& each : words) CHECK_THAT(exported.script(), contains(each));
  exported.require_proof();

  const checker::Verdict verdict = checker::check(certificate);
  REQUIRE(verdict.attained.value_or(0) > 0);
  const std::string lowered = replaced(certificate, checker::decimal(verdict.claimed.upper, true),
                                       checker::decimal(verdict.attained.value_or(0) * 999 / 1000, false));
  const Outcome outcome = exported.coqc(coq::script_of(lowered));
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, contains(" data = true\""));
}

}  // namespace

TEST_CASE("Coq proves a program with branches") {
  require_theorem(sample_certificate("branches"),
                  {"let small := Rlt_bool v20 0.25 || Req_bool y 1.5 in", "let limited := Rmin x 0.5 in",
                   "if Rle_bool 0 x && Rlt_bool y 3 then", "(clamp Min "});
}

TEST_CASE("Coq proves a table, whose index is valid in both runs") {
  require_theorem(sample_certificate("table"), {"IZR (Zfloor x)", " -> False)", "(decide "});
}

TEST_CASE("Coq proves a loop whose trips depend on the input") {
  require_theorem(sample_certificate("shrinking"), {" -> False)", "(taken", " NamedBranch "});
}

TEST_CASE("Coq proves the elementary functions, correctly rounded") {
  require_theorem(sample_certificate("functions"),
                  {"round_binary64 (erf x)", "power y x", "round_binary64 PI", "  cos x <> 0 /\\\n", "(-1 <= x <= 1)"});
}

TEST_CASE("Coq proves an ulp claim for any library of the stated accuracy") {
  require_theorem(sample_certificate("functions", {"--libm-ulps", "2", "--claim", "ulp-error"}),
                  {"Rabs (exp_binary64 x - exp x) <= 2 * ulp_binary64 (exp x))", "(forall (call : Z) (x : R), ",
                   "%Z (sqrt v", " * ulp_binary64 result."});
}

TEST_CASE("Coq proves a claim for either sign of a zero") {
  require_theorem(sample_certificate("signs"),
                  {"if Req_bool x 0 then negative_zero", "(atan2 negative_zero", "IZR (ZnearestA y)"});
}

TEST_CASE("Coq proves an error modulo an irrational period") {
  require_theorem(sample_certificate("wrapped", {"--modulo", "2*PI"}),
                  {"exists k : Z, Rabs (result_fp - result - IZR k * (2 * PI)) <= "});
}

TEST_CASE("Coq proves that no error is over half the period, and nothing less") {
  const auto [period, half, less] =
      GENERATE(std::tuple("0.1", "0.05", "0.04999999999999999999999"), std::tuple("(* 2 PI)", "3.141593", "3.141592"));
  const auto certificate = [modulus = std::string(period)](const std::string& bound) {
    return "(fpcert 2) (claim (program (FPCore (x) :precision binary16 :pre (<= 1 x 200) (* x x))) (inputs float)"
           "(modulo " +
           modulus + ") (abs-error " + bound + ")) (proof (model binade) (box (x 1 200)) (interval))";
  };
  Exported exported(certificate(half));
  exported.require_proof();
  const Outcome outcome = exported.coqc(coq::script_of(certificate(less)));
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, contains(" data = true\""));
}

TEST_CASE("Coq proves an error against a specification") {
  require_theorem(
      sample_certificate("cubic", {"--against", "spec"}),
      {"(* The program over the reals. *)\n  let spec := sin x in\n  (*", "(result_fp - spec)", "(gap_leaf "});
}

TEST_CASE("Coq proves a claim whichever products are fused") {
  require_theorem(sample_certificate("polynomial", {"--contraction", "any", "--max-splits", "4"}),
                  {" : bool,\n", ":= if fused"});
}

TEST_CASE("Coq proves a relative error of a result that may be zero") {
  require_theorem(with_least_bound(R"((fpcert 2)
    (claim (program (FPCore (x) :pre (<= 0 x 1) (+ x (+ x x)))) (inputs float) (may-be-zero) (rel-error BOUND))
    (proof (model binade) (box (x 0 1)) (witness (x 0x1.0000000000001p-1)) (interval)))"),
                  {" in\n  Rabs (result_fp - result) <= "});
}

TEST_CASE("Coq proves the ends of a box that the precondition only implies") {
  require_theorem(with_least_bound(R"((fpcert 2)
    (claim (program (FPCore ((! :precision integer n) x) :pre (and (<= 1 n 9) (< 0 x) (<= (* x x) 4)) (* n x)))
      (inputs float) (abs-error BOUND))
    (proof (model binade) (box (n 1 9) (x 0x1p-1074 2)) (witness (n 9) (x 0x1.fffffffffffffp0)) (interval)))"),
                  {"integer := (generic_format radix2 (FLT_exp (0) 53))", "  Rabs x < bpow radix2 1024 ->\n"});
}

TEST_CASE("Coq replays cases, joins, relations and folds") {
  require_theorem(with_least_bound(R"((fpcert 2)
    (claim (program (FPCore (x) :pre (<= 0 x 1)
        (let ([divisor (+ (- x (* x x)) 0.5)]) (/ (if (< (* x 0.1) 0.05) (* x x) (* x 0.5)) divisor))))
      (inputs float) (abs-error BOUND))
    (proof (model binade) (box (x 0 1)) (witness (x 0.75))
      (decide 18
        (case 0 0 (relation 11 (-1 x (x 1))) (interval))
        (case 1 1 (zonotope (fold 2 1)))
        (otherwise (join 23) (affine)))))"),
                  {"(case (0) (0) ", "(otherwise (id 23 ", "Relation (id 11)", "(folds 2 1)"});
}

TEST_CASE("Coq proves a claim about every call of a run") {
  require_theorem(sample_certificate("filter", {"--steps", "forever"}),
                  {"forall u y y_fp : nat -> R,", "  y_fp 0%nat = y 0%nat ->\n", "y_fp (S n) = y_next_fp n)",
                   "  forall n : nat,\n  Rabs (result_fp n - result n) <= ", "Theorem always_holds"});
}

TEST_CASE("Coq proves a claim about the first calls of a run that drifts") {
  require_theorem(sample_certificate("clock", {"--steps", "1000"}), {"forall n : nat, (Z.of_nat n < 1000)%Z ->\n"});
}

TEST_CASE("a long program names its values through functions") {
  require_theorem(with_least_bound(R"((fpcert 2)
    (claim (program (FPCore (u) :pre (<= 0 u 1) (for ([i 220]) ([y (exp u) (+ u (* 0.7 y))]) (atan2 y 2))))
      (inputs float) (libm (ulps 1)) (abs-error BOUND))
    (proof (model binade) (box (u 0 1)) (witness (u 1)) (interval)))"),
                  {"Variable f : int -> R.", "Definition float_run_2 :=", "  f 11 = exp_binary64 (v 0) /\\\n"});
}

TEST_CASE("a precondition that is too long to write out gets names, in a claim about runs too") {
  Exported exported(R"((fpcert 2)
    (claim (program (FPCore (u y)
        :pre (and (<= -1 u 1) (<= (while (< i 14) ([i 0 (+ i 1)] [z u (* z z)]) z) 2))
        :fpcert-state ([y (+ (* 0.5 y) (if (< u 0) (sin u) (hypot u 1)))]) :fpcert-initial (<= (- (sqrt 2)) y 1) y))
      (inputs real) (uncertainty (u 1e-9)) (libm (ulps 1)) (steps 50) (range -9 9))
    (proof (model binade) (box (u -1 1) (y -1.5 1))
      (split y 0) (induction 2 (zonotope) (y -4 4 4)) (induction 2 (zonotope) (y -4 4 4))))");
  CHECK_THAT(exported.theorems(), contains("  initial_state 0%nat ->\n  (forall n : nat, precondition n) ->\n"));
  exported.require_proof();
}

}  // namespace fpcert::tests
