// Names for the values of a program. No text of a user's reaches a script except through this file.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "coq-export/certificate.hpp"
#include "coq-export/coverage.hpp"
#include "coq-export/terms.hpp"

namespace fpcert::coq {

// How a script refers to each node's value in the two runs: by a name or, for a literal, by the number itself.
struct Names {
  struct Binding {
    std::string name;
    Term value;
  };
  std::vector<Term> real, rounded;           // by node
  std::vector<std::string> variables;        // the inputs, and then their readings
  std::vector<Binding> real_run, float_run;  // each value that has a name, but the variables

  // The names of both runs, in that order.
  [[nodiscard]] std::vector<std::string> bound() const;
};

// The user's names for inputs and for what `let` binds, made safe; the node's number for the rest.
Names users_names(const Certificate& certificate, const Coverage& coverage);
// Only numbers, which can hide nothing that a proof refers to.
Names numbered_names(const Certificate& certificate, const Coverage& coverage);

// The text, short and in characters that can neither end a comment nor begin a string.
std::string comment_text(std::string_view text);

}  // namespace fpcert::coq
