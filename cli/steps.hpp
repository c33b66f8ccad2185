// The options of claims about every call of a run.
#pragma once

#include <set>
#include <string>

#include "cli/gen.hpp"

namespace fpcert::cli {

// The value of --steps as a claim spells it: "forever", or decimal digits. Empty if it is neither.
std::string read_steps(const std::string& text);

// Throws a UsageError for an option that does not go with --steps, or that needs it.
void check_steps(const GenRequest& request);

// Throws a UsageError if an --initial or a --fixed has no C to apply to, or is labelled with none of these functions.
void check_run_options(const frontend::c::RunOptions& run, bool has_c, const std::set<std::string>& functions);

}  // namespace fpcert::cli
