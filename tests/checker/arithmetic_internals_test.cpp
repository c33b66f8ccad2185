// The checker's numbers, intervals and rounding, against exact rationals and the oracle's rounding.
#include "tests/catch.hpp"
#include "tests/checker/random_numbers.hpp"

namespace fpcert::tests::property {
namespace {

using checker::Between;
using checker::Dyadic;
using checker::Precise;

mpq_class to_62_bits(const mpq_class& exact, bool up) {
  const Format dyadics{62, 1 << 19};
  return up ? dyadics.ceiling(exact) : dyadics.floor(exact);
}

}  // namespace

TEST_CASE("an operation on dyadics is its exact result, rounded as asked", "[checker][property]") {
  Dice dice(1);
  for (int count = 0; count < 5000; ++count) {
    const mpq_class x = random_dyadic(dice, 50), y = random_dyadic(dice, 50);
    const bool up = dice.percent(50);
    const Dyadic a = Dyadic::of(x, up), b = Dyadic::of(y, up);
    INFO(x << ", " << y << ", " << up);
    REQUIRE(a.rational() == x);
    REQUIRE((a < b) == (x < y));
    REQUIRE((a == b) == (x == y));
    REQUIRE(add(a, b, up).rational() == to_62_bits(x + y, up));
    REQUIRE(mul(a, b, up).rational() == to_62_bits(x * y, up));
    REQUIRE((a + b).rational() == to_62_bits(x + y, true));
    REQUIRE((a - b).rational() == to_62_bits(x - y, true));
    REQUIRE((a * b).rational() == to_62_bits(x * y, true));
    if (y != 0) {
      REQUIRE(div(a, b, up).rational() == to_62_bits(x / y, up));
      REQUIRE((a / b).rational() == to_62_bits(x / y, true));
      REQUIRE(Dyadic::of(x / y, up).rational() == to_62_bits(x / y, up));
    }
    if (x <= 0) continue;
    const mpq_class below = root(a, false).rational(), above = root(a, true).rational();
    REQUIRE((below * below <= x && x <= above * above));
    REQUIRE(above == (below * below == x ? below : to_62_bits(below + below * two_to(-70), true)));
  }
}

TEST_CASE("dyadics round outward at the ends of their range, or refuse", "[checker]") {
  const Dyadic least = Dyadic::two_to(61 - checker::kExponentRange);
  const Dyadic greatest((checker::Int{1} << 62) - 1, checker::kExponentRange, true);
  CHECK(mul(least, least, true) == least);
  CHECK(mul(least, least, false) == Dyadic());
  CHECK(mul(least, -least, true) == Dyadic());
  CHECK(mul(least, -least, false) == -least);
  CHECK(add(greatest, 1, false) == greatest);
  CHECK_THROWS_AS(add(greatest, 1, true), checker::Undefined);
  CHECK_THROWS_AS(greatest * 2, checker::Undefined);
  CHECK_THROWS_AS(least / Dyadic(), checker::Undefined);
}

TEST_CASE("rounding into a format agrees with the oracle's", "[checker][property]") {
  const std::vector<std::string> modes{"nearestEven", "nearestAway", "toPositive", "toNegative", "toZero"};
  Dice dice(2);
  for (int count = 0; count < 5000; ++count) {
    const auto mode = static_cast<std::size_t>(dice.between(0, 4));
    const Format format{dice.pick({2, 3, 4, 11, 24, 53, 61, 62, 64, 113}), dice.pick({1, 3, 15, 127}), modes[mode]};
    const checker::Context context{format.precision, 2 - format.emax - format.precision,
                                   static_cast<checker::Rounding>(mode)};
    const mpq_class x = random_dyadic(dice, dice.pick({4, 20, 300})), third = x / 3;
    INFO(x << " to " << format.precision << " bits, emax " << format.emax << ", " << format.mode);
    REQUIRE(context.emax() == format.emax);
    REQUIRE(rounded(Dyadic::of(x, true), context).rational() == format.round(x));
    REQUIRE(rounded(x, context) == format.round(x));
    REQUIRE(rounded(third, context) == format.round(third));
    const checker::Interval range = random_interval(dice, 20), floats = floats_in(range, context);
    REQUIRE(floats.lo.rational() == format.ceiling(range.lo.rational()));
    REQUIRE(floats.hi.rational() == format.floor(range.hi.rational()));
  }
}

TEMPLATE_TEST_CASE("an interval holds every exact result", "[checker][property]", Dyadic, Precise) {
  Dice dice(3);
  for (int count = 0; count < 3000; ++count) {
    Between<TestType> a = random_interval<TestType>(dice, 40);
    const Between<TestType> b = random_interval<TestType>(dice, 40);
    // Long enough that a Precise rounds too.
    if (dice.percent(30)) a = a * Between<TestType>::of((1 + dice.fraction(380)) / 7);
    const mpq_class x = random_point(dice, a), y = random_point(dice, b);
    INFO(x << ", " << y);
    REQUIRE(holds(Between<TestType>::of(x / 7), x / 7));
    REQUIRE(holds(a + b, x + y));
    REQUIRE(holds(a - b, x - y));
    REQUIRE(holds(a * b, x * y));
    REQUIRE(holds(square(a), x * x));
    REQUIRE(holds(abs(a), abs(x)));
    REQUIRE(holds(lesser(a, b), std::min(x, y)));
    REQUIRE((holds(hull(a, b), x) && holds(hull(a, b), y)));
    REQUIRE(holds(meet(a, b), x) == holds(b, x));
    REQUIRE(b.has_zero() == holds(b, 0));
    if (b.has_zero()) REQUIRE_THROWS_AS(a / b, checker::Undefined);
    if (!b.has_zero()) REQUIRE(holds(a / b, x / y));
    if (a.lo.sign() < 0) {
      REQUIRE_THROWS_AS(sqrt(a), checker::Undefined);
    } else {
      const mpq_class below = sqrt(a).lo.rational(), above = sqrt(a).hi.rational();
      REQUIRE((below * below <= x && x <= above * above));
    }
  }
}

TEST_CASE("numbers are read exactly", "[checker]") {
  const std::vector<std::pair<std::string, mpq_class>> spellings{
      {"-12", -12},   {"+010", 10},       {".5", {1, 2}}, {"5.", 5},     {"6.36e-2", {159, 2500}},
      {"1.5E+1", 15}, {"-6/08", {-3, 4}}, {"0x1e1", 481}, {"0X.8P1", 1}, {"-0x1.8p-3", {-3, 16}}};
  for (const auto& [text, value] : spellings) CHECK(checker::number(text) == value);
  for (const char* text : {"", "-", ".", "1/0", "1/", "1/-2", "1.5/2", "0x", "1e", "1p3", "--1", "1 ", "1e99999"}) {
    INFO(text);
    CHECK_FALSE(checker::number(text).has_value());
  }
}

TEST_CASE("a printed bound is on the safe side, and close", "[checker][property]") {
  Dice dice(4);
  for (int count = 0; count < 500; ++count) {
    const mpq_class x = random_dyadic(dice, dice.pick({10, 2000}));
    const mpq_class below = *checker::number(checker::decimal(x, false));
    const mpq_class above = *checker::number(checker::decimal(x, true));
    INFO(x);
    REQUIRE((below <= x && x <= above && (above - below) * 1'000'000 <= abs(x)));
  }
  CHECK(checker::decimal(mpq_class(99'999'999, 10), true) == "1.000000e+07");
}

}  // namespace fpcert::tests::property
