// Pragmas and attributes. Each is known to be harmless, or is refused, or is assumed to be harmless.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <vector>

#include "frontend/c/unit.hpp"

namespace fpcert::frontend::c {

// A reason not to translate the declaration that holds or follows `offset`.
struct Hazard {
  std::size_t offset;
  std::string reason;
};

struct Extensions {
  std::vector<Hazard> hazards;
  std::vector<std::size_t>
      weak_attributes;            // their offsets. Clang drops one that follows the definition; GCC does not.
  std::set<std::string> weak;     // by #pragma weak
  std::set<std::string> renamed;  // by #pragma weak NAME = OTHER, or #pragma redefine_extname
  std::vector<std::string> assumptions;
};

// Throws a Refusal for one that may change the arithmetic of the whole file.
Extensions extensions_in(const Unit& unit);

}  // namespace fpcert::frontend::c
