// The properties of a program that are no part of what it computes.
#pragma once

#include <string>

#include "frontend/syntax/source.hpp"

namespace fpcert::cli {

// Throws a Refusal if the program, or one that it calls, has a property that seems meant for fpcert and would have no
// effect. A check only notes them, since a release has accepted them.
void refuse_idle_properties(const frontend::Source& source, const frontend::Program& program);

// Whether it says what its translation from C assumes, as all do but those of release 1.0.0.
bool has_remarks(const frontend::Source& source, const frontend::Program& program);

// The program's tokens, in a standard layout, without what it says of its translation and, if asked, without its
// required bounds.
std::string without_remarks(const frontend::Source& source, const frontend::Program& program,
                            bool with_requirements = true);

}  // namespace fpcert::cli
