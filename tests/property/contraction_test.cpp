// --contraction any, on random programs in tiny formats: every input is tried with every choice of fused products.
#include <fmt/core.h>

#include <set>

#include "cli/certify.hpp"
#include "tests/catch.hpp"
#include "tests/property/campaign.hpp"

namespace fpcert::tests::property {
namespace {

// The value v<i> of a program. The first two are its inputs.
struct Assignment {
  enum Kind { Product, Third, Negation, Choice, Sum, Difference, Constant } kind;
  std::size_t x, y;
};
using Assignments = std::vector<Assignment>;

// Operands are mostly recent and often equal, so that a product meets itself.
Assignments random_assignments(Dice& dice) {
  using enum Assignment::Kind;
  Assignments all;
  const int count = dice.between(3, 6);
  for (int i = 0; i < count; ++i) {
    const auto operand = [&] { return static_cast<std::size_t>(dice.between(dice.percent(70) ? i : 0, i + 1)); };
    const auto any = dice.pick({Product, Product, Third, Negation, Choice, Sum, Difference, Difference, Constant});
    const std::size_t x = operand(), y = operand();
    all.push_back({i == 0 ? Product : i + 1 == count ? Difference : any, x, y});
  }
  return all;
}

std::string text_of_assignments(const Assignments& all) {
  static const std::vector<std::string> kForms{
      "(* v{0} v{1})", "(/ v{0} 3)",    "(- v{0})",   "(if (< v{0} v{1}) v{0} (- v{1}))",
      "(+ v{0} v{1})", "(- v{0} v{1})", "(* 5/4 9/8)"};
  std::string text;
  for (std::size_t i = 0; i < all.size(); ++i) {
    text += fmt::format("(v{} {})", i + 2, fmt::format(fmt::runtime(kForms[all[i].kind]), all[i].x, all[i].y));
  }
  return fmt::format("(let* ({}) v{})", text, all.size() + 1);
}

// A value, and what a sum may take in its place: the same without the rounding of the product that it came from.
struct Fusable {
  mpq_class rounded, fused;
};

// Adds every result that the rest of the program may give.
void add_results(const Assignments& all, const Format& format, std::vector<Fusable> values,
                 std::set<mpq_class>& results) {
  if (values.size() == all.size() + 2) {
    results.insert(values.back().rounded);
    return;
  }
  const Assignment& next = all[values.size() - 2];
  const Fusable x = values[next.x], y = values[next.y];
  values.emplace_back();
  const auto go_on = [&](const mpq_class& exact, const mpq_class& fused) {
    values.back() = {format.round(exact), fused};
    add_results(all, format, values, results);
  };
  const auto product = [&](const mpq_class& exact) { go_on(exact, exact); };
  switch (next.kind) {
    case Assignment::Product: return product(x.rounded * y.rounded);
    case Assignment::Third: return product(x.rounded / 3);
    case Assignment::Constant: return product(mpq_class(45, 32));
    case Assignment::Negation: return go_on(-x.rounded, -x.fused);
    case Assignment::Choice: return x.rounded < y.rounded ? go_on(x.rounded, x.fused) : go_on(-y.rounded, -y.fused);
    default: break;
  }
  for (const mpq_class& first : std::set{x.rounded, x.fused}) {
    for (const mpq_class& second : std::set{y.rounded, y.fused}) {
      const mpq_class sum = format.round(first + (next.kind == Assignment::Sum ? 1 : -1) * second);
      go_on(sum, sum);
    }
  }
}

std::optional<checker::Bounds> bounds_of(const Problem& problem, bool contracted, Tally& tally) try {
  generator::Options options = options_for(problem);
  options.max_splits = 6;
  options.witness_effort = 0;
  if (contracted) options.qualifiers["contraction"] = "any";
  const cli::Certified certified = cli::certify(frontend::read_source(problem.file()), 0, options);
  check_confirmed(certified.text, certified.verdict, tally);
  return certified.verdict.claimed;
} catch (const frontend::Refusal&) {
  return std::nullopt;
}

// The least bounds that would be true.
checker::Bounds reach_of(const Assignments& all, const Problem& problem) {
  const Format format = problem.format();
  const Argument &first = problem.arguments[0], &second = problem.arguments[1];
  std::set<mpq_class> seen;
  for (mpq_class x = first.lo; x <= first.hi; x += format.ulp(x)) {
    for (mpq_class y = second.lo; y <= second.hi; y += format.ulp(y)) {
      std::set<mpq_class> reals, results;
      add_results(all, Format{0, 0}, {{x, x}, {y, y}}, reals);
      add_results(all, format, {{x, x}, {y, y}}, results);
      const mpq_class real = *reals.begin();
      for (const mpq_class& result : results) {
        if (problem.claim == "range") seen.insert({result, real});
        if (problem.claim == "abs-error") seen.insert(abs(result - real));
      }
    }
  }
  return {*seen.begin(), *seen.rbegin()};
}

}  // namespace

TEST_CASE("a claim for any contraction holds whichever products are fused", "[property]") {
  const Campaign campaign(200);
  Tally tally;
  for (std::uint64_t seed = campaign.first; seed < campaign.first + campaign.count; ++seed) {
    Dice dice(seed);
    const Assignments all = random_assignments(dice);
    Problem problem;
    problem.properties = fmt::format(":precision (float 6 {}) :round {}", dice.between(10, 11),
                                     dice.pick({"nearestEven", "nearestEven", "toZero", "toNegative"}));
    problem.claim = dice.pick({"abs-error", "abs-error", "range"});
    problem.body = parse(text_of_assignments(all));
    for (const char* name : {"v0", "v1"}) {
      const mpq_class lo = mpq_class(dice.between(6, 14)) / 8, hi = lo + mpq_class(dice.pick({0, 1, 4})) / 8;
      problem.arguments.push_back({name, "", lo, hi, fmt::format("(<= {} {} {})", print(lo), name, print(hi)), 0});
    }
    const checker::Bounds reach = reach_of(all, problem);
    const auto covers = [&](const checker::Bounds& bounds) {
      return bounds.lower <= reach.lower && reach.upper <= bounds.upper;
    };
    INFO("FPCERT_PROPERTY_SEED=" << seed << "\n" << problem.file() << reach.lower << " to " << reach.upper);
    ++tally["programs"];
    const std::optional<checker::Bounds> any = bounds_of(problem, true, tally),
                                         plain = bounds_of(problem, false, tally);
    if (!any) continue;
    ++tally["proofs"];
    CHECK(covers(*any));
    if (plain && !covers(*plain)) ++tally["break a plain claim"];
  }
  INFO(tally["proofs"] << " proofs; " << tally["break a plain claim"] << " programs break a plain claim when fused");
  CHECK(mostly_decided(tally));
  CHECK(healthy(tally, "proofs", "programs", 90));
  CHECK(healthy(tally, "break a plain claim", "proofs", 5));
}

}  // namespace fpcert::tests::property
