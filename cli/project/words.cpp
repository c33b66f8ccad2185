#include "cli/project/words.hpp"

#include <utility>

namespace fpcert::cli {

std::optional<std::vector<std::string>> split_words(std::string_view command) {
  std::vector<std::string> words;
  bool in_word = false;
  char quote = '\0';
  for (std::size_t at = 0; at < command.size(); ++at) {
    const char c = command[at];
    if (quote == '\0' && std::string_view(" \t\r\n").find(c) != std::string_view::npos) {
      in_word = false;
      continue;
    }
    if (!std::exchange(in_word, true)) words.emplace_back();
    const char next = at + 1 < command.size() ? command[at + 1] : '\0';
    // Before a letter or a digit a backslash stays, since it is then part of a path from Windows.
    const std::string_view escapable = quote == '\0' ? "\\\"' \t$`()<>;&|*?#" : quote == '"' ? "\\\"$`" : "";
    if (c == '\\' && escapable.find(next) != std::string_view::npos) {
      words.back() += command[++at];
    } else if (quote == '\0' ? c == '"' || c == '\'' : c == quote) {
      quote = quote == '\0' ? c : '\0';
    } else {
      words.back() += c;
    }
  }
  return quote == '\0' ? std::optional(words) : std::nullopt;
}

}  // namespace fpcert::cli
