// fpcert replay.
#pragma once

#include <optional>
#include <string>

#include "cli/check.hpp"

namespace fpcert::cli {

struct ReplayRequest {
  CheckRequest check;                   // the certificates, their sources, and how those are read
  std::optional<std::string> compiler;  // a command
  std::optional<std::string> emit;      // a file
  int samples = 256;                    // for each certificate
};

// Returns the exit code.
int replay(const ReplayRequest& request);

}  // namespace fpcert::cli
