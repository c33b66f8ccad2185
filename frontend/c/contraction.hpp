// Whether a build may turn a product and a sum into one fma, which a plain claim does not allow for.
#pragma once

#include <optional>

#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {

// At the first sum that the compiler may fuse on the way to `result`, if there is one. Where that rests on the
// function's callers, or on a build that is not known, it is assumed not to.
std::optional<Refusal> possible_contraction(const Machine& machine, TermId result, bool in_project_file,
                                            translation::Remarks& remarks);

}  // namespace fpcert::frontend::c
