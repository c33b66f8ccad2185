// Inputs from a certificate's domain, each with the results that the claim allows.
#pragma once

#include <gmpxx.h>

#include <set>
#include <string>
#include <vector>

#include "cli/report/subject.hpp"

namespace fpcert::cli {

struct Sample {
  std::vector<mpq_class> inputs;  // values of their formats
  mpq_class least, most;          // of the result's format
};

struct Samples {
  std::vector<std::string> names;  // of the inputs
  std::vector<Sample> all;         // the witness is first
  bool exact = false;              // the claim fixes every bit of the result
};

// The same for each call. The inputs in `integers` get whole values. Throws a frontend::Refusal.
Samples samples_of(const Subject& subject, const checker::Verdict& verdict, const std::set<std::string>& integers,
                   std::size_t count, const frontend::Limits& limits);

}  // namespace fpcert::cli
