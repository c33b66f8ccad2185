// fpcert gen.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/sources.hpp"
#include "fpcert/checker.hpp"
#include "generator/options.hpp"

namespace fpcert::cli {

struct GenRequest {
  std::vector<std::string> files;
  std::optional<std::string> formula;  // in place of files
  SourceOptions reading;
  std::string folder = "certs";
  std::optional<std::string> name;
  generator::Options options;
  std::optional<mpq_class> require;
  checker::Limits limits;
  std::optional<int> jobs;  // unset: all cores
  bool json = false;
  bool explain = false;
  bool just_enough = false;
  std::optional<std::string> project = {};  // a project file, in place of the files and of what to prove
};

// Throws a UsageError for options that do not go together.
void validate(const GenRequest& request);

// Returns the exit code.
int gen(const GenRequest& request);

}  // namespace fpcert::cli
