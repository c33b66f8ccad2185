// What a program really does at one input. This interprets FPCore directly, builds no graph, and shares no code with
// the generator or the checker. It is exact wherever the numbers are rational, and has 640 bits elsewhere.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tests/property/problem.hpp"

namespace fpcert::tests::property {

struct Sample {
  std::vector<mpq_class> inputs, readings;
  std::uint64_t library = 0;  // 0 rounds as a witness's does; any other picks a library that is as wrong as it may be,
                              // and the signs of zeros
};

struct Observation {
  enum Kind { Result, Fault, Outside, Undecided } kind = Undecided;
  std::string fault;
  mpq_class real, computed;
  mpq_class doubt;                 // a bound on the oracle's own error, in those two together
  std::optional<mpq_class> least;  // the error of the claimed kind is at least this, if it is defined
  std::optional<mpq_class> most;
  mpq_class scale;     // the largest number in the real run, in the unit of the claim
  bool alike = false;  // the runs agree on every comparison, whole number and sign
};

class Oracle {
 public:
  explicit Oracle(const Problem& problem);

  // Outside, if the sample breaks :pre or an assumption. Throws std::out_of_range if the program is ill formed.
  [[nodiscard]] Observation observe(const Sample& sample) const;

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Format& format_of(std::size_t argument) const { return formats_[argument]; }

 private:
  const Problem& problem_;
  Tree precondition_;
  Format format_;
  bool one_format_;  // nothing in the program changes that
  std::vector<Format> formats_;
};

}  // namespace fpcert::tests::property
