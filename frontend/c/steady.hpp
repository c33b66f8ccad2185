// The `static` variables that keep the values of their initialisers, though they are not declared const.
#pragma once

#include <set>

#include "frontend/c/tree.hpp"
#include "frontend/c/unit.hpp"

namespace fpcert::frontend::c {

// The declarations that have the initialisers.
std::set<const Node*> steady_variables(const Unit& unit, const Node& root);

}  // namespace fpcert::frontend::c
