// From a program to a certificate that the checker has accepted.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "fpcert/checker.hpp"
#include "generator/generate.hpp"

namespace fpcert::cli {

// What had to be given up before the checker agreed.
struct Fallbacks {
  bool plain_steps = false;      // the listed coefficients
  bool dropped_witness = false;  // the witness
  bool replaced = false;         // the first proof, which did not hold
  std::string objection;         // why, in the checker's words, which are not for users
};

struct Certified {
  std::string text;
  checker::Verdict verdict;  // on `text`; always accepted
  generator::Draft draft;    // with the graph, the domain, the estimate and the notes
  Fallbacks fallbacks;
};

// The generator found a proof, but the checker accepts neither that nor a simpler one.
class Unaccepted : public frontend::Refusal {
 public:
  explicit Unaccepted(const frontend::Refusal& refusal) : frontend::Refusal(refusal) {}
};

// The claim is the generator's estimate if the checker proves about that much, and otherwise what the checker proves.
// It has more than seven digits if only then it is at most `required`, or half the modulus. Throws a frontend::Refusal.
Certified certify(const frontend::Source& source, std::size_t program, const generator::Options& options = {},
                  const checker::Limits& limits = {}, const std::optional<mpq_class>& required = {});

}  // namespace fpcert::cli
