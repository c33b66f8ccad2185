// Tells a slip of the fingers from another word.
#pragma once

#include <cstddef>
#include <string_view>

namespace fpcert::frontend {

// The fewest letters that must be added, dropped or changed to make one word of the other.
std::size_t edit_distance(std::string_view first, std::string_view second);

}  // namespace fpcert::frontend
