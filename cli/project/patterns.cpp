#include "cli/project/patterns.hpp"

#include <fnmatch.h>

#include <filesystem>
#include <set>
#include <span>

namespace fpcert::cli {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<std::string>;

// `**.c` is short for `**/*.c`.
Names names_in(const std::string& path, bool is_pattern) {
  Names names;
  for (const fs::path& part : fs::path(path)) {
    const std::string name = part.string();
    const bool is_short = is_pattern && name.starts_with("**") && name != "**";
    if (is_short) names.emplace_back("**");
    names.push_back(is_short ? name.substr(1) : name);
  }
  return names;
}

bool names_match(std::span<const std::string> pattern, std::span<const std::string> path) {
  if (pattern.empty()) return path.empty();
  if (pattern[0] == "**") {
    return names_match(pattern.subspan(1), path) || (!path.empty() && names_match(pattern, path.subspan(1)));
  }
  return !path.empty() && fnmatch(pattern[0].c_str(), path[0].c_str(), 0) == 0 &&
         names_match(pattern.subspan(1), path.subspan(1));
}

// Adds what the names of a pattern match below a folder. As in a shell, only a `.` matches that of a hidden file.
// `entered` has the folders in which each name has been sought, so that links make no loop.
void add_matches(const fs::path& folder, std::span<const std::string> names, std::set<std::string>& paths,
                 std::set<std::pair<fs::path, std::size_t>>& entered) {
  std::error_code ignored;
  if (names.empty()) {
    if (fs::exists(fs::symlink_status(folder, ignored)) && !fs::is_directory(folder, ignored))
      paths.insert(folder.string());
    return;
  }
  const std::string& name = names[0];
  if (name.find_first_of("*?[") == std::string::npos)
    return add_matches(folder / name, names.subspan(1), paths, entered);
  if (name == "**") add_matches(folder, names.subspan(1), paths, entered);
  const fs::path place = folder.empty() ? "." : folder;
  if (!fs::is_directory(place, ignored) || !entered.emplace(fs::canonical(place), names.size()).second) return;
  const std::set<fs::path> entries(fs::directory_iterator(place), {});
  for (const fs::path& entry : entries) {
    if (fnmatch(name.c_str(), entry.filename().c_str(), FNM_PERIOD) != 0) continue;
    add_matches(folder / entry.filename(), name == "**" ? names : names.subspan(1), paths, entered);
  }
}

}  // namespace

bool matches(const std::string& pattern, const std::string& path) {
  return names_match(names_in(pattern, true), names_in(path, false));
}

Names files_matching(const std::string& pattern) {
  std::error_code ignored;
  if (fs::exists(pattern, ignored)) return {pattern};
  std::set<std::string> paths;
  std::set<std::pair<fs::path, std::size_t>> entered;
  add_matches("", names_in(pattern, true), paths, entered);
  return paths.empty() ? Names{pattern} : Names(paths.begin(), paths.end());
}

}  // namespace fpcert::cli
