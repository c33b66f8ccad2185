// A property gets dice of its own, so that it makes the same choices while its problem shrinks.
#include "tests/property/campaign.hpp"

#include <iostream>

#include "tests/catch.hpp"
#include "tests/property/shrink.hpp"

namespace fpcert::tests::property {

Complaint second_opinion(const std::string& certificate, const checker::Verdict& verdict, Tally& tally) {
  const std::string objection = objection_to(certificate, verdict, tally);
  return objection.empty() ? Complaint{} : Complaint{"the two checkers disagree", objection};
}

Tally run_campaign(const std::string& title, std::uint64_t usual_count, const Property& property,
                   Problem (*draw)(Dice&)) {
  const Campaign campaign(usual_count);
  Tally tally;
  for (std::uint64_t seed = campaign.first; seed < campaign.first + campaign.count; ++seed) {
    Dice dice(seed);
    const Problem problem = draw(dice);
    const auto judge = [&](const Problem& subject, Tally& counts) {
      Dice same = dice;
      return property(subject, same, counts);
    };
    INFO("FPCERT_PROPERTY_SEED=" << seed);
    ++tally["programs"];
    Complaint complaint;
    {
      INFO(problem.file() << problem.assumptions() << " " << problem.claim);
      CHECK_NOTHROW(complaint = judge(problem, tally));
    }
    if (complaint.kind.empty()) continue;
    ++tally["FAILED: " + complaint.kind];
    Tally ignored;
    const Problem least =
        shrink(problem, [&](const Problem& simpler) { return judge(simpler, ignored).kind == complaint.kind; });
    FAIL_CHECK(complaint.kind << "\n"
                              << least.file() << least.assumptions() << " " << least.claim << "\n"
                              << judge(least, ignored).details);
  }
  std::cout << title << ", from seed " << campaign.first << ":\n";
  for (const auto& [what, count] : tally) std::cout << "  " << count << " " << what << "\n";
  return tally;
}

bool healthy(Tally& tally, const std::string& part, const std::string& whole, std::uint64_t percent) {
  return tally["programs"] < 100 || (tally[part] > 0 && 100 * tally[part] >= percent * tally[whole]);
}

generator::Options options_for(const Problem& problem) {
  using generator::Claim;
  static const std::map<std::string, Claim> kClaims = {{"abs-error", Claim::AbsError},
                                                       {"rel-error", Claim::RelError},
                                                       {"ulp-error", Claim::UlpError},
                                                       {"range", Claim::Range}};
  generator::Options options;
  options.claim = kClaims.at(problem.claim);
  if (!problem.modulus.empty()) {
    options.qualifiers["modulo"] = problem.modulus;
    options.modulus = parse(problem.modulus).number;
  }
  options.assumptions.real_inputs = problem.real_inputs;
  options.assumptions.libm_ulps = problem.libm_ulps;
  options.assumptions.against_spec = problem.spec.has_value();
  if (problem.spec) options.qualifiers["against"] = "spec";
  for (const Argument& argument : problem.arguments) {
    if (argument.uncertainty != 0) options.assumptions.uncertainty.emplace_back(argument.name, argument.uncertainty);
  }
  return options;
}

}  // namespace fpcert::tests::property
