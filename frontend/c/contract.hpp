// The comments before a function: ACSL's `requires` and `ensures` clauses, and required bounds.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "frontend/c/tree.hpp"
#include "frontend/c/unit.hpp"
#include "frontend/syntax/limits.hpp"

namespace fpcert::frontend::c {

// Text whose macros have been replaced.
struct Expansion {
  std::string text;
  std::vector<std::size_t> origins;  // for each byte, and for the end, the one that it came from
  bool changed = false;
};

// With the macros that are defined at `offset` in the unit. Throws an infix::Mistake.
Expansion expand_macros(const Unit& unit, std::size_t offset, const std::string& text);

// Comments, and the declaration of a function that they belong to.
struct Annotation {
  const Node* declaration;
  const Unit::Comments* comments;
};

// A part of a comment.
struct Remark {
  Annotation annotation;
  std::size_t offset;  // in the comment's file
  std::string text;
};

// `// fpcert-require-KIND BOUND for OUTPUT`
struct Requirement {
  std::string file;  // in which it stands
  Refusal place;     // its words are empty, or say where in a header it is
  std::string property, bound;
  std::string output;    // as in the names of programs; empty for all
  bool through_pointer;  // the output is spelt so that it cannot be what the function returns

  [[nodiscard]] Refusal refusal(const std::string& message) const { return {place.position(), place.what() + message}; }
};

struct Postcondition {
  Remark remark;
  bool in_behavior;
};

struct Contract {
  std::vector<Remark> preconditions;
  std::vector<Remark> unused;  // those of a named behavior, which need not hold, and those beyond the grammar
  std::vector<Requirement> requirements;
  std::vector<Postcondition> postconditions;
  std::vector<std::string> notes;
  bool skipped = false;  // by `// fpcert-skip`

  [[nodiscard]] bool has_clauses() const { return !preconditions.empty() || !unused.empty(); }
};

// From every declaration of a function. Throws a Refusal.
Contract contract_of(const Unit& unit, const std::vector<Annotation>& annotations, const Limits& limits);

// Their `ensures` clauses. This refuses nothing.
std::vector<Postcondition> postconditions_of(const Unit& unit, const std::vector<Annotation>& annotations);

// A message about the byte `offset` of the remark, placed in the main file.
Refusal refusal_in(const Unit& unit, const Remark& remark, std::size_t offset, const std::string& message);

}  // namespace fpcert::frontend::c
