// The required bounds on a function, wherever among the sources they stand.
#pragma once

#include <optional>
#include <vector>

#include "frontend/c/linker.hpp"

namespace fpcert::frontend::c {

// Those before its prototypes in other sources, and in their headers. The function is defined in `home`.
std::vector<Requirement> requirements_elsewhere(const Node& function, const Module& home, Linker& linker);

// Here or elsewhere. One that cannot be read counts too.
bool has_requirement(const Node& function, const Module& home, Linker& linker);

// For a bound in the header of the source's own name, if no source includes that.
std::optional<Refusal> unread_requirement(const Module& source, Linker& linker);

}  // namespace fpcert::frontend::c
