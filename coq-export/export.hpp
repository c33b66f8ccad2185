// From a certificate to a Coq script that proves its claim. Nothing here is trusted but the wording of the theorem.
#pragma once

#include <string>

#include "frontend/syntax/limits.hpp"

namespace fpcert::coq {

// The checker must have accepted `certificate`. Throws a Refusal, which names what the Coq library does not cover.
std::string script_of(const std::string& certificate, const frontend::Limits& limits = {});

}  // namespace fpcert::coq
