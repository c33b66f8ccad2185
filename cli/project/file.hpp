// fpcert.toml, as it is written. docs/project.md describes it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/status.hpp"
#include "fpcert/checker.hpp"
#include "frontend/syntax/refusal.hpp"

namespace fpcert::cli {

constexpr const char* kProjectFile = "fpcert.toml";

// `key = value`, where the key is `ranges` or an option of gen. A list gives one for each entry.
struct Setting {
  std::string key, value;
  frontend::Position position;
};
using Settings = std::vector<Setting>;

// [function.NAME]
struct FunctionTable {
  std::string name;
  frontend::Position position;
  Settings settings = {};
  std::vector<Settings> also = {};  // each asks for one more certificate
  bool skip = false;
};

// Its paths are from the working directory.
struct ProjectFile {
  std::string path;
  std::vector<std::string> sources, flags, only;
  std::optional<std::string> database, only_command;
  std::string certificates, report;
  Settings settings;
  std::vector<FunctionTable> tables;

  [[nodiscard]] UsageError error_at(frontend::Position position, const std::string& message) const;
};

// Throws a UsageError, with the line.
ProjectFile read_project_file(const std::string& path, const checker::Limits& limits);

}  // namespace fpcert::cli
