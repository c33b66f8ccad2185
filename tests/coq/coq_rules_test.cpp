// coqc accepts the export of every rule, model and claim, at the bound that the checker accepts.
#include "tests/catch.hpp"
#include "tests/coq/exported.hpp"

namespace fpcert::tests {

TEST_CASE("Coq replays splits, lemmas, constraints and the leaves of every kind") {
  Exported(with_least_bound(R"((fpcert 1)
    (claim (program (FPCore (a b) :pre (and (<= 1 a 9) (<= 1 b 9) (> (- a b) 0.5)) (/ (* a b) (- a b))))
      (inputs float) (abs-error BOUND))
    (proof (model binade) (box (a 1 9) (b 1 9)) (constraints 4)
      (lower 25 (krivine-stengle (order 1) (bound -0.5) (slack (1 4))))
      (upper 24 (bernstein (order 2)))
      (split a 1.25) (empty)
      (split 25 2)
        (split b 4) (interval) (affine (using (25 1e-15) (a 0x1p-60)))
        (split a 19/3) (zonotope) (bernstein (order 3))))"))
      .require_proof();
}

TEST_CASE("Coq checks the identities of the specification's example") {
  Exported(with_least_bound(R"((fpcert 1)
    (claim (program (FPCore (x) :pre (<= 0 x 1) (- (* x x) x))) (inputs real) (abs-error BOUND))
    (proof (model simple) (box (x 0 1))
      (krivine-stengle (order 2) (scale 0x1p-53) (exact) (bound 2)
        (signed (11 1))
        (group (weight 1) (members (12 -1)) (plus (1 +x -x)))
        (group (weight 1) (members (10 1)) (plus (1 +x +x)) (minus (1 +x -x)))
        (slack (2 -x)))))"))
      .require_proof();
}

TEST_CASE("Coq's Bernstein bound is exact where the checker's is") {
  // Of degree 2 the greatest coefficient of x (1 - x) is 1/2, and of degree 3 it is 1/3. The least is 0.
  const std::string certificate = R"((fpcert 1)
    (claim (program (FPCore (x) :precision real :pre (<= 0 x 1) (* 12 (- x (* x x))))) (inputs real) (range 0 4))
    (proof (model binade) (box (x 0 1))
      (upper 13 (bernstein (order 2) (degree 3))) (lower 13 (bernstein (order 2))) (interval)))";
  Exported exported(certificate);
  CHECK_THAT(exported.theorems(), contains("0 <= result <= 4.000000e+00 /\\ 0 <= result_fp <= 4.000000e+00."));
  exported.require_proof();
}

TEST_CASE("Coq accepts what the polynomial methods write") {
  const std::string method = GENERATE("bernstein", "krivine-stengle");
  const auto [name, model] = GENERATE(std::pair("polynomial", "simple"), std::pair("roots", "binade"));
  CAPTURE(method, name);
  const std::string certificate = sample_certificate(name, {"--method", method, "--model", model, "--inputs", "real"});
  REQUIRE_THAT(certificate, contains("(" + method));
  Exported(certificate).require_proof();
}

TEST_CASE("Coq accepts the search's proof of a relative error under a constraint") {
  Exported exported(sample_certificate("constrained", {"--claim", "rel-error", "--format", "1"}));
  CHECK_THAT(exported.theorems(), contains("  a - b > 0.5 ->\n"));
  CHECK_THAT(exported.theorems(), contains("result <> 0 /\\ Rabs (result_fp - result) <= "));
  exported.require_proof();
}

TEST_CASE("Coq follows errors around a filter's unrolled loop") {
  Exported exported(with_least_bound(R"((fpcert 1)
    (claim (program (FPCore (u) :pre (<= -1 u 1)
        (while (< i 40) ([i 0 (+ i 1)] [y 0 (+ u (- (* 1.4 y) (* 0.7 z)))] [z 0 y]) y)))
      (inputs float) (abs-error BOUND))
    (proof (model binade) (box (u -1 1)) (zonotope)))"));
  CHECK_THAT(exported.theorems(), contains("  y_39 = u + "));
  exported.require_proof();
}

}  // namespace fpcert::tests
