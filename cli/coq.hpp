// fpcert coq.
#pragma once

#include <string>

#include "fpcert/checker.hpp"

namespace fpcert::cli {

struct CoqRequest {
  std::string certificate, script;
  checker::Limits limits;
};

// Returns the exit code. The Coq library is looked for beside the program, which was started by this name.
int coq(const CoqRequest& request, const std::string& started_as);

}  // namespace fpcert::cli
