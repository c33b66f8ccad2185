// Claims against a specification, on random kernels in narrow formats. The oracle tries every input.
#include <fmt/core.h>

#include "cli/certify.hpp"
#include "tests/catch.hpp"
#include "tests/property/campaign.hpp"

namespace fpcert::tests::property {
namespace {

// A function of x, and its series in t = x - centre.
struct Series {
  std::string function;
  int centre;
  std::vector<std::string> coefficients;
};

Series random_series(Dice& dice) {
  return dice.pick<Series>({{"(exp x)", 0, {"1", "1", "1/2", "1/6", "1/24"}},
                            {"(sin x)", 0, {"0", "1", "0", "-1/6"}},
                            {"(cos x)", 0, {"1", "0", "-1/2", "0", "1/24"}},
                            {"(tan x)", 0, {"0", "1", "0", "1/3"}},
                            {"(atan x)", 0, {"0", "1", "0", "-1/3"}},
                            {"(asin x)", 0, {"0", "1", "0", "1/6"}},
                            {"(acos x)", 0, {"11/7", "-1", "0", "-1/6"}},
                            {"(tanh x)", 0, {"0", "1", "0", "-1/3"}},
                            {"(log x)", 1, {"0", "1", "-1/2", "1/3"}},
                            {"(- (sqrt x))", 1, {"-1", "-1/2", "1/8", "-1/16"}},
                            {"(/ 1 x)", 1, {"1", "-1", "1", "-1"}},
                            {"(pow x 3/10)", 1, {"1", "3/10", "-21/200"}},
                            {"(exp (sin x))", 0, {"1", "1", "1/2", "0", "-1/8"}},
                            {"(if (< x 0) (sin x) (tanh x))", 0, {"0", "1", "0", "-1/4"}}});
}

// Horner's form in t, cut off at a random degree.
std::string horner_form(const Series& series, Dice& dice) {
  auto last = static_cast<std::size_t>(dice.between(1, static_cast<int>(series.coefficients.size()) - 1));
  std::string text = series.coefficients[last];
  while (last-- > 0) {
    text = fmt::format(fmt::runtime(dice.percent(20) ? "(fma t {} {})" : "(+ (* t {}) {})"), text,
                       series.coefficients[last]);
  }
  return text;
}

Problem random_kernel(Dice& dice) {
  Problem problem;
  problem.properties = fmt::format(":precision (float 4 {}) :round {}", dice.between(8, 10),
                                   dice.pick({"nearestEven", "nearestEven", "toZero", "toPositive"}));
  problem.claim = dice.pick({"abs-error", "rel-error", "ulp-error"});
  const Series series = random_series(dice);
  mpq_class lo = series.centre + mpq_class(dice.between(-4, 2)) / 8, hi = lo + mpq_class(dice.between(1, 3)) / 8;
  problem.spec = parse(series.function);
  std::string body = fmt::format("(let ((t (- x {}))) {})", series.centre, horner_form(series, dice));
  if (series.function == "(exp x)" && dice.percent(70)) {
    lo = dice.between(-2, 1), hi = 2;
    body =
        fmt::format("(let* ((k (nearbyint (* x 13/9))) (t (- x (* k 9/13)))) (ldexp {} k))", horner_form(series, dice));
  }
  problem.arguments.push_back({"x", "", lo, hi, fmt::format("(<= {} x {})", print(lo), print(hi)), 0});
  problem.body = parse(body);
  return problem;
}

// A single leaf of a low order, in which the remainder matters.
checker::Verdict by_one_leaf(const Problem& problem, Dice& dice, Tally& tally) {
  const Argument& x = problem.arguments[0];
  const std::string text = fmt::format(
      "(fpcert 2) (claim (program {}) (inputs float) (against spec) ({} 0)) (proof (model binade) (box (x {} {})) "
      "(gap (bernstein (order {})) (affine)))",
      problem.program(), problem.claim, print(x.lo), print(x.hi), dice.between(1, 6));
  checker::Verdict verdict = checker::check(text);
  check_confirmed(text, verdict, tally);
  return verdict;
}

std::optional<checker::Verdict> by_search(const Problem& problem, Tally& tally) try {
  generator::Options options = options_for(problem);
  options.max_splits = 8;
  const cli::Certified certified = cli::certify(frontend::read_source(problem.file()), 0, options);
  check_confirmed(certified.text, certified.verdict, tally);
  return certified.verdict;
} catch (const frontend::Refusal&) {
  return std::nullopt;
}

// Bounds on the worst error. Where the function is 0, a relative error counts only if the result is not.
struct Worst {
  mpq_class least, most;
  bool unbounded = false;
};

Worst worst_of_all_inputs(const Problem& problem) {
  const Oracle oracle(problem);
  const Format format = problem.format();
  const mpq_class least_float = format.ulp(0);
  Worst worst;
  const Argument& side = problem.arguments[0];
  for (mpq_class x = format.ceiling(side.lo); x <= side.hi; x = format.ceiling(x + least_float)) {
    const Observation seen = oracle.observe({{x}, {x}});
    REQUIRE(seen.kind == Observation::Result);
    const mpq_class at_zero = abs(seen.computed) / least_float;
    worst.unbounded |= !seen.least && at_zero != 0 && problem.claim == "rel-error";
    worst.least = std::max(worst.least, seen.least.value_or(at_zero));
    worst.most = std::max(worst.most, seen.most.value_or(at_zero));
  }
  return worst;
}

}  // namespace

TEST_CASE("a bound against a specification holds at every input", "[property]") {
  const Campaign campaign(100);
  Tally tally;
  for (std::uint64_t seed = campaign.first; seed < campaign.first + campaign.count; ++seed) {
    Dice dice(seed);
    const Problem problem = random_kernel(dice);
    const Worst worst = worst_of_all_inputs(problem);
    INFO("FPCERT_PROPERTY_SEED=" << seed << "\n" << problem.file() << problem.claim << " " << worst.least.get_d());
    ++tally["programs"];
    if (const checker::Verdict leaf = by_one_leaf(problem, dice, tally); leaf.proved) {
      ++tally["leaves"];
      CHECK((!worst.unbounded && worst.least <= leaf.proved->upper));
    }
    const std::optional<checker::Verdict> found = by_search(problem, tally);
    if (!found) continue;
    ++tally["proofs"];
    CHECK((!worst.unbounded && worst.least <= found->claimed.upper));
    CHECK(found->attained.value_or(0) <= worst.most);
    if (found->claimed.upper < 2 * worst.least) ++tally["tight"];
  }
  INFO(tally["leaves"] << " leaves, " << tally["proofs"] << " proofs, " << tally["tight"] << " of them tight");
  CHECK(mostly_decided(tally));
  CHECK(healthy(tally, "leaves", "programs", 50));
  CHECK(healthy(tally, "proofs", "programs", 75));
  CHECK(healthy(tally, "tight", "proofs", 50));
}

}  // namespace fpcert::tests::property
