// Reads what it can of a file in which some programs have faults of syntax.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>

#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/syntax.hpp"

namespace fpcert::frontend {

// Every item at the top is a list that begins with FPCore. One that cannot be read is replaced by a stand-in of the
// same name, on the same line, and its fault is listed by that line. Throws a Refusal if there is a fault and nothing
// else.
std::pair<Syntax, std::map<std::int32_t, Refusal>> read_programs(const std::string& text, const Limits& limits);

}  // namespace fpcert::frontend
