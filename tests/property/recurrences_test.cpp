// Folding, on random recurrences and stencils in narrow formats, stable or not. Few symbols are kept, so that there is
// a fold every few nodes. The oracle is the judge.
#include <fmt/core.h>

#include "fpcert/checker.hpp"
#include "tests/catch.hpp"
#include "tests/property/campaign.hpp"
#include "tests/property/survey.hpp"

namespace fpcert::tests::property {
namespace {

constexpr int kSamples = 8;

std::string hundredths(Dice& dice, int low, int high) { return fmt::format("{}/100", dice.between(low, high)); }

// The updates of a, b and c in one step, which reads the input x.
std::string recurrence_step(Dice& dice) {
  const std::string gain = hundredths(dice, 5, 60);
  switch (dice.between(0, 4)) {
    case 0:  // a filter of two poles, which may lie outside the unit circle
      return fmt::format("(a (+ (* {} x) (- (* {} a) (* {} b)))) (b a)", gain, hundredths(dice, -190, 190),
                         hundredths(dice, 10, 105));
    case 1: return fmt::format("(a (- a (* {0} b))) (b (+ b (* {0} (- a (* {0} b)))))", gain);  // a spring
    case 2:                                                                                     // heat in a rod
      return fmt::format(
          "(a (+ a (* {0} (- (+ x b) (* 2 a))))) (b (+ b (* {0} (- (+ a c) (* 2 b))))) (c (+ c (* {0} (- b c))))",
          gain);
    case 3: return fmt::format("(a (+ a (* {} (- x (* a b))))) (b (/ (+ 1 b) (+ 2 (* a a))))", gain);
    default: return fmt::format("(a (fmin 1 (+ (* {} a) (* x b)))) (b (if (< a 0) (* {} b) c))", gain, gain);
  }
}

Problem random_recurrence(Dice& dice) {
  Problem problem;
  problem.properties = fmt::format(":precision {} :round {}", dice.pick({"binary16", "bfloat16", "(float 8 24)"}),
                                   dice.pick({"nearestEven", "toZero", "toPositive"}));
  problem.claim = dice.pick({"abs-error", "abs-error", "abs-error", "range"});
  problem.real_inputs = dice.percent(20);
  const int inputs = dice.between(1, 6);
  for (int i = 0; i < inputs; ++i) {
    const std::string name = fmt::format("x{}", i);
    const mpq_class lo = dice.pick<mpq_class>({-1, 0, {7, 8}});
    problem.arguments.push_back({name, "", lo, 1, fmt::format("(<= {} {} 1)", print(lo), name), 0});
  }
  // The real values of a step that multiplies its state grow too long for the oracle within a few steps.
  const std::string step = recurrence_step(dice);
  const bool linear = step.find("(* a a)") == std::string::npos;
  std::string body = "a";
  for (int count = linear ? dice.between(4, 30) : 5; count > 0; --count) {
    body = fmt::format("(let ((x x{})) (let ({}) {}))", count % inputs, step, body);
  }
  problem.body = parse(fmt::format("(let ((a x0) (b x{}) (c 1/2)) {})", inputs - 1, body));
  return problem;
}

std::string folded_certificate(const Problem& problem, Dice& dice) {
  std::string box;
  for (const Argument& input : problem.arguments) box += fmt::format(" ({} {} 1)", input.name, print(input.lo));
  const char* model = dice.pick({"binade", "binade", "simple"});
  const int kept = dice.pick({1, 2, 4, 8, 16});
  return fmt::format("(fpcert 2) (claim (program {}) {} ({} {})) (proof (model {}) (box{}) (zonotope (fold {} {})))",
                     problem.program(), problem.assumptions(), problem.claim, problem.claim == "range" ? "0 0" : "0",
                     model, box, kept, dice.between(0, 4));
}

}  // namespace

TEST_CASE("what folding proves of a random recurrence is true", "[property]") {
  const Campaign campaign(100);
  Tally tally;
  for (std::uint64_t seed = campaign.first; seed < campaign.first + campaign.count; ++seed) {
    Dice dice(seed);
    const Problem problem = random_recurrence(dice);
    const Oracle oracle(problem);
    std::vector<Observation> seen;
    seen.reserve(kSamples);
    for (int count = 0; count < kSamples; ++count) seen.push_back(oracle.observe(random_sample(oracle, dice)));
    ++tally["programs"];
    for (int count = 0; count < 3; ++count) {
      const std::string text = folded_certificate(problem, dice);
      const checker::Verdict verdict = checker::check(text);
      INFO("FPCERT_PROPERTY_SEED=" << seed << "\n" << text << "\n" << verdict.message);
      ++tally["proofs"];
      CHECK(verdict.cause != checker::Cause::Invalid);
      if (!verdict.proved) continue;
      check_confirmed(text, verdict, tally);
      const auto& [lower, upper] = *verdict.proved;
      bool near = false;
      for (const Observation& run : seen) {
        REQUIRE(run.kind != Observation::Fault);
        if (run.kind != Observation::Result) continue;
        const bool range = problem.claim == "range";
        const mpq_class least = range ? std::min(run.real, run.computed) : *run.least;
        const mpq_class most = range ? std::max(run.real, run.computed) : *run.least;
        REQUIRE((lower <= least && most <= upper));
        near = near || (!range && 8 * most > upper);
      }
      ++tally["bounds"];
      if (near) ++tally["bounds under 8 times an error"];
    }
  }
  INFO(tally["bounds"] << " bounds, " << tally["bounds under 8 times an error"] << " of them near an error");
  CHECK(mostly_decided(tally));
  CHECK(healthy(tally, "bounds", "proofs", 70));
  CHECK(healthy(tally, "bounds under 8 times an error", "bounds", 15));
}

}  // namespace fpcert::tests::property
