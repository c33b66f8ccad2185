// Runs one polynomial rule on a program's whole box, without the search, and puts its text to the checker.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <optional>
#include <string>

#include "fpcert/checker.hpp"
#include "generator/options.hpp"
#include "generator/polynomial/request.hpp"

namespace fpcert::tests {

inline constexpr const char* kOverview = "(FPCore (x) :pre (<= 0 x 1) (- (* x x) x))";

struct RuleSettings {
  generator::Method method = generator::Method::Bernstein;
  generator::Model model = generator::Model::Simple;
  bool real_inputs = true;
  int lemma = 0;  // 1 or -1 to bound that multiple of the result, instead of its error
  std::optional<int> degree = {};
  bool exact_lp = false;
  bool constrained = true;
  std::optional<std::int64_t> allowance = {};
};

struct RuleTrial {
  generator::RuleProof proof;
  checker::Verdict verdict;
  mpq_class
      proved;  // the checker's bound on the goal; for a lemma, or the range that it had without it if that is less
};

// Nothing if the rule gives up, or if an operation may fail on the box. Throws a Refusal.
std::optional<RuleTrial> try_rule(const std::string& fpcore, const RuleSettings& settings);

// The same, for a rule that must give a proof which the checker accepts, with the bound that the rule promised.
RuleTrial checked_rule(const std::string& fpcore, const RuleSettings& settings);

// Adds `copies` copies of (x1 + ... + xN)^2, with each input in [-1, 1].
std::string square_of_sum(int inputs, int copies = 1);

}  // namespace fpcert::tests
