// A second opinion on a certificate. The C++ checker reads it and makes its graph, and the Coq library judges its
// proof.
#pragma once

#include "fpcert/checker.hpp"

namespace fpcert::verified {

struct Opinion {
  checker::Verdict verdict;
  bool decided = true;  // if not, the verdict is not accepted, and its message says why that is no rejection
};

Opinion opinion_on(const std::string& certificate, const checker::Limits& limits);

}  // namespace fpcert::verified
