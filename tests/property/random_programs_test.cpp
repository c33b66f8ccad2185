// From source text to an accepted certificate, under random options: the bound is true, the witness is real, and the
// generator and the checker agree.
#include "cli/certify.hpp"
#include "tests/catch.hpp"
#include "tests/property/campaign.hpp"
#include "tests/property/survey.hpp"

namespace fpcert::tests::property {
namespace {

// Sets the options that steer the search, and returns them as flags.
std::string choose_search(generator::Options& options, std::string& method, Dice& dice) {
  using generator::Method;
  static const std::map<std::string, Method> kMethods = {{"auto", Method::Auto},
                                                         {"bernstein", Method::Bernstein},
                                                         {"krivine-stengle", Method::KrivineStengle},
                                                         {"interval", Method::Interval}};
  method = dice.pick({"auto", "auto", "auto", "bernstein", "krivine-stengle", "interval"});
  options.method = kMethods.at(method);
  std::string flags = "--method " + method;
  if (dice.percent(25)) {
    options.model = generator::Model::Simple;
    flags += " --model simple";
  }
  if (dice.percent(method == "auto" ? 8 : 30)) {
    options.degree = dice.between(1, 5);
    flags += " --degree " + std::to_string(*options.degree);
  }
  if (dice.percent(85)) {
    options.max_splits = dice.pick({0, 1, 3, 10, 10, 40});
    flags += " --max-splits " + std::to_string(*options.max_splits);
  }
  if (dice.percent(30)) {
    options.tolerance = dice.pick({0.3, 0.02, 0.0001});
    flags += " --tolerance " + std::to_string(options.tolerance);
  }
  options.exact_lp = dice.percent(method == "krivine-stengle" ? 35 : 3);
  options.threads = dice.percent(10) ? 2 : 1;
  return options.exact_lp ? flags + " --lp exact" : flags;
}

Complaint disagreement(const cli::Certified& certified, const Survey& seen, Tally& tally) {
  const cli::Fallbacks& fallbacks = certified.fallbacks;
  if (fallbacks.dropped_witness) return {"the checker rejects the witness", fallbacks.objection};
  if (fallbacks.plain_steps) ++tally["fall-backs to unlisted coefficients"];
  if (fallbacks.lowered_claim) ++tally["claims lowered to the checker's bound"];
  if (!fallbacks.raised_claim) return {};
  ++tally["fall-backs to a raised claim"];
  const generator::Range& estimate = certified.draft.proof.estimate;
  const checker::Bounds& proved = *certified.verdict.proved;
  const mpq_class gap = std::max<mpq_class>(proved.upper - estimate.hi, estimate.lo - proved.lower);
  if (100 * gap <= abs(estimate.lo) + abs(estimate.hi)) return {};
  // The checker has 62 bits and the generator underflows, so a bound far below the program's numbers is partly noise.
  // Where all cancels so finely that even the oracle gives up, there is no scale to go by.
  if (seen.results == 0 || gap <= seen.scale * two_to(-55) + two_to(-16'300)) {
    ++tally["claims raised over 1% by noise"];
    return {};
  }
  return {"the checker's bound is over 1% above the generator's",
          "the generator expects " + checker::decimal(estimate.lo, false) + " to " +
              checker::decimal(estimate.hi, true) + "; " + fallbacks.objection};
}

Complaint judge(const Problem& problem, const cli::Certified& certified, Dice& dice, Tally& tally) {
  const checker::Verdict& verdict = certified.verdict;
  const Oracle oracle(problem);
  std::vector<Sample> hints;
  if (certified.draft.witness) hints.push_back(sample_of(*certified.draft.witness));
  const Survey seen = survey(oracle, hints, dice);
  const std::string refutation = seen.refutation(problem.claim, verdict.proved->lower, verdict.proved->upper);
  if (!refutation.empty()) return {"UNSOUND", refutation};
  if (seen.results > 0) ++tally["proved and sampled"];
  if (seen.exhaustive) ++tally["proved and tried at every input"];
  if (problem.claim != "range" && seen.near(verdict.proved->upper)) ++tally["proved within twice an error seen"];

  if (verdict.attained) {
    ++tally["witnesses"];
    const Observation there = oracle.observe(hints.at(0));
    if (there.kind == Observation::Outside || (there.most && *verdict.attained > *there.most)) {
      return {"the checker accepts a false witness", describe(hints[0])};
    }
    if (*verdict.attained > verdict.proved->upper) return {"the witness is above the bound", describe(hints[0])};
  }
  return disagreement(certified, seen, tally);
}

Complaint certificates_are_sound(const Problem& problem, Dice& dice, Tally& tally) {
  generator::Options options = options_for(problem);
  std::string method;
  const std::string flags = choose_search(options, method, dice);
  Complaint complaint;
  try {
    const cli::Certified certified = cli::certify(frontend::read_source(problem.file()), 0, options);
    for (const std::string& what : {std::string("proved"), "proved by " + method, "proved " + problem.claim})
      ++tally[what];
    complaint = judge(problem, certified, dice, tally);
  } catch (const frontend::Refusal& refusal) {
    ++tally["refused"];
    const std::string reason = refusal.what();
    const bool empty = reason.find("the domain is empty") != std::string::npos;
    if (empty) {
      const Survey seen = survey(Oracle(problem), {}, dice);
      if (seen.lowest || seen.fault) complaint = {"a domain is wrongly called empty", reason};
    } else if (reason.find("the checker does not accept") != std::string::npos) {
      complaint = {"the checker rejects the proof", reason};
    }
  }
  complaint.details += "\n" + flags;
  return complaint;
}

}  // namespace

TEST_CASE("random programs get true bounds, on which the generator and the checker agree", "[property]") {
  Tally tally = run_campaign("Random programs", 600, certificates_are_sound);
  CHECK(healthy(tally, "proved and sampled", "programs", 60));
  CHECK(healthy(tally, "proved within twice an error seen", "proved", 35));
  CHECK(tally["claims raised over 1% by noise"] <= 1 + tally["proved"] / 50);
  CHECK(healthy(tally, "witnesses", "proved", 70));
  for (const std::string kind : {"by auto", "by bernstein", "by krivine-stengle", "by interval", "abs-error",
                                 "rel-error", "ulp-error", "range"}) {
    INFO(kind);
    CHECK(healthy(tally, "proved " + kind, "proved", 5));
  }
}

}  // namespace fpcert::tests::property
