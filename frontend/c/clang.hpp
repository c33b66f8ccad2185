// Runs Clang, as a subprocess and without a shell. It is found on PATH, or named by FPCERT_CLANG.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "frontend/syntax/refusal.hpp"

namespace fpcert::frontend::c {

struct ClangResult {
  std::string output;
  std::string error;  // its first error, as "file:line:column: error: message" if it has a place; empty if none
};

// By path: a text that Clang reads in place of that file.
using Replacements = std::map<std::string, std::string>;

// Throws std::runtime_error if Clang cannot be started.
ClangResult run_clang(std::vector<std::string> arguments, const std::string& input,
                      const Replacements& replacements = {});

// The place in an error of Clang's, if it is in `file`, and what follows the place.
Position place_of(const std::string& error, const std::string& file);
std::string cause_in(const std::string& error);

}  // namespace fpcert::frontend::c
