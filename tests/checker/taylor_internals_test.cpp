// The checker's Taylor models, in both of its number types, against MPFR.
#include "model/taylor.hpp"
#include "tests/catch.hpp"
#include "tests/checker/random_numbers.hpp"
#include "tests/checker/reference.hpp"

namespace fpcert::tests::property {
namespace {

using checker::Dyadic;
using checker::Op;
using checker::Polynomial;
using checker::Precise;
using Modelled = checker::Enclosure<Polynomial>;

int mpfr_reciprocal(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t mode) { return mpfr_ui_div(result, 1, x, mode); }

// A function, and where to expand it. It is smooth within 1/4 of each such point.
struct Expansible {
  Unary reference;
  mpq_class low, high;
};

// Every operation that has a series must be here, so one that is added fails until it is.
std::vector<std::pair<Op, Expansible>> expansible_functions() {
  const std::map<Op, Expansible> known{{Op::Sqrt, {mpfr_sqrt, {1, 2}, 9}},
                                       {Op::Exp, {mpfr_exp, -4, 2}},
                                       {Op::Log, {mpfr_log, {1, 2}, 9}},
                                       {Op::Sin, {mpfr_sin, -9, 9}},
                                       {Op::Cos, {mpfr_cos, -9, 9}},
                                       {Op::Tan, {mpfr_tan, -1, 1}},
                                       {Op::Asin, {mpfr_asin, {-1, 2}, {1, 2}}},
                                       {Op::Acos, {mpfr_acos, {-1, 2}, {1, 2}}},
                                       {Op::Atan, {mpfr_atan, -3, 3}},
                                       {Op::Tanh, {mpfr_tanh, -3, 3}}};
  std::vector<std::pair<Op, Expansible>> all{{Op::Div, {mpfr_reciprocal, {1, 2}, 9}},
                                             {Op::Div, {mpfr_reciprocal, -9, {-1, 2}}}};
  for (Op op = Op::Sqrt; op <= Op::Tanh; op = static_cast<Op>(static_cast<int>(op) + 1)) {
    all.emplace_back(op, known.at(op));
  }
  return all;
}

// centre + radius t, for t in [-1, 1]
Modelled swept(const mpq_class& centre, const mpq_class& radius, checker::Int order, checker::Budget& budget) {
  return {{Dyadic::of(centre - radius, false), Dyadic::of(centre + radius, true)},
          Polynomial::line(centre, radius, 0, order, budget)};
}

// Whether the polynomial in one variable is within its remainder of `value` at t.
bool models(const Polynomial& model, const mpq_class& t, const mpq_class& value) {
  mpq_class sum;
  for (const auto& [monomial, coefficient] : model.terms) {
    mpq_class term = coefficient;
    for (std::size_t power = 0; power < monomial.size(); ++power) term *= t;
    sum += term;
  }
  return abs(sum - value) <= model.radius().rational();
}

std::vector<mpq_class> points_across(Dice& dice) { return {-1, 0, 1, 2 * dice.fraction(20) - 1}; }

}  // namespace

TEMPLATE_TEST_CASE("a Taylor model holds its function", "[checker][property]", Dyadic, Precise) {
  Dice dice(7);
  for (const auto& [op, function] : expansible_functions()) {
    for (int count = 0; count < 30; ++count) {
      checker::Budget budget{};
      const mpq_class anywhere = function.low + (function.high - function.low) * dice.fraction(dice.pick({2, 40, 90}));
      const bool beside_zero = function.low * function.high < 0 && dice.percent(30);
      const mpq_class centre = beside_zero ? mpq_class(anywhere * two_to(-30)) : anywhere;
      const mpq_class radius = two_to(-dice.pick({2, 2, 4, 12, 70})) * (1 + dice.fraction(9)) / 2;
      const int order = dice.between(1, 12);
      INFO("operation " << static_cast<int>(op) << " on " << centre << " +- " << radius << ", order " << order);
      const Modelled model = checker::taylor_model<TestType>(op, swept(centre, radius, order, budget), order, budget);
      for (const mpq_class& t : points_across(dice)) {
        const mpq_class value = Reference::of(function.reference, mpq_class(centre + radius * t));
        REQUIRE(models(model.shape, t, value));
        REQUIRE(holds(model.range, value));
      }
    }
  }
}

// With so small a remainder, a fault in any coefficient shows.
TEMPLATE_TEST_CASE("a Taylor model of a high order is as sharp as its numbers", "[checker]", Dyadic, Precise) {
  Dice dice(8);
  constexpr int kOrder = 16;
  const mpq_class radius = two_to(-10), sharp = two_to(std::is_same_v<TestType, Dyadic> ? -52 : -130);
  for (const auto& [op, function] : expansible_functions()) {
    checker::Budget budget{};
    const mpq_class centre = function.low + (function.high - function.low) * dice.fraction(30);
    INFO("operation " << static_cast<int>(op) << " about " << centre);
    const Modelled model = checker::taylor_model<TestType>(op, swept(centre, radius, kOrder, budget), kOrder, budget);
    CHECK(model.shape.radius().rational() < sharp);
    for (const mpq_class& t : points_across(dice)) {
      CHECK(models(model.shape, t, Reference::of(function.reference, mpq_class(centre + radius * t))));
    }
  }
}

TEST_CASE("a precise polynomial loses little of a very long coefficient, and accounts for it", "[checker]") {
  const mpq_class value = mpq_class(1, 3) + two_to(-5000);
  Polynomial cut;
  cut.precise = true;
  cut.add({}, value);
  CHECK(models(cut, 0, value));
  CHECK(cut.radius().sign() > 0);
  CHECK(cut.radius().rational() < two_to(-250));
}

TEMPLATE_TEST_CASE("quotients, powers and pi have Taylor models too", "[checker][property]", Dyadic, Precise) {
  Dice dice(9);
  checker::State smooth;
  smooth.slope = checker::Slope::Smooth;
  for (int count = 0; count < 20; ++count) {
    checker::Budget budget{};
    const int order = dice.between(1, 10);
    const mpq_class x = 1 + 3 * dice.fraction(30), y = dice.sign() * (1 + dice.fraction(30));
    const mpq_class radius = two_to(-dice.between(2, 9));
    checker::ByNode<Modelled> operands(2);
    operands[0] = swept(x, radius, order, budget);
    operands[1] = swept(y, radius, order, budget);
    const auto model_of = [&](Op op) {
      return checker::precise_value<TestType>({op, {}, 0, 1}, smooth, operands, order, budget);
    };
    const Polynomial quotient = model_of(Op::Div), power = model_of(Op::Pow);
    INFO(x << " and " << y << " +- " << radius << ", order " << order);
    for (const mpq_class& t : points_across(dice)) {
      const mpq_class first = x + radius * t, second = y + radius * t;
      REQUIRE(models(quotient, t, first / second));
      REQUIRE(models(power, t, Reference::of(mpfr_pow, first, second)));
    }
    REQUIRE(models(model_of(Op::Pi), 0, Reference::of(mpfr_const_pi)));
  }
}

}  // namespace fpcert::tests::property
