#include "cli/project/database.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>

#include "cli/project/json.hpp"
#include "cli/project/words.hpp"
#include "cli/sources.hpp"
#include "cli/status.hpp"
#include "frontend/syntax/refusal.hpp"

namespace fpcert::cli {
namespace {

namespace fs = std::filesystem;
using frontend::c::Command;
using frontend::c::Compilation;

constexpr int kMostResponseFiles = 100;

// Throws std::invalid_argument, as do the two below.
std::string text_field(const Json& entry, const char* key) {
  if (!entry.contains(key) || !entry[key].is_string())
    throw std::invalid_argument(fmt::format("it needs a text \"{}\"", key));
  return entry[key].get<std::string>();
}

std::vector<std::string> words_in(const std::string& command) {
  std::optional<std::vector<std::string>> words = split_words(command);
  if (!words) throw std::invalid_argument("a quotation in its command is not closed");
  return std::move(*words);
}

std::vector<std::string> command_of(const Json& entry) {
  if (!entry.contains("arguments")) return words_in(text_field(entry, "command"));
  const Json& list = entry["arguments"];
  if (!list.is_array() || !std::ranges::all_of(list, &Json::is_string)) {
    throw std::invalid_argument("its \"arguments\" must be a list of texts");
  }
  return list.get<std::vector<std::string>>();
}

// @FILE stands for the words in that file.
void expand_response_files(Command& command, const checker::Limits& limits) try {
  std::vector<std::string>& words = command.words;
  for (int count = 0;; ++count) {
    const auto word = std::ranges::find_if(words, [](const std::string& one) { return one.starts_with('@'); });
    if (word == words.end()) return;
    if (count == kMostResponseFiles) throw std::invalid_argument("its response files name each other without end");
    const std::vector<std::string> more = words_in(read_text(fs::path(command.directory) / word->substr(1), limits));
    words.insert(words.erase(word), more.begin(), more.end());
  }
} catch (const std::exception& error) {
  command.fault = std::string("in its command in compile_commands.json, ") + error.what();
}

// Relative if it is below the working directory, so that messages are short.
std::string shortened(const fs::path& path) {
  const std::string whole = identity_of(path);
  const fs::path relative = fs::path(whole).lexically_relative(identity_of("."));
  return relative.empty() || *relative.begin() == ".." ? whole : relative.string();
}

bool has_text(const Command& command, const std::string& text) {
  return command.text().find(text) != std::string::npos || command.directory.find(text) != std::string::npos;
}

}  // namespace

std::string identity_of(const std::string& path) {
  std::error_code error;
  const fs::path canonical = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : canonical.string();
}

Database read_database(const std::string& place, const checker::Limits& limits) {
  std::error_code ignored;
  Database database{fs::is_regular_file(place, ignored) ? place : (fs::path(place) / "compile_commands.json").string(),
                    {}};
  const Json entries = json_in(database.path, limits);
  if (!entries.is_array()) throw UsageError(database.path + ": expected a list of commands, in [ ]");
  std::map<std::string, std::size_t> places;  // in database.files
  for (std::size_t i = 0; i < entries.size(); ++i) try {
      const fs::path directory = fs::path(database.path).parent_path() / text_field(entries[i], "directory");
      const std::string file = text_field(entries[i], "file");
      Command command{command_of(entries[i]), shortened(directory)};
      if (command.words.empty()) throw std::invalid_argument("its command is empty");
      if (!is_c_source(file)) continue;
      expand_response_files(command, limits);
      const auto [known, added] = places.emplace(shortened(directory / file), database.files.size());
      if (added) database.files.push_back({known->first, {}});
      database.files[known->second].commands.push_back(std::move(command));
    } catch (const std::invalid_argument& error) {
      throw UsageError(fmt::format("{}: entry {}: {}", database.path, i + 1, error.what()));
    }
  return database;
}

void keep_commands_with(const std::string& text, Database& database) {
  const auto has_it = [&text](const Command& command) { return has_text(command, text); };
  bool found = false;
  for (Compilation& file : database.files) {
    if (std::ranges::none_of(file.commands, has_it)) continue;
    found = true;
    if (std::erase_if(file.commands, std::not_fn(has_it)) == 0) continue;
    file.assumptions.push_back(
        fmt::format("of its file's commands, only one that has `{}` builds what is shipped", text));
  }
  if (!found) throw UsageError(fmt::format("--only-command: no command in {} has `{}`", database.path, text));
}

}  // namespace fpcert::cli
