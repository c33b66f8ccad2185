// Patterns for paths. `*`, `?` and `[...]` match within a name, as in a shell, and `**` matches any number of folders.
#pragma once

#include <string>
#include <vector>

namespace fpcert::cli {

bool matches(const std::string& pattern, const std::string& path);

// The files that match, in order. A name that exists, or that matches nothing, stands for itself.
std::vector<std::string> files_matching(const std::string& pattern);

}  // namespace fpcert::cli
