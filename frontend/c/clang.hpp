// Runs Clang, as a subprocess and without a shell. It is found on PATH, or named by FPCERT_CLANG.
#pragma once

#include <string>
#include <vector>

namespace fpcert::frontend::c {

struct ClangResult {
  std::string output;
  std::string error;  // its first error, as "file:line:column: error: message" if it has a place; empty if none
};

// Clang reads `text` in place of the file.
struct Replacement {
  std::string path, text;
};

// Throws std::runtime_error if Clang cannot be started.
ClangResult run_clang(std::vector<std::string> arguments, const std::string& input,
                      const std::vector<Replacement>& replacements = {});

struct Flags {
  std::vector<std::string> preprocessor, language;
};

// Sorts a user's compiler flags, and drops those about warnings and debugging. Throws std::runtime_error for one that
// breaks what the translation assumes, or that it does not know to be harmless.
Flags sort_flags(const std::vector<std::string>& flags);

}  // namespace fpcert::frontend::c
