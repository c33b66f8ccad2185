// The function that an output should approximate, from `ensures \abs(\result - F) <= BOUND` or from --spec.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "frontend/c/contract.hpp"
#include "frontend/c/machine.hpp"
#include "frontend/infix/formula.hpp"

namespace fpcert::frontend::c {

// An output of a function that has been run.
struct Specified {
  const Environment& environment;
  const Node& function;
  Machine& machine;
  std::string output, program;
  bool is_main;                          // it is the number that is returned, or the only output
  const std::set<TermId>& inputs;        // of its program
  const std::set<std::string>& outputs;  // all those of the function
};

struct Specification {
  std::optional<TermId> value;
  std::vector<std::pair<std::string, std::string>> properties;  // its required bounds
  std::vector<std::string> notes;
  std::optional<Refusal> fault;  // only if one is required
  std::vector<std::string> unchecked = {};
};

// It adds no input to the program, so one translation matches the certificates with and without a specification.
Specification specification_of(const Specified& subject, const Contract& contract, const infix::SpecOptions& options);

}  // namespace fpcert::frontend::c
