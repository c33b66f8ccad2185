// What a project file asks for: one job for each certificate.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/plan.hpp"
#include "cli/project/file.hpp"

namespace fpcert::cli {

// What the command line adds to a project file.
struct ProjectOptions {
  std::string path;
  SourceOptions reading;           // only its database and its query drivers count
  std::vector<std::string> names;  // if there are any, only the jobs of these functions or programs
  checker::Limits limits;
  frontend::c::Request::Observer observer = {};
  bool explain = false;
};

struct Project {
  ProjectFile file;
  GenRequest common;  // from the keys at the top of the file
  Plan plan;
};

// Throws a UsageError, with its line, for a key or a table that applies to nothing.
Project open_project(const ProjectOptions& options);

// Why an accepted certificate is not the one that the job asks for, apart from its bound. Nothing if it is.
std::optional<std::string> disagreement(const Job& job, const std::string& certificate,
                                        const checker::Verdict& verdict);

}  // namespace fpcert::cli
