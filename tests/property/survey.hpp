// The worst that the oracle sees a program do, and whether a proved claim survives it.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "fpcert/checker.hpp"
#include "tests/property/dice.hpp"
#include "tests/property/oracle.hpp"

namespace fpcert::tests::property {

// Within the arguments' bounds, but not always within the constraints. Ends, powers of two and midpoints are likely.
Sample random_sample(const Oracle& oracle, Dice& dice);

struct Sighting {
  Sample sample;
  Observation observation;
};

struct Survey {
  std::optional<Sighting> fault, zero, worst, worst_alike, lowest, highest;
  bool parted = false;  // at some input the runs decide differently
  std::size_t results = 0;
  mpq_class scale;          // the greatest of any observation
  bool exhaustive = false;  // every input was tried

  // Says how the program breaks the claim that it lies within these bounds, or nothing.
  [[nodiscard]] std::string refutation(const std::string& claim, const mpq_class& lower, const mpq_class& upper) const;
  // The same for all that a verdict says was proved.
  [[nodiscard]] std::string refutation(const checker::Verdict& verdict) const;
  // Whether the worst error seen is over half the bound, so that a mistake in the bound had a chance to show.
  [[nodiscard]] bool near(const mpq_class& upper) const { return worst && 2 * *worst->observation.least > upper; }
};

// Tries every input if there are few. Otherwise it tries `hints` and random samples, and climbs from the worst.
Survey survey(const Oracle& oracle, const std::vector<Sample>& hints, Dice& dice);

std::string describe(const Sample& sample);

}  // namespace fpcert::tests::property
