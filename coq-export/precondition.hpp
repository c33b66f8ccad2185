// What a theorem assumes of the inputs, and how the proof's box follows from that.
#pragma once

#include <vector>

#include "coq-export/wording.hpp"

namespace fpcert::coq {

// The fields of `precondition` in theories/script/Premises.v, as lists of data, and its words.
struct Precondition {
  Texts left_out, finite_inputs, hypotheses, enclosed, sides, implied;
  Texts words;
};

// That of the state before the first call, if `of_state`, or else that of the other inputs.
Precondition precondition_of(const Certificate& certificate, Wording& wording, bool of_state);

}  // namespace fpcert::coq
