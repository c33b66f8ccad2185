// What the witness search reports is so, and it misses little that the oracle's own sampling finds.
#include "generator/program/elaborate.hpp"
#include "tests/catch.hpp"
#include "tests/property/campaign.hpp"
#include "tests/property/survey.hpp"

namespace fpcert::tests::property {
namespace {

Complaint judge_failure(const Oracle& oracle, const generator::Elaborated& program, const Survey& seen, Tally& tally) {
  const std::optional<generator::Failure> failure = find_failure(program.graph, program.domain, {});
  if (seen.fault) ++tally["faults seen"];
  if (!failure) return {};
  if (seen.fault) ++tally["faults seen and found"];
  if (failure->what.find(" is read as ") != std::string::npos) return {};
  const Sample sample{failure->inputs, failure->inputs};
  const Observation::Kind kind = oracle.observe(sample).kind;
  if (kind == Observation::Fault || kind == Observation::Undecided) return {};
  return {"a failure that is none", failure->what + " " + describe(sample)};
}

Complaint witnesses_are_true(const Problem& given, Dice& dice, Tally& tally) {
  Problem problem = given;
  if (problem.claim == "range") problem.claim = "abs-error";
  const generator::Options options = options_for(problem);
  generator::Elaborated program;
  try {
    program = generator::elaborate(frontend::read_source(problem.file()), 0, options.assumptions);
  } catch (const frontend::Refusal&) {
    return {};
  }
  const Oracle oracle(problem);
  Survey seen = survey(oracle, {}, dice);
  const bool faults = seen.fault.has_value();
  if (problem.libm_ulps) seen = {};  // a wrong library does harm that no witness can show
  if (faults || dice.percent(10)) return judge_failure(oracle, program, seen, tally);

  const auto witness = find_witness(program.graph, program.domain, options, {}, two_to(20'000));
  if (seen.worst) ++tally["errors seen"];
  if (!witness) return {};
  const Observation there = oracle.observe(sample_of(*witness));
  if (there.kind == Observation::Outside || there.kind == Observation::Fault ||
      (there.most && witness->error > *there.most)) {
    return {"a false witness", describe(sample_of(*witness))};
  }
  if (seen.worst && 10 * witness->error >= 9 * *seen.worst->observation.least) ++tally["errors seen and matched"];
  return {};
}

}  // namespace

TEST_CASE("witnesses and failing inputs are true, and as good as sampling finds", "[property]") {
  Tally tally = run_campaign("Random witnesses", 400, witnesses_are_true);
  CHECK(healthy(tally, "errors seen", "programs", 35));
  CHECK(healthy(tally, "errors seen and matched", "errors seen", 90));
  CHECK(healthy(tally, "faults seen and found", "faults seen", 90));
}

}  // namespace fpcert::tests::property
