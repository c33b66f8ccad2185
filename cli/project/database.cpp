#include "cli/project/database.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>

#include "cli/project/words.hpp"
#include "cli/sources.hpp"
#include "cli/status.hpp"
#include "frontend/syntax/refusal.hpp"

namespace fpcert::cli {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;
using frontend::c::Compilation;

constexpr int kMostResponseFiles = 100;

Json json_in(const std::string& path, const checker::Limits& limits) try {
  return Json::parse(read_text(path, limits), nullptr, true, true);
} catch (const Json::exception& error) {
  const std::string_view words = error.what();
  throw UsageError(fmt::format("{}: {}", path, words.substr(words.find("] ") + 2)));
} catch (const frontend::Refusal& refusal) {
  throw UsageError(path + ": " + refusal.what());
}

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
void expand_response_files(Compilation& compilation, const checker::Limits& limits) try {
  std::vector<std::string>& words = compilation.command;
  for (int count = 0;; ++count) {
    const auto word = std::ranges::find_if(words, [](const std::string& one) { return one.starts_with('@'); });
    if (word == words.end()) return;
    if (count == kMostResponseFiles) throw std::invalid_argument("its response files name each other without end");
    const std::vector<std::string> more =
        words_in(read_text(fs::path(compilation.directory) / word->substr(1), limits));
    words.insert(words.erase(word), more.begin(), more.end());
  }
} catch (const std::exception& error) {
  compilation.fault = std::string("in its command in compile_commands.json, ") + error.what();
}

// Relative if it is below the working directory, so that messages are short.
std::string shortened(const fs::path& path) {
  const std::string whole = identity_of(path);
  const fs::path relative = fs::path(whole).lexically_relative(identity_of("."));
  return relative.empty() || *relative.begin() == ".." ? whole : relative.string();
}

// The names of outputs differ from one command to the next, and say nothing.
bool same_flags(const Compilation& first, const Compilation& second) {
  const auto flags_in = [](std::vector<std::string> words) {
    std::erase_if(words, [](const std::string& word) {
      return word.ends_with(".o") || word.ends_with(".obj") || word.ends_with(".d");
    });
    return words;
  };
  return flags_in(first.command) == flags_in(second.command);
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
      Compilation compilation{shortened(directory / file), command_of(entries[i]), shortened(directory)};
      if (compilation.command.empty()) throw std::invalid_argument("its command is empty");
      if (!is_c_source(file)) continue;
      expand_response_files(compilation, limits);
      const auto [first, added] = places.emplace(compilation.path, database.files.size());
      if (added) {
        database.files.push_back(std::move(compilation));
      } else if (Compilation& known = database.files[first->second]; !same_flags(known, compilation)) {
        known.notes = {
            fmt::format("{} has several commands for {}, and the claim is about the first", database.path, known.path)};
      }
    } catch (const std::invalid_argument& error) {
      throw UsageError(fmt::format("{}: entry {}: {}", database.path, i + 1, error.what()));
    }
  return database;
}

}  // namespace fpcert::cli
