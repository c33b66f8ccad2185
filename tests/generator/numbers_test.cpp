// The generator's own numbers and functions against MPFR, and the choice between doubles and Reals.
#include <random>

#include "frontend/syntax/source.hpp"
#include "generator/model/analyser.hpp"
#include "generator/numbers/elementary.hpp"
#include "generator/numbers/mpfr.hpp"
#include "generator/program/elaborate.hpp"
#include "tests/catch.hpp"

namespace fpcert::tests {
namespace {

using generator::Real;

// Long runs of equal bits make ties and carries likely.
Real random_real(std::mt19937_64& random, int least_exponent, int exponents) {
  std::uint64_t digits = random();
  if (random() % 2 == 0) digits = (UINT64_MAX << random() % 64) ^ (std::uint64_t{1} << random() % 64);
  const Real size = ldexp(Real(digits | std::uint64_t{1} << 63U),
                          least_exponent - 63 + static_cast<int>(random() % static_cast<unsigned>(exponents)));
  return random() % 2 == 0 ? size : -size;
}

Real by_mpfr(int (*operation)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t), Real x, Real y) {
  MPFR_DECL_INIT(first, 64);
  MPFR_DECL_INIT(second, 64);
  generator::assign(first, x);
  generator::assign(second, y);
  operation(first, first, second, MPFR_RNDN);
  return generator::real_from(first);
}

template <class N>
void check_elementary() {
  using generator::Op;
  std::mt19937_64 random;  // NOLINT(cert-msc51-cpp): a test must repeat
  for (const Op op : {Op::Exp, Op::Log, Op::Sin, Op::Cos, Op::Tan, Op::Asin, Op::Acos, Op::Atan, Op::Tanh, Op::Erf,
                      Op::Atan2, Op::Pow}) {
    Real worst = 0;
    for (int trial = 0; trial < 1000; ++trial) {
      const auto x = static_cast<N>(trial % 4 == 0 ? random_real(random, -30, 60) : random_real(random, -4, 8));
      const auto y = static_cast<N>(random_real(random, -3, 6));
      const Real exact = generator::nearest_value(op, x, y);
      if (!(fabs(exact) > 0x1p-900 && fabs(exact) < 0x1p900)) continue;
      const Real ulp = binade_of(exact) * generator::Scale<N>::kUlp;
      const Real error = fabs(generator::elementary_value(op, x, y) - exact) / ulp;
      REQUIRE(isfinite(error));
      worst = std::max(worst, op == Op::Pow ? error / (1 + std::abs(exact.exponent())) : error);
    }
    INFO("operation " << static_cast<int>(op));
    CHECK(static_cast<double>(worst) <= generator::kElementaryUlps);
  }
}

// Whether the model estimates the program's whole box in doubles.
bool takes_doubles(const std::string& program) {
  const auto [graph, domain] = generator::elaborate(frontend::read_source(program), 0, {}, {});
  const generator::Circuit circuit(graph, domain, generator::Model::Binade);
  generator::Analyser analyser(circuit, generator::Claim::AbsError);
  analyser.estimate(circuit.root, generator::Rule::Affine);
  return analyser.used_doubles();
}

}  // namespace

TEST_CASE("the arithmetic of Reals is correctly rounded") {
  std::mt19937_64 random;  // NOLINT(cert-msc51-cpp): a test must repeat
  for (int trial = 0; trial < 20'000; ++trial) {
    const Real x = random_real(random, -35, 70), y = random_real(random, -35, 70);
    const bool right = x + y == by_mpfr(mpfr_add, x, y) && x - y == by_mpfr(mpfr_sub, x, y) &&
                       x * y == by_mpfr(mpfr_mul, x, y) && x / y == by_mpfr(mpfr_div, x, y) &&
                       sqrt(fabs(x)) == generator::nearest_value(generator::Op::Sqrt, fabs(x), 0) &&
                       (x < y) == (to_rational(x) < to_rational(y));
    if (!right) FAIL(to_rational(x) << " and " << to_rational(y));
  }
  CHECK(Real(1) + 0x1p-64 == 1);
  CHECK(Real(1) - 0x1.0000000000001p-65 == 1 - Real(0x1p-64));
}

TEST_CASE("a Real converts to the nearest double, and back exactly") {
  std::mt19937_64 random;  // NOLINT(cert-msc51-cpp): a test must repeat
  for (int trial = 0; trial < 20'000; ++trial) {
    const Real x = random_real(random, trial % 2 == 0 ? -1080 : 960, 70);
    MPFR_DECL_INIT(exact, 64);
    generator::assign(exact, x);
    const auto near = static_cast<double>(x);
    if (near != mpfr_get_d(exact, MPFR_RNDN)) FAIL(to_rational(x));
    if (std::isfinite(near) && to_rational(Real(near)) != mpq_class(near)) FAIL(near);
  }
  CHECK(printed(Real::power_of_two(-10'000), 'e', 2) == "5.01e-3011");
}

TEST_CASE("a Real that leaves its range becomes 0 or an infinity") {
  const Real huge = Real::power_of_two(10'000), infinity = generator::kInfinity;
  CHECK(huge * -huge == -infinity);
  CHECK(1 / huge / huge == 0);
  CHECK(1 / Real(0) == infinity);
  CHECK(huge < infinity);
  CHECK(isnan(infinity - infinity));
  CHECK_FALSE(0 * infinity <= infinity);
  CHECK(floor(Real(-2.5)) == -3);
  CHECK(rint(Real(2.5)) == 2);
  CHECK(generator::to_real(mpq_class(1) >> 20'000, true) > 0);
  CHECK(generator::to_real(mpq_class(1) >> 20'000, false) == 0);
}

TEST_CASE("the elementary functions are within their stated error") {
  check_elementary<double>();
  check_elementary<Real>();
}

TEST_CASE("ordinary programs are estimated in doubles") {
  CHECK(takes_doubles("(FPCore (x y) :pre (and (<= 0 x 1) (<= 1 y 2)) (/ (* 0.1 x) (+ x y)))"));
  CHECK(takes_doubles("(FPCore (x) :precision binary32 :pre (<= -1 x 1) (exp (* x x)))"));
  CHECK(takes_doubles("(FPCore (x) :pre (<= 1 x 3) (/ x (sqrt (* 2 PI))))"));
}

TEST_CASE("what doubles cannot see is estimated in Reals") {
  CHECK_FALSE(takes_doubles("(FPCore (x) :precision binary80 :pre (<= 1 x 3) (* x x))"));
  CHECK_FALSE(takes_doubles("(FPCore (x) :round toZero :pre (<= 1 x 3) (* x x))"));
  CHECK_FALSE(takes_doubles("(FPCore (x) :pre (<= 1e100 x 1e150) (* x x))"));
  CHECK_FALSE(takes_doubles("(FPCore (x) :pre (<= 0 x 1e-310) (* x 0.3))"));
  CHECK_FALSE(takes_doubles("(FPCore (x) :pre (<= 1e-17 x 1e-16) (- (+ 1 x) 1))"));
  CHECK_FALSE(takes_doubles("(FPCore (x) :pre (<= 0.1 x 1) (sqrt (- x 0.1)))"));
  CHECK_FALSE(takes_doubles("(FPCore (x) :pre (<= 0.5 x 0.875) (+ x 0.12500000000000003))"));
}

}  // namespace fpcert::tests
