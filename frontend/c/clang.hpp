// Runs Clang, as a subprocess and without a shell. It is found on PATH, or named by FPCERT_CLANG.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

#include "frontend/syntax/refusal.hpp"

namespace fpcert::frontend::c {

struct Finished {
  std::string output, diagnostics;
  std::optional<int> status;  // as waitpid() gives it; nothing if it cannot be learnt
};

class NotStarted : public std::system_error {
 public:
  using std::system_error::system_error;
};

// Any program, found on PATH. Throws NotStarted.
Finished run_program(std::vector<std::string> command, const std::string& input);

struct ClangResult {
  std::string output;
  std::string error;  // its first error, as "file:line:column: error: message" if it has a place; empty if none
};

// By path: a text that Clang reads in place of that file.
using Replacements = std::map<std::string, std::string>;

// Throws std::runtime_error if Clang cannot be started.
ClangResult run_clang(std::vector<std::string> arguments, const std::string& input,
                      const Replacements& replacements = {});

// Of those that GCC or Clang has printed.
std::string first_error(const std::string& diagnostics);
// The place in an error of Clang's, if it is in `file`, and what follows the place.
Position place_of(const std::string& error, const std::string& file);
std::string cause_in(const std::string& error);

}  // namespace fpcert::frontend::c
