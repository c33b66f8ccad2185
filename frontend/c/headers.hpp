// Stand-ins for the headers of a C library, for a target whose own are not installed. Clang brings <stdint.h>,
// <stddef.h>, <stdbool.h>, <limits.h> and <float.h> itself.
#pragma once

#include <string_view>

#include "frontend/c/answer.hpp"
#include "frontend/c/clang.hpp"

namespace fpcert::frontend::c {

// It does not exist, and is searched last.
constexpr std::string_view kStandInFolder = "/fpcert/include";

// Nor does this. Its headers adapt Clang's own to GCC's macros: <stdint.h> takes the fast types from
// __INT_FAST16_TYPE__ and the like.
constexpr std::string_view kWrappersFolder = "/fpcert/wrappers";

// The files of both folders.
Replacements stand_in_headers(const std::optional<Answer>& answer);

}  // namespace fpcert::frontend::c
