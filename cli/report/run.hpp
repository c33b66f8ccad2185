// The report's estimates for a claim about every call of a run.
#pragma once

#include <string>

#include "fpcert/checker.hpp"
#include "frontend/syntax/limits.hpp"

namespace fpcert::cli {

// The error of each call of the witness, against time. The certificate must have been accepted.
std::string figure_of_run(const std::string& certificate, const checker::Verdict& verdict,
                          const frontend::Limits& limits);

}  // namespace fpcert::cli
