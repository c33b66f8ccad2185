// How a project's build compiles a file, and what Clang must be told to see the same code. No command is ever run.
#pragma once

#include <string>
#include <vector>

#include "frontend/c/flags.hpp"

namespace fpcert::frontend::c {

// An entry of compile_commands.json.
struct Command {
  std::vector<std::string> words = {};  // empty for a file that has none
  std::string directory = {};           // in which it runs
  std::string fault = {};               // why the file cannot be read as this command reads it

  [[nodiscard]] std::string text() const;
};

struct Compilation {
  std::string path;
  std::vector<Command> commands = {Command()};  // at least one
  std::vector<std::string> assumptions = {};
};

// The flags, with the folders and files in them found from `directory`. Throws std::runtime_error.
std::vector<std::string> with_paths_from(const std::string& directory, const std::vector<std::string>& flags);

// The command's flags, and then those that the user has `given`. Throws std::runtime_error for a fault in the latter,
// and a Refusal for one in the former.
Flags flags_of(const Command& command, const std::vector<std::string>& given, const Answerer& answerer);

}  // namespace fpcert::frontend::c
