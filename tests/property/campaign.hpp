// Runs one property over many random problems, and reports each failure in its smallest form.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>

#include "generator/options.hpp"
#include "generator/witness/witness.hpp"
#include "tests/property/dice.hpp"
#include "tests/property/oracle.hpp"
#include "tests/property/random_problem.hpp"
#include "tests/support/second_opinion.hpp"

namespace fpcert::tests::property {

// `kind` is empty if the property holds. Shrinking keeps the kind.
struct Complaint {
  std::string kind, details;
};

// A complaint if fpcert-verified rejects what the C++ checker proves from this certificate.
Complaint second_opinion(const std::string& certificate, const checker::Verdict& verdict, Tally& tally);

using Property = std::function<Complaint(const Problem&, Dice&, Tally&)>;

// Fails the current test for each complaint, and prints the tally. That counts the "programs" too.
Tally run_campaign(const std::string& title, std::uint64_t usual_count, const Property& property,
                   Problem (*draw)(Dice&) = random_problem);

// Whether `part` is at least this percentage of `whole`. A handful of cases, as when one is repeated, always passes.
bool healthy(Tally& tally, const std::string& part, const std::string& whole, std::uint64_t percent);

// The problem's claim and assumptions, as the generator is told them.
generator::Options options_for(const Problem& problem);

inline Sample sample_of(const generator::Witness& witness) {
  return {witness.inputs, witness.readings.empty() ? witness.inputs : witness.readings};
}

}  // namespace fpcert::tests::property
