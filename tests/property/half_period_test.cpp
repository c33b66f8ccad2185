// Modulo P the checker proves half a period at most. Here that is the very error of one input, so no less will do.
#include "fpcert/checker.hpp"
#include "tests/catch.hpp"
#include "tests/property/dice.hpp"
#include "tests/property/format.hpp"

namespace fpcert::tests::property {
namespace {

checker::Verdict square_modulo(const mpq_class& period, const mpq_class& bound) {
  const std::string program = "(program (FPCore (x) :precision binary16 :pre (<= 1 x 200) (* x x)))";
  const std::string statement = "(modulo " + period.get_str() + ") (abs-error " + bound.get_str() + ")";
  return checker::check("(fpcert 2) (claim " + program + " (inputs float) " + statement +
                        ") (proof (model binade) (box (x 1 200)) (interval))");
}

}  // namespace

TEST_CASE("an error of an odd number of half periods is bounded by one of them, and by no less", "[property]") {
  const Format binary16{11, 15};
  const Campaign campaign(300);
  std::uint64_t inexact = 0;
  for (std::uint64_t seed = campaign.first; seed < campaign.first + campaign.count; ++seed) {
    Dice dice(seed);
    const mpq_class x = binary16.round(1 + 199 * dice.fraction(20));
    const mpq_class error = abs(binary16.round(x * x) - x * x);
    if (error == 0) continue;
    ++inexact;
    const mpq_class half = error / (2 * dice.between(0, dice.pick({0, 3, 1000})) + 1);
    INFO("FPCERT_PROPERTY_SEED=" << seed << ", x = " << x << ", half a period = " << half);
    CHECK(square_modulo(2 * half, half).accepted);
    CHECK(square_modulo(2 * half, half * (1 - two_to(-200))).cause == checker::Cause::Bound);
  }
  CHECK((campaign.count < 100 || 2 * inexact > campaign.count));
}

}  // namespace fpcert::tests::property
