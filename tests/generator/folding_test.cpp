// Long recurrences and stencils: the search folds where it must, and keeps to version 1 where it can.
#include <fmt/core.h>

#include "cli/certify.hpp"
#include "tests/catch.hpp"

namespace fpcert::tests {
namespace {

cli::Certified without_witness(const std::string& program, generator::Claim claim = generator::Claim::AbsError) {
  generator::Options options;
  options.claim = claim;
  options.witness_effort = 0;
  options.max_splits = 0;
  checker::Limits limits;
  limits.work = 30'000'000;  // the tests are quicker, and the search must keep fewer symbols than it would like
  return cli::certify(frontend::read_source(program), 0, options, limits);
}

double claimed(const cli::Certified& certified) { return certified.verdict.claimed.upper.get_d(); }

// A filter with the poles of y = p y1 - q y2, and a new input at each step.
std::string driven_filter(int steps, const std::string& gain, const std::string& p, const std::string& q) {
  std::string names, bounds, bindings;
  for (int i = 0; i < steps; ++i) {
    names += fmt::format(" x{}", i);
    bounds += fmt::format(" (<= -1 x{} 1)", i);
    bindings += fmt::format(" [y (+ (* {} x{}) s)] [s (+ (* {} y) t)] [t (* -{} y)]", gain, i, p, q);
  }
  return fmt::format("(FPCore ({}) :precision binary32 :pre (and{}) (let* ([s 0] [t 0]{}) y))", names, bounds,
                     bindings);
}

}  // namespace

TEST_CASE("a filter's bound does not grow once it has settled") {
  const cli::Certified brief = without_witness(driven_filter(150, "0.2", "1.5", "0.7"));
  const cli::Certified lengthy = without_witness(driven_filter(3000, "0.2", "1.5", "0.7"));
  CHECK(brief.text.starts_with("(fpcert 1)"));
  CHECK(lengthy.text.starts_with("(fpcert 2)"));
  CHECK(claimed(lengthy) < 1.05 * claimed(brief));
}

TEST_CASE("a sharp filter stays in its range") {
  // The impulse response sums to 1.05 in magnitude.
  const cli::Certified range =
      without_witness(driven_filter(3000, "0.001", "1.9591", "0.9604"), generator::Claim::Range);
  CHECK(claimed(range) < 2);
}

TEST_CASE("the error of an oscillator grows in proportion to its steps") {
  // Each step adds under 4 roundings of 2^-53, and keeps an ellipse that is nearly a circle.
  const cli::Certified orbit = without_witness(
      "(FPCore (p q) :pre (and (<= -1 p 1) (<= -1 q 1)) "
      "(for* ([i 3000]) ([p p (+ p (* 0.3 q))] [q q (- q (* 0.3 p))]) p))");
  CHECK(claimed(orbit) < 3000 * 4 * 0x1p-53);
}

TEST_CASE("the errors of a stencil that averages only add up") {
  constexpr int kCells = 24;
  std::string names, bounds, updates;
  for (int i = 0; i < kCells; ++i) {
    names += fmt::format(" u{}", i);
    bounds += fmt::format(" (<= 0 u{} 1)", i);
    updates += fmt::format(" [u{0} u{0} (+ u{0} (* 0.3 (- (- u{1} u{0}) (- u{0} u{2}))))]", i, (i + 1) % kCells,
                           (i + kCells - 1) % kCells);
  }
  const cli::Certified ring =
      without_witness(fmt::format("(FPCore ({}) :pre (and{}) (for ([i 120]) ({}) u0))", names, bounds, updates));
  CHECK(claimed(ring) < 120 * 3 * 0x1p-53);
}

TEST_CASE("a long filter that is unstable is refused") {
  CHECK_THROWS_WITH(without_witness(driven_filter(3000, "0.2", "1.5", "1.1")), contains("may overflow"));
}

}  // namespace fpcert::tests
