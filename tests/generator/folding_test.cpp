// Long recurrences and stencils: the search folds where it must, and keeps to version 1 where it can.
#include <fmt/core.h>

#include "tests/catch.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"

namespace fpcert::tests {
namespace {

struct Generated {
  Outcome outcome;
  std::string text;  // of the certificate, if there is one

  // The upper end of the claim that `gen` has had checked.
  [[nodiscard]] double claimed() const {
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    const std::size_t end = text.rfind("))\n(proof");
    return std::stod(text.substr(text.rfind(' ', end)));
  }
};

// The limit is low, so the tests are quick, and the search must keep fewer symbols than it would like.
Generated generated(const std::string& program, const std::string& claim = "abs-error") {
  Scratch scratch;
  const Outcome outcome =
      run_fpcert({"gen", scratch.write("long.fpcore", program), "-o", scratch.path("out"), "--claim", claim,
                  "--witness-effort", "0", "--max-splits", "0", "--limit", "work=30000000"});
  return {outcome, outcome.status == 0 ? scratch.read("out/" + scratch.files("out").at(0)) : ""};
}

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
  const Generated brief = generated(driven_filter(150, "0.2", "1.5", "0.7"));
  const Generated lengthy = generated(driven_filter(3000, "0.2", "1.5", "0.7"));
  CHECK(brief.text.starts_with("(fpcert 1)"));
  CHECK(lengthy.text.starts_with("(fpcert 2)"));
  CHECK(lengthy.claimed() < 1.05 * brief.claimed());
}

TEST_CASE("a sharp filter stays in its range") {
  // The impulse response sums to 1.05 in magnitude.
  const Generated range = generated(driven_filter(3000, "0.001", "1.9591", "0.9604"), "range");
  CHECK(range.claimed() < 2);
}

TEST_CASE("the error of an oscillator grows in proportion to its steps") {
  // Each step adds under 4 roundings of 2^-53, and keeps an ellipse that is nearly a circle.
  const Generated orbit = generated(
      "(FPCore (p q) :pre (and (<= -1 p 1) (<= -1 q 1)) "
      "(for* ([i 3000]) ([p p (+ p (* 0.3 q))] [q q (- q (* 0.3 p))]) p))");
  CHECK(orbit.claimed() < 3000 * 4 * 0x1p-53);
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
  const Generated ring =
      generated(fmt::format("(FPCore ({}) :pre (and{}) (for ([i 120]) ({}) u0))", names, bounds, updates));
  CHECK(ring.claimed() < 120 * 3 * 0x1p-53);
}

TEST_CASE("a long filter that is unstable is refused") {
  CHECK_THAT(generated(driven_filter(3000, "0.2", "1.5", "1.1")).outcome.err, contains("overflows in the"));
}

}  // namespace fpcert::tests
