// From source text to an accepted certificate, under random options: the bound is true, the witness is real, and every
// proof that the generator finds becomes a certificate.
#include "cli/certify.hpp"
#include "generator/cases/search.hpp"
#include "generator/certificate.hpp"
#include "generator/program/elaborate.hpp"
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

Complaint judge(Problem problem, const cli::Certified& certified, Dice& dice, Tally& tally) {
  const checker::Verdict& verdict = certified.verdict;
  problem.may_be_zero = certified.draft.proof.may_be_zero;
  const Oracle oracle(problem);
  std::vector<Sample> hints;
  if (certified.draft.witness) hints.push_back(sample_of(*certified.draft.witness));
  const Survey seen = survey(oracle, hints, dice);
  const std::string refutation = seen.refutation(verdict);
  if (!refutation.empty()) return {"UNSOUND", refutation};
  if (Complaint other = second_opinion(certified.text, verdict, tally); !other.kind.empty()) return other;
  if (seen.results > 0) ++tally["proved and sampled"];
  if (seen.parted) ++tally["proved where the runs part"];
  if (certified.draft.proof.version == 2) ++tally["proved in version 2"];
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
  const cli::Fallbacks& fallbacks = certified.fallbacks;
  if (fallbacks.plain_steps) ++tally["fall-backs to unlisted coefficients"];
  if (fallbacks.dropped_witness) return {"the checker rejects the witness", fallbacks.objection};
  return {};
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
    if (certified.fallbacks.replaced) ++tally["first proofs rejected"];
    complaint = judge(problem, certified, dice, tally);
  } catch (const frontend::Refusal& refusal) {
    ++tally["refused"];
    const std::string reason = refusal.what();
    const bool empty = reason.find("the domain is empty") != std::string::npos;
    if (empty) {
      const Survey seen = survey(Oracle(problem), {}, dice);
      if (seen.lowest || seen.fault) complaint = {"a domain is wrongly called empty", reason};
    } else if (dynamic_cast<const cli::Unaccepted*>(&refusal) != nullptr) {
      complaint = {"the checker rejects the proof", reason};
    }
  }
  complaint.details += "\n" + flags;
  return complaint;
}

// gen would keep version 1 for most of these programs, and so hide what this search makes of them.
Complaint proofs_by_cases_are_sound(const Problem& problem, Dice& dice, Tally& tally) {
  generator::Options options = options_for(problem);
  options.max_splits = dice.pick({0, 3, 10, 40});
  if (dice.percent(15)) options.model = generator::Model::Simple;
  const frontend::Source source = frontend::read_source(problem.file());
  cli::Certified certified;
  generator::Draft& draft = certified.draft;
  try {
    auto [graph, domain] = generator::elaborate(source, 0, options.assumptions);
    draft.graph = std::move(graph);
    draft.domain = std::move(domain);
    draft.proof = generator::search_by_cases(source, 0, options, draft, {});
  } catch (const frontend::Refusal&) {
    ++tally["refused"];
    return {};
  }
  certified.verdict = generator::verdict_on(draft.proof, source, 0, options, draft, {});
  if (!certified.verdict.proved) return {"the checker rejects the proof", certified.verdict.message};
  certified.text = generator::write_certificate(source, 0, options, draft, {0, 0});
  ++tally["proved"];
  for (const std::string step : {"decide", "relation", "split"}) {
    if (draft.proof.steps.find("(" + step) != std::string::npos) ++tally["proved with " + step];
  }
  return judge(problem, certified, dice, tally);
}

}  // namespace

TEST_CASE("programs in tiny formats get bounds that hold at every input", "[property]") {
  Tally tally = run_campaign("Tiny programs", 100, certificates_are_sound, tiny_problem);
  CHECK(mostly_decided(tally));
  CHECK(healthy(tally, "proved and tried at every input", "programs", 50));
  CHECK(healthy(tally, "proved where the runs part", "proved", 5));
  CHECK(healthy(tally, "proved in version 2", "proved", 40));
  CHECK(1000 * tally["first proofs rejected"] < tally["programs"]);
}

TEST_CASE("the search by cases finds proofs that hold at every input", "[property]") {
  Tally tally = run_campaign("Proofs by cases", 150, proofs_by_cases_are_sound, tiny_problem);
  CHECK(mostly_decided(tally));
  CHECK(healthy(tally, "proved and tried at every input", "programs", 50));
  CHECK(healthy(tally, "proved within twice an error seen", "proved", 25));
  CHECK(healthy(tally, "proved where the runs part", "proved", 5));
  CHECK(healthy(tally, "proved with decide", "proved", 10));
}

TEST_CASE("random programs get true bounds, and a certificate wherever a proof is found", "[property]") {
  Tally tally = run_campaign("Random programs", 600, certificates_are_sound);
  CHECK(mostly_decided(tally));
  CHECK(healthy(tally, "proved and sampled", "programs", 60));
  CHECK(healthy(tally, "proved within twice an error seen", "proved", 35));
  CHECK(healthy(tally, "witnesses", "proved", 70));
  CHECK(1000 * tally["first proofs rejected"] < tally["programs"]);
  for (const std::string kind : {"by auto", "by bernstein", "by krivine-stengle", "by interval", "abs-error",
                                 "rel-error", "ulp-error", "range"}) {
    INFO(kind);
    CHECK(healthy(tally, "proved " + kind, "proved", 5));
  }
}

}  // namespace fpcert::tests::property
