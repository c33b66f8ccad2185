// The functions that an #if leaves out. No parser sees them, so they are known only by their shape.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "frontend/c/types.hpp"

namespace fpcert::frontend::c {

// The name and the place of each, in the main file, that has to do with floating point.
std::vector<std::pair<std::string, Position>> excluded_functions(const Unit& unit, Types& types);

}  // namespace fpcert::frontend::c
