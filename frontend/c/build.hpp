// How a project's build compiles a file, and what Clang must be told to see the same code. No command is ever run.
#pragma once

#include <string>
#include <vector>

#include "frontend/c/flags.hpp"

namespace fpcert::frontend::c {

struct Compilation {
  std::string path;
  std::vector<std::string> command = {};  // from compile_commands.json; empty if there is none
  std::string directory = {};             // in which the command runs
  std::vector<std::string> notes = {};
  std::string fault = {};  // why the file cannot be read as its build reads it
};

// The flags, with the folders and files in them found from `directory`.
std::vector<std::string> with_paths_from(const std::string& directory, const std::vector<std::string>& flags);

// The command's flags, and then those that the user has `given`. Throws std::runtime_error for a fault in the latter,
// and a Refusal for one in the former.
Flags flags_of(const Compilation& compilation, const std::vector<std::string>& given);

}  // namespace fpcert::frontend::c
