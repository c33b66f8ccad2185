// A C function with state has two translations: for one call, and for a run. A command asks about one of them, with
// --steps or without. Certificates of the other kind may lie in the same folder, and must be current too.
#pragma once

#include <vector>

#include "cli/examination.hpp"

namespace fpcert::cli {

// Takes them out of `certificates`, if some source is in C.
std::vector<checker::Text> take_other_kind(const CheckRequest& request, std::vector<checker::Text>& certificates);

// The examination's sources, with the C translated in the other way. It adds those translations to the examination.
std::vector<checker::Text> other_translations(SourceOptions reading, SourceLoader& loader, Examination& examination);

// Adds them and their findings. If the command requires nothing, one that is accepted counts as its program's.
void examine_other_kind(const CheckRequest& request, std::vector<checker::Text> certificates,
                        const std::vector<checker::Text>& sources, Examination& examination);

}  // namespace fpcert::cli
