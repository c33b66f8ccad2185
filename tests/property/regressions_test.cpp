// Cases that the random tests once found, kept here because a short run is unlikely to find them again.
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

}  // namespace fpcert::tests::property
