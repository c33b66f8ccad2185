// Affine forms, polynomials and enclosures: random calculations, followed at one point in exact rationals.
#include "model/affine.hpp"
#include "model/enclosure.hpp"
#include "model/fold.hpp"
#include "tests/catch.hpp"
#include "tests/checker/random_numbers.hpp"
#include "tests/checker/reference.hpp"

namespace fpcert::tests::property {
namespace {

using checker::Affine;
using checker::Enclosure;
using checker::Interval;
using checker::Op;
using checker::Polynomial;

template <class Shape>
using Pool = std::vector<std::pair<Shape, mpq_class>>;

// Operands are shared, so that symbols cancel and what was rounded away shows.
template <class Shape>
void extend(Pool<Shape>& pool, Dice& dice) {
  const auto [a, x] = dice.pick(pool);
  const auto [b, y] = dice.pick(pool);
  switch (dice.between(0, 3)) {
    case 0: pool.emplace_back(a + b, x + y); break;
    case 1: pool.emplace_back(a + -b, x - y); break;
    case 2: pool.emplace_back((a + b) + -b, x); break;
    default: pool.emplace_back(a * b, x * y);
  }
}

bool holds_at(const Polynomial& p, const std::vector<mpq_class>& point, const mpq_class& exact) {
  mpq_class sum;
  for (const auto& [monomial, coefficient] : p.terms) {
    mpq_class product = coefficient;
    for (const char32_t variable : monomial) product *= point[variable];
    sum += product;
  }
  return abs(sum - exact) <= p.radius().rational() && holds(p.range(), exact);
}

}  // namespace

TEST_CASE("an affine form holds the exact value", "[checker][property]") {
  Dice dice(7);
  checker::Budget budget;
  for (int count = 0; count < 1500; ++count) {
    Pool<Affine> pool;
    for (checker::Index symbol = 0; symbol < 10; ++symbol) {
      const Interval range = random_interval(dice, dice.pick({1, 40}));
      symbol < 3 ? void(pool.emplace_back(Affine::of(range), random_point(dice, range))) : extend(pool, dice);
      if (dice.percent(50)) pool.back().first.name(symbol, budget);
      INFO("case " << count << ", step " << symbol);
      REQUIRE(holds(pool.back().first.range(), pool.back().second));
    }
  }
}

TEST_CASE("folded forms hold their exact values, and so do their sums with forms that were not folded",
          "[checker][property]") {
  constexpr checker::Index kNodes = 40, kInputs = 6;
  Dice dice(10);
  int folds = 0;
  for (int count = 0; count < 300; ++count) {
    checker::Budget budget;
    checker::Graph graph;
    graph.nodes.resize(kNodes);
    for (checker::Index id = kInputs; id < kNodes; ++id) {
      graph.nodes[id].x = id - 1 - dice.bits() % 3;
      graph.nodes[id].y = dice.bits() % id;
    }
    const checker::Folding folding{1 + dice.bits() % 3, dice.bits() % 4};
    checker::Folder folder(graph, folding, budget);
    Pool<Affine> pool(kNodes);
    INFO("case " << count);
    for (checker::Index id = 0; id < kNodes; ++id) {
      // Each step adds a little that is new, at an end of its range, where a lost term shows most.
      const mpq_class fresh = dice.sign() * dice.fraction(4);
      auto& [form, exact] = pool[id];
      form = Affine::of(Interval::around(Interval::of(fresh).mag()));
      exact = fresh;
      for (const checker::Index operand : {graph[id].x, graph[id].y}) {
        if (operand == checker::kNone) continue;
        const mpq_class factor = mpq_class(dice.between(-4, 4)) / 3;
        form = form + Affine::of(factor) * pool[operand].first;
        exact += factor * pool[operand].second;
      }
      form.name(id, budget);
      folder.add(id, form);
      const auto& [other, value] = pool[dice.bits() % (id + 1)];
      Affine difference = form + -other;
      shorten(difference, {1, 0});
      REQUIRE(holds(form.range(), exact));
      REQUIRE(holds(difference.range(), exact - value));
    }
    folds += folder.symbol == checker::kNone ? 0 : 1;
  }
  CHECK(folds > 250);
}

TEST_CASE("a polynomial is within its radius of the exact value", "[checker][property]") {
  Dice dice(8);
  for (int count = 0; count < 400; ++count) {
    checker::Budget budget;
    const checker::Int order = dice.between(1, 4);
    // A few have coefficients that are too long or too small to keep.
    const mpq_class unit = dice.percent(90) ? 1 : dice.pick<mpq_class>({1 + two_to(-3000), two_to(-3000)});
    const Interval range = scaled(random_interval(dice, 4), dice.percent(90) ? 0 : -8300);
    Pool<Polynomial> pool{{Polynomial::of(range), random_point(dice, range)}};
    std::vector<mpq_class> point;
    for (checker::Index variable = 0; variable < 2; ++variable) {
      const mpq_class centre = unit * random_dyadic(dice, 3) / 3, slope = unit * random_dyadic(dice, 3);
      point.push_back(random_point(dice, Interval(-1, 1)));
      pool.emplace_back(Polynomial::line(centre, slope, variable, order, budget), centre + slope * point.back());
    }
    for (int step = 0; step < 6; ++step) extend(pool, dice);
    INFO("case " << count);
    for (const auto& [p, exact] : pool) REQUIRE(holds_at(p, point, exact));
  }
}

TEST_CASE("a function of an enclosure follows the function", "[checker][property]") {
  const std::vector<std::pair<Op, Unary>> functions{
      {Op::Exp, mpfr_exp},   {Op::Log, mpfr_log},   {Op::Sin, mpfr_sin},   {Op::Cos, mpfr_cos},  {Op::Tan, mpfr_tan},
      {Op::Asin, mpfr_asin}, {Op::Acos, mpfr_acos}, {Op::Atan, mpfr_atan}, {Op::Tanh, mpfr_tanh}};
  Dice dice(9);
  for (int count = 0; count < 150; ++count) {
    checker::Budget budget;
    const mpq_class centre = (1 + 2 * dice.fraction(10)) / 4, slope = two_to(-dice.between(3, 12));
    const Polynomial line = Polynomial::line(centre, slope, 0, dice.between(1, 6), budget);
    const Enclosure<Polynomial> x{line.range(), line};
    const mpq_class at = random_point(dice, Interval(-1, 1)), value = centre + slope * at;
    const auto follows = [&](const Enclosure<Polynomial>& image, const mpq_class& exact) {
      return holds(image.range, exact) && holds_at(image.shape, {at}, exact);
    };
    INFO("case " << count);
    REQUIRE(follows(x.reciprocal(), 1 / value));
    REQUIRE(follows((-x).reciprocal(), -1 / value));
    REQUIRE(follows(x.power(1), Reference::of(mpfr_sqrt, value)));
    REQUIRE(follows(x.one_plus_square(-1), 1 - value * value));
    for (const auto& [op, reference] : functions) {
      INFO("operation " << static_cast<int>(op));
      REQUIRE(follows(x.through(op), Reference::of(reference, value)));
    }
  }
}

}  // namespace fpcert::tests::property
