// fpcert coq.
#pragma once

#include <string>

#include "fpcert/checker.hpp"

namespace fpcert::cli {

struct CoqRequest {
  std::string certificate, script;
  checker::Limits limits;
};

// Returns the exit code.
int coq(const CoqRequest& request);

}  // namespace fpcert::cli
