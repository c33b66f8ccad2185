// Tells C++ from C, so that it is refused as what it is.
#pragma once

#include <string>
#include <string_view>

namespace fpcert::frontend::c {

constexpr const char* kNotC = "this is C++, and only C is supported: move the arithmetic into a C file";

// By its ending.
bool is_cxx_file(const std::string& path);
// For a line that Clang has rejected.
bool looks_like_cxx(std::string_view line);

}  // namespace fpcert::frontend::c
