// What the search asks of a polynomial rule, and what it gets back.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "generator/model/summary.hpp"

namespace fpcert::generator {

// The error of the result or, for a lemma, `sign` times the real value of `node`.
struct Goal {
  NodeId node = kNoNode;
  int sign = 1;
};

struct RuleRequest {
  const Graph& graph;
  const Summary& summary;
  Goal goal;
  std::vector<std::size_t> constraints;  // places in :pre that Krivine-Stengle may use
  std::optional<int> degree;             // the user's --degree
  bool list_coefficients = false;        // Bernstein
  bool exact_lp = false;                 // Krivine-Stengle
  // If set, give up early and cheaply when the rule would cost more steps than this, each of about ten nanoseconds.
  std::optional<std::int64_t> allowance;
};

struct RuleProof {
  std::string text;        // the rule, from bracket to bracket; lines after the first are indented relative to it
  std::string plain_text;  // if not empty, the same without listed coefficients
  mpq_class bound;         // on the goal, the rest included; an estimate, rounded up
  std::vector<std::size_t> constraints;  // those that the text uses
  bool sharp = false;                    // Bernstein: the greatest coefficient is at a corner
  std::vector<mpq_class> peak;           // an input near which the goal is greatest, if the rule shows one
  std::int64_t work = 0;                 // steps spent
};

}  // namespace fpcert::generator
