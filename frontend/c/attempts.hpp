// Chooses among the ways in which a function can be translated.
#pragma once

#include "frontend/c/programs.hpp"

namespace fpcert::frontend::c {

// Throws a Refusal or an OptionMistake.
Programs programs_of(const Assignment& assignment, Linker& linker);

}  // namespace fpcert::frontend::c
