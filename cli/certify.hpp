// From a program to a certificate that the checker has accepted.
#pragma once

#include <cstddef>
#include <string>

#include "fpcert/checker.hpp"
#include "generator/generate.hpp"

namespace fpcert::cli {

// What had to change before the checker agreed. The generator works in floating point, so a claim may move by a
// hair, or by more where the bound hangs on the last bits of the program's numbers.
struct Fallbacks {
  bool raised_claim = false;     // the claim is what the checker proved, not draft.proof.estimate
  bool lowered_claim = false;    // likewise, because the checker proved less
  bool plain_steps = false;      // the listed coefficients were left out
  bool dropped_witness = false;  // the checker did not accept the witness
  std::string objection;         // what the checker said first; empty if it accepted at once
};

struct Certified {
  std::string text;
  checker::Verdict verdict;  // on `text`; always accepted
  generator::Draft draft;    // with the graph, the domain, the estimate and the notes
  Fallbacks fallbacks;
};

// Throws a frontend::Refusal.
Certified certify(const frontend::Source& source, std::size_t program, const generator::Options& options = {},
                  const checker::Limits& limits = {});

}  // namespace fpcert::cli
