// Builds a test with the user's compiler, and runs it. Nothing else in fpcert runs a user's code.
#pragma once

#include <string>
#include <vector>

#include "cli/replay/harness.hpp"

namespace fpcert::cli {

// For the comparisons of one source. Prints their results, and returns the exit code. Throws a UsageError if the test
// cannot be built or started.
int build_and_run(const std::vector<Comparison>& comparisons, const std::vector<std::string>& compiler);

// The source's own file is first.
std::vector<Interface::File> files_of(const std::vector<Comparison>& comparisons);

}  // namespace fpcert::cli
