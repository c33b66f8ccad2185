// The domain of a C function, from its `requires` clauses and from --pre.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "frontend/c/contract.hpp"
#include "frontend/c/machine.hpp"
#include "frontend/infix/formula.hpp"
#include "frontend/infix/meaning.hpp"

namespace fpcert::frontend::c {

// The value of a --pre: "0 <= x <= 1", or "FUNCTION: 0 <= x <= 1". Each of its conjuncts applies to the functions that
// have all the names in it.
struct PreOption {
  // --initial is read alike. So is --fixed NAME, as a condition that only serves to name its inputs.
  explicit PreOption(const std::string& given, std::string option = "--pre");

  std::string flag;
  std::string value;
  std::string text;      // with spaces in place of the label
  std::string function;  // empty for all
  // By conjunct: why it has applied to no function so far, or nothing if it has applied.
  std::map<std::size_t, std::optional<infix::OptionMistake>> objections;
};

struct Precondition {
  std::vector<TermId> conjuncts;
  std::vector<std::string> notes;  // about what was left out
  std::vector<TermId> initial = {}, fixed = {};
};

// The values that the machine's memory holds now, its parameters being called what `declaration` calls them.
infix::Meaning::Variables variables_of(const Environment& environment, const Node& function, const Node& declaration,
                                       Machine& machine);

// The machine has not run yet. Throws a Refusal for a fault in the contract, and an OptionMistake for one in an option.
// Without `slices`, a clause of the contract with `v[0..2]` in it is left out.
Precondition precondition_of(const Environment& environment, const Node& function, const Contract& contract,
                             std::vector<PreOption>& options, Machine& machine, bool slices);

}  // namespace fpcert::frontend::c
