// The checker's enclosures of the elementary functions, in both of its number types, against MPFR.
#include "number/elementary.hpp"
#include "tests/catch.hpp"
#include "tests/checker/random_numbers.hpp"
#include "tests/checker/reference.hpp"

namespace fpcert::tests::property {
namespace {

using checker::Between;
using checker::Dyadic;
using checker::Elementary;
using checker::Precise;

template <class Number>
constexpr int kCases = std::is_same_v<Number, Dyadic> ? 600 : 40;

// Whether the enclosure has all but `lost` of its type's bits.
template <class Number>
bool sharp(const Between<Number>& range, const mpq_class& scale, int lost) {
  return range.hi.rational() - range.lo.rational() <= scale * two_to(lost - Number::kBits);
}

}  // namespace

TEMPLATE_TEST_CASE("a function of one argument is enclosed", "[checker][property]", Dyadic, Precise) {
  using E = Elementary<TestType>;
  using I = Between<TestType>;
  const std::vector<std::tuple<std::string, I (*)(const I&), Unary, int>> functions{
      {"exp", E::exp, mpfr_exp, 12},    {"log", E::log, mpfr_log, 300},    {"sin", E::sin, mpfr_sin, 60},
      {"cos", E::cos, mpfr_cos, 60},    {"tan", E::tan, mpfr_tan, 40},     {"asin", E::asin, mpfr_asin, 70},
      {"acos", E::acos, mpfr_acos, 70}, {"atan", E::atan, mpfr_atan, 300}, {"tanh", E::tanh, mpfr_tanh, 8},
      {"erf", E::erf, mpfr_erf, 5}};
  Dice dice(5);
  for (const auto& [name, enclose, reference, reach] : functions) {
    int defined = 0;
    for (int count = 0; count < kCases<TestType>; ++count) {
      const I range = random_interval<TestType>(dice, dice.pick({1, 3, 3, reach}));
      INFO(name << " on " << range.lo.rational() << ", " << range.hi.rational());
      try {
        const I image = enclose(range);
        for (int point = 0; point < 3; ++point) {
          const mpq_class x = random_point(dice, range);
          REQUIRE(holds(image, Reference::of(reference, x)));
        }
        if (range.point() && range.mag() < TestType(2)) REQUIRE(sharp(image, 1 + image.mag().rational(), 10));
        ++defined;
      } catch (const checker::Undefined&) {
        const bool outside = name == "log" ? range.lo.sign() <= 0 : TestType(1) < range.mag();
        REQUIRE((outside && (name == "log" || name == "tan" || name == "asin" || name == "acos")));
      }
    }
    CHECK(defined > kCases<TestType> / 5);
  }
}

TEMPLATE_TEST_CASE("atan2 and pow are enclosed", "[checker][property]", Dyadic, Precise) {
  using E = Elementary<TestType>;
  Dice dice(6);
  for (int count = 0; count < kCases<TestType>; ++count) {
    const Between<TestType> a = random_interval<TestType>(dice, 5), b = random_interval<TestType>(dice, 5);
    const mpq_class x = random_point(dice, a), y = random_point(dice, b);
    INFO(x << ", " << y);
    if (a.has_zero() && b.has_zero()) {
      REQUIRE_THROWS_AS(E::atan2(a, b), checker::Undefined);
    } else {
      REQUIRE(holds(E::atan2(a, b), Reference::of(mpfr_atan2, x, y)));
    }
    if (a.has_zero() && b.lo.sign() <= 0) {
      REQUIRE_THROWS_AS(E::pow(abs(a), b), checker::Undefined);
    } else {
      REQUIRE(holds(E::pow(abs(a), b), Reference::of(mpfr_pow, mpq_class(abs(x)), y)));
    }
  }
}

TEMPLATE_TEST_CASE("the constants are right to their last bits", "[checker]", Dyadic, Precise) {
  using E = Elementary<TestType>;
  CHECK(holds(E::pi(), Reference::of(mpfr_const_pi)));
  CHECK(sharp(E::pi(), 1, 3));
  CHECK(holds(E::log(2), Reference::of(mpfr_const_log2)));
  CHECK(sharp(E::log(2), 1, 3));
}

TEMPLATE_TEST_CASE("extremes, poles and cuts are not missed", "[checker]", Dyadic, Precise) {
  using E = Elementary<TestType>;
  using I = Between<TestType>;
  for (checker::Int whole = -12; whole <= 12; ++whole) {
    // An even number of quarter turns is an extreme of the cosine; an odd one, of the sine, and a pole.
    const I near = scaled(whole * E::pi(), -1) + I::around(TestType::of({1, 8}, true));
    INFO(whole);
    CHECK(holds(whole % 2 == 0 ? E::cos(near) : E::sin(near), (whole & 2) == 0 ? 1 : -1));
    if (whole % 2 != 0) CHECK_THROWS_AS(E::tan(near), checker::Undefined);
  }
  CHECK(holds(E::atan2(0, -1), -Reference::of(mpfr_const_pi)));  // The zero may be -0.
  CHECK(E::exp(-600'000).hi.sign() > 0);
  CHECK(E::exp(-600'000).lo.sign() == 0);
  CHECK_THROWS_AS(E::exp(600'000), checker::Undefined);
}

}  // namespace fpcert::tests::property
