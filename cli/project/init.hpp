// fpcert init.
#pragma once

#include <string>
#include <vector>

#include "cli/sources.hpp"

namespace fpcert::cli {

struct InitRequest {
  std::vector<std::string> files;  // if there are none, the sources are looked for
  SourceOptions reading;
  checker::Limits limits;
};

// Writes fpcert.toml in the working directory, unless there is one. Returns the exit code.
int init(const InitRequest& request);

}  // namespace fpcert::cli
