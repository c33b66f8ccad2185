// Runs a program as a user would, without a shell, and collects what it prints.
#pragma once

#include <string>
#include <vector>

namespace fpcert::tests {

struct Outcome {
  int status = 0;  // the exit code, or 128 plus the signal that ended the program
  std::string out, err;
};

// `command` begins with a path, or a name to look for on PATH. Throws if the program cannot be started.
Outcome run(const std::vector<std::string>& command, const std::string& folder = ".");

Outcome run_fpcert(std::vector<std::string> arguments, const std::string& folder = ".");
Outcome run_fpcert_check(std::vector<std::string> arguments, const std::string& folder = ".");
Outcome run_fpcert_verified(std::vector<std::string> arguments, const std::string& folder = ".");

}  // namespace fpcert::tests
