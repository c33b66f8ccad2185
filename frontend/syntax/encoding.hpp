// The one place where a user's bytes become text.
#pragma once

#include <string>
#include <string_view>

namespace fpcert::frontend {

// Gives UTF-8 with LF line ends and no byte-order marks, from UTF-8, UTF-16 or UTF-32 with any line ends.
// A byte that is not part of a UTF-8 character is taken as Latin-1.
std::string decode(std::string bytes);

}  // namespace fpcert::frontend
