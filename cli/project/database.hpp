// compile_commands.json, as CMake, Meson and Bear write it. Its commands are read, and never run.
#pragma once

#include <string>
#include <vector>

#include "fpcert/checker.hpp"
#include "frontend/c/build.hpp"

namespace fpcert::cli {

struct Database {
  std::string path;
  std::vector<frontend::c::Compilation> files;  // those in C, each once, with paths from the working directory
};

// `place` is the file or its folder. Throws a UsageError.
Database read_database(const std::string& place, const checker::Limits& limits);

// A file that has commands with this text in them, or in their folder, keeps only those. Throws a UsageError if none
// has.
void keep_commands_with(const std::string& text, Database& database);

// The same text for every path to one file.
std::string identity_of(const std::string& path);

}  // namespace fpcert::cli
