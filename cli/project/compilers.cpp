#include "cli/project/compilers.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "cli/atomic_file.hpp"
#include "cli/project/json.hpp"
#include "cli/project/patterns.hpp"
#include "cli/status.hpp"

namespace fpcert::cli {
namespace {

namespace fs = std::filesystem;
using frontend::c::Answer;
using frontend::c::Macros;

// Where a shell would find it; empty if nowhere. It has no `..` that could lead out of a pattern's folder.
std::string located(const frontend::c::Question& question) {
  const char* search = std::getenv("PATH");
  const bool has_folder = question.compiler.find('/') != std::string::npos;
  std::istringstream folders(has_folder ? "." : search != nullptr ? search : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::error_code ignored;
    const fs::path path =
        fs::absolute(fs::path(question.directory) / folder / question.compiler, ignored).lexically_normal();
    if (fs::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0) return path.string();
  }
  return "";
}

}  // namespace

Compilers::Compilers(std::vector<std::string> patterns, std::string file, const checker::Limits& limits)
    : patterns_(std::move(patterns)), file_(std::move(file)) {
  std::error_code ignored;
  if (!fs::exists(file_, ignored)) return;
  try {
    for (const Json& entry : json_in(file_, limits).get<std::vector<Json>>()) {
      kept_[{entry.at("compiler"), entry.at("flags")}] = {entry.at("macros").get<Macros>(),
                                                          entry.at("math").get<Macros>(), entry.at("folders")};
    }
  } catch (const Json::exception& error) {
    throw UsageError(fmt::format("{}: {}: delete it, and run gen with --query-driver", file_, words_of(error)));
  }
}

std::optional<Answer> Compilers::answer(const frontend::c::Question& question) {
  const Key key{question.compiler, question.flags};
  const std::string path = fresh_.contains(key) || patterns_.empty() ? "" : located(question);
  if (!path.empty() &&
      std::ranges::any_of(patterns_, [&](const std::string& pattern) { return matches(pattern, path); })) {
    kept_[key] = frontend::c::ask(path, question.flags);
    fresh_.insert(key);
  }
  return kept_.contains(key) ? std::optional(kept_.at(key)) : std::nullopt;
}

void Compilers::save() const {
  if (fresh_.empty()) return;
  Json entries = Json::array();
  for (const auto& [key, answer] : kept_) {
    entries.push_back({{"compiler", key.first},
                       {"flags", key.second},
                       {"folders", answer.folders},
                       {"macros", answer.macros},
                       {"math", answer.math_macros}});
  }
  write_atomically(file_, entries.dump(1, ' ', false, Json::error_handler_t::replace) + "\n");
}

std::string answers_near(const std::vector<std::string>& paths) {
  constexpr int kMostFoldersUp = 2;
  for (const std::string& path : paths) {
    std::error_code ignored;
    fs::path folder = fs::absolute(fs::path(path) / "", ignored).lexically_normal().parent_path();
    for (int i = 0; i <= kMostFoldersUp; ++i, folder = folder.parent_path()) {
      if (fs::is_regular_file(folder / kAnswersFile, ignored)) return (folder / kAnswersFile).string();
    }
  }
  return "";
}

}  // namespace fpcert::cli
