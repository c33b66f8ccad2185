// Stand-ins for the headers of a C library, for a target whose own are not installed. Clang brings <stdint.h>,
// <stddef.h>, <stdbool.h>, <limits.h> and <float.h> itself.
#pragma once

#include <string_view>

#include "frontend/c/clang.hpp"

namespace fpcert::frontend::c {

// It does not exist, and is searched last.
constexpr std::string_view kStandInFolder = "/fpcert/include";

const Replacements& stand_in_headers();

}  // namespace fpcert::frontend::c
