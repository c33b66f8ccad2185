// fpcert check.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/sources.hpp"
#include "fpcert/checker.hpp"

namespace fpcert::cli {

struct CheckRequest {
  std::vector<std::string> paths, sources;
  SourceOptions reading;
  std::optional<checker::ClaimKind> claim;
  std::optional<mpq_class> require;
  checker::Limits limits;
  bool json = false;
  checker::Qualifiers qualifiers = {};
  std::optional<std::string> project = {};  // a project file, in place of the paths, the sources and the requirements
};

// Returns the exit code.
int check(const CheckRequest& request);

}  // namespace fpcert::cli
