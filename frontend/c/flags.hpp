// How a file is compiled. Each flag is known to be harmless, or is refused, or is assumed to be harmless.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "frontend/c/answer.hpp"
#include "frontend/c/clang.hpp"

namespace fpcert::frontend::c {

// Whether the compiler may turn a * b + c into an fma.
enum class Contraction : std::uint8_t { Never, WhereTargetCan, Allowed };

enum class Family : std::uint8_t { Gcc, Clang, Either };

struct Flags {
  std::vector<std::string> preprocessor, language;  // for Clang
  std::vector<std::string> imitation;               // these make its preprocessor see what another compiler's would
  Replacements supposed;                            // files in which a condition is supposed to come out another way
  std::vector<std::string> assumptions;
  Family family = Family::Either;
  std::optional<Answer> answer;
  std::string unsure_macros;  // a list of those that Clang may not know for this build, beside the usual ones
  bool has_command = false;   // the build's own flags are known
  bool is_c = false;          // whatever the file's ending
  bool short_enums = false;
  bool unsigned_bit_fields = false;
  bool c23 = false;
  bool cross = false;  // a target is named
  Contraction contraction = Contraction::Never;

  [[nodiscard]] bool may_be_unasked_gcc() const { return family != Family::Clang && !answer; }
  // Whether the compiler may take this function of the C library for its own.
  [[nodiscard]] bool builds_in(const std::string& function) const;
};

// Throws std::runtime_error for a flag that breaks what the translation assumes, or that Clang must not be given.
Flags sort_flags(const std::vector<std::string>& flags, bool contraction_allowed = false);

// Whether a compiler may be given the flag when it is asked for its macros. It then loads no code and writes no file.
bool is_safe_to_ask_with(const std::string& flag);

// The last of the flags that is in the list; empty if there is none.
std::string last_listed(const std::vector<std::string>& flags, std::string_view list);

}  // namespace fpcert::frontend::c
