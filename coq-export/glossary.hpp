// The names that a script defines for formats, roundings and the functions that Coq lacks.
#pragma once

#include <set>
#include <string>

#include "coq-export/terms.hpp"

namespace fpcert::coq {

// Remembers what has been used, so that a script defines that and no more.
class Glossary {
 public:
  // Coq reads a definition's name faster than a notation, which counts in a long script.
  explicit Glossary(bool defines) : defines_(defines) {}

  // Propositions about x.
  std::string in_format(const Context& context, const Term& x);
  std::string finite(const Context& context, const Term& x);

  Term rounded(const Context& context, const Term& exact);
  Term ulp(const Context& context, const Term& x);
  // An operation that gives a number, but for Atan2 and Select. One of a single operand ignores `y`.
  Term operation(Op op, const Term& x, const Term& y);
  Term angle(const Term& negative_zero, const Term& y, const Term& x);

  [[nodiscard]] std::string definitions() const;
  // The names that are defined in place of notations.
  [[nodiscard]] const std::set<std::string>& defined() const { return defined_; }

 private:
  Term abbreviated(const std::string& name, const std::string& meaning, const Term& x);

  bool defines_;
  std::set<std::string> notations_, functions_, defined_;
};

// As in "binary32" and "binary32_to_zero".
std::string format_name(const Context& context);
std::string context_name(const Context& context);
// The library's `context`, and its `operation` for any that has one.
std::string context_data(const Context& context);
std::string operation_data(Op op);
// An elementary function of one argument, in the library and in Coq. Any other operation has the empty name.
std::string function_data(Op op);
std::string function_name(Op op);

}  // namespace fpcert::coq
