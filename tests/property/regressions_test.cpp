// Cases that the random tests once found, kept here because a short run is unlikely to find them again.
#include "cli/certify.hpp"
#include "fpcert/checker.hpp"
#include "tests/catch.hpp"
#include "tests/property/format.hpp"

namespace fpcert::tests::property {

TEST_CASE("a coefficient that is too small to keep goes into the radius", "[property]") {
  const checker::Verdict verdict = checker::check(R"((fpcert 1)
      (claim (program (FPCore (x) :precision binary80 :pre (<= 0 x 0x1p-8197) x)) (inputs real) (abs-error 1))
      (proof (model simple) (box (x 0 0x1p-8197)) (bernstein (order 3))))");
  REQUIRE(verdict.proved);
  // That is half an ulp in the top binade, which a midpoint attains.
  CHECK(verdict.proved->upper >= two_to(-8262));
}

TEST_CASE("a witness does not round a library's result further than the library may", "[property]") {
  // exp(1) is 10.87 ulps of 1/4, so rounding it down would be wrong by more than half an ulp.
  const checker::Verdict verdict = checker::check(R"((fpcert 1)
      (claim (program (FPCore (x) :precision (float 4 8) :round toNegative :pre (<= 1 x 1) (exp x)))
        (inputs float) (libm (ulps 1/2)) (abs-error 0.125))
      (proof (model binade) (box (x 1 1)) (witness (x 1)) (interval)))");
  INFO(verdict.message);
  REQUIRE(verdict.accepted);
  CHECK(*verdict.attained < mpq_class(1, 30));
}

TEST_CASE("a bound that hangs on the last bits is claimed as the checker proves it", "[property]") {
  const std::string program =
      GENERATE("(FPCore (x) :pre (<= 0 x 0x7p507) (if (<= 1 x) 1 x))",
               "(FPCore (x) :round toPositive :pre (<= 2 x 0x10000000000001p-51) (* 0x40000000000001p-53 x))",
               "(FPCore (x) :precision bfloat16 :round toZero :pre (<= -0x41p-69 x -0x25p-69) (- 3 (+ x 0.3)))",
               "(FPCore (x y) :precision (float 4 8) :pre (and (<= 0.3 x 1) (<= 2 y 4)) (if (> (- y x) x) 1 x))");
  generator::Options options;
  options.assumptions.real_inputs = program.find("bfloat16") == std::string::npos;
  options.max_splits = 0;
  const cli::Certified certified = cli::certify(frontend::read_source(program), 0, options);
  INFO(program);
  CHECK(1000 * certified.verdict.claimed.upper <= 1002 * certified.verdict.proved->upper);
}

TEST_CASE("a test that steers another gets a bound that includes its jump", "[property]") {
  // At x = 0x1.5555555555555p-2, 3x rounds to 1, so the runs give 0 and 1000.
  const std::string program =
      "(FPCore (x y) :pre (and (<= 0 x 1) (<= 0 y 1))"
      "  (let ([s (if (< (* x 3) 1) 1 2)]) (if (< s 1.5) (if (< y 10) 1000 0) 0)))";
  const cli::Certified certified = cli::certify(frontend::read_source(program), 0);
  CHECK(certified.verdict.claimed.upper >= 1000);
  CHECK(certified.verdict.claimed.upper <= mpq_class(1'000'001, 1000));
}

TEST_CASE("the generator sees a hazard that is far smaller than the range around it", "[property]") {
  const std::string program =
      GENERATE("(FPCore (x) :pre (<= 0 x 1e30) (sqrt (- x 1)))",
               "(FPCore (x) :precision binary128 :pre (<= -0x1p-16449 x 0x1p-16449) (sqrt (- x 0x1p-16450)))");
  CHECK_THROWS_WITH(cli::certify(frontend::read_source(program), 0), contains("this sqrt may take the square root"));
}

TEST_CASE("a claim is what the checker proves where the generator expects much more", "[property]") {
  // The whole error is as small as the checker's last bit, for which the generator leaves more room than it needs.
  const cli::Certified certified =
      cli::certify(frontend::read_source("(FPCore (x) :pre (<= 0 x 1e-300) (pow 3 x))"), 0);
  REQUIRE(certified.verdict.claimed.upper < certified.draft.proof.estimate.hi);
  CHECK(1000 * certified.verdict.claimed.upper <= 1001 * certified.verdict.proved->upper);
}

TEST_CASE("a bound far below any format's numbers is still one that a certificate can state", "[property]") {
  const cli::Certified certified =
      cli::certify(frontend::read_source("(FPCore (x) :pre (<= -1 x 1) (for ((i 200)) ((y (* x 0.3) (* y y))) y))"), 0);
  CHECK(certified.verdict.claimed.upper < two_to(-1075));
}

}  // namespace fpcert::tests::property
