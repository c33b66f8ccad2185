// File names for users' program names.
#pragma once

#include <string>
#include <vector>

namespace fpcert::cli {

// One stem for each name. A stem is a single, visible, portable component of a path. No two are the same, even if
// case is ignored or ".KIND" is added to one. A name that is already such a stem is kept wherever possible.
std::vector<std::string> file_stems(const std::vector<std::string>& names);

}  // namespace fpcert::cli
