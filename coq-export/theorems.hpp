// The part of a script that an assessor reads.
#pragma once

#include <string>
#include <vector>

#include "coq-export/precondition.hpp"

namespace fpcert::coq {

// What all the theorems of a script begin with, in the order of theories/script/Sentence.v and RunSentence.v.
struct Setting {
  Setting(const Certificate& certificate, Wording& wording);

  Precondition initial, inputs;
  std::vector<Variable> variables;  // those that no equation defines; or the functions that name all values
  Texts hypotheses;                 // of one call
  std::array<std::vector<Equation>, 2> equations;  // by run
};

// The claim, the safety statement, and :fpcert-always if there is one. evidence.hpp writes the tactics that prove them.
std::string theorems(const Certificate& certificate, Wording& wording, const Setting& setting);

}  // namespace fpcert::coq
