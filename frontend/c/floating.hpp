// Whether code has to do with floating point, and so must be accounted for.
#pragma once

#include <cstdint>

#include "frontend/c/types.hpp"

namespace fpcert::frontend::c {

// Code computes with floating point if it has a value of such a type. It may only touch it, through a pointer or in
// a type that is not supported.
enum class Use : std::uint8_t { Computes, Touches };

bool has_floating_part(const Type& whole, Use use, Types& types);
// It, or any node inside it.
bool mentions_floating_point(const Node& node, Use use, Types& types);

}  // namespace fpcert::frontend::c
