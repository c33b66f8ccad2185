// The compiler flags that a user gives. Each is known to be harmless, or is refused, or is named in a note.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fpcert::frontend::c {

// Whether the compiler may turn a * b + c into an fma.
enum class Contraction : std::uint8_t { Never, WhereTargetCan, Allowed };

struct Flags {
  std::vector<std::string> preprocessor, language;  // for Clang
  std::vector<std::string> notes;
  bool short_enums = false;
  bool c23 = false;
  bool cross = false;  // a target is named
  Contraction contraction = Contraction::Never;
};

// Throws std::runtime_error for a flag that breaks what the translation assumes, or that Clang must not be given.
Flags sort_flags(const std::vector<std::string>& flags, bool contraction_allowed = false);

}  // namespace fpcert::frontend::c
