// From a certificate to a Coq script that proves its claim. Nothing here is trusted but the wording of the theorem.
#pragma once

#include <string>

#include "fpcert/checker.hpp"

namespace fpcert::coq {

// The checker must have accepted `certificate`, within these limits.
std::string script_of(const std::string& certificate, const checker::Limits& limits = {});

}  // namespace fpcert::coq
