// The ranges that a function lacks, in words that can be pasted.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {

struct MissingRanges {
  std::vector<std::string> paths;  // such as "s->z[0..3]"
  Refusal refusal;
};

// For at least one input. The advice is for a project file, or else for a comment or the command line.
MissingRanges missing_ranges(Machine& machine, const std::set<TermId>& inputs, const std::string& function,
                             bool in_project_file);

}  // namespace fpcert::frontend::c
