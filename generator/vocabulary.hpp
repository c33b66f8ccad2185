// The generator speaks of sources, positions, refusals and rounding contexts in the front end's words.
#pragma once

#include "frontend/syntax/syntax.hpp"

namespace fpcert::generator {

using namespace frontend;

}  // namespace fpcert::generator
