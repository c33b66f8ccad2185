// Just enough lexing to find things in a file. Clang does the parsing.
#include "frontend/c/text.hpp"

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <optional>

namespace fpcert::frontend::c {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_word(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return std::isalnum(byte) != 0 || c == '_' || c == '$' || byte > 0x7F;
}

// The end of the token that begins at `at`. An unfinished string ends with its line.
std::size_t token_end(std::string_view code, std::size_t at) {
  const char first = code[at];
  const auto peek = [code](std::size_t i) { return i < code.size() ? code[i] : '\n'; };
  std::size_t end = at + 1;
  if (first == '"' || first == '\'') {
    while (peek(end) != first && peek(end) != '\n') end += peek(end) == '\\' ? 2U : 1U;
    return std::min(end + 1, code.size());
  }
  const bool number = is_digit(first) || (first == '.' && is_digit(peek(end)));
  const auto continues_number = [&] {
    const bool exponent = std::string_view("eEpP").find(code[end - 1]) != std::string_view::npos;
    return (peek(end) == '.' && peek(end + 1) != '.' && code[end - 1] != '.') ||
           (exponent && (peek(end) == '+' || peek(end) == '-'));
  };
  if (first == '.' && !number) return peek(end) == '.' ? end + 1 : end;
  while ((number || is_word(first)) && (is_word(peek(end)) || (number && continues_number()))) ++end;
  return end;
}

}  // namespace

std::vector<std::string_view> tokens_of(std::string_view code) {
  std::vector<std::string_view> tokens;
  for (std::size_t at = 0; (at = code.find_first_not_of(" \t\n\r\f\v", at)) != std::string_view::npos;) {
    at += tokens.emplace_back(code.substr(at, token_end(code, at) - at)).size();
  }
  return tokens;
}

Text::Text(std::string decoded) : original(std::move(decoded)), code(original), line_starts{0} {
  for (std::size_t at = 0; at < code.size();) {
    const bool block = code.compare(at, 2, "/*") == 0;
    if (!block && code.compare(at, 2, "//") != 0) {
      at = token_end(code, at);
      continue;
    }
    std::size_t end = code.find(block ? "*/" : "\n", at + 2);
    while (!block && end != std::string::npos && code[end - 1] == '\\') end = code.find('\n', end + 1);
    comments.push_back({at + 2, std::min(end, code.size())});
    for (end = std::min(comments.back().end + (block ? 2 : 0), code.size()); at < end; ++at) {
      if (code[at] != '\n') code[at] = ' ';
    }
  }
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code[at] == '\n') line_starts.push_back(at + 1);
  }
}

Position Text::position(std::size_t offset) const {
  const auto next = std::ranges::upper_bound(line_starts, offset);
  const std::string_view before = std::string_view(original).substr(next[-1], offset - next[-1]);
  const auto characters = std::ranges::count_if(before, [](char byte) { return (byte & 0xC0) != 0x80; });
  return {static_cast<std::int32_t>(next - line_starts.begin()), static_cast<std::int32_t>(characters + 1)};
}

std::string_view Text::line(std::int32_t number) const {
  if (number < 1 || number > std::ssize(line_starts)) return std::string_view(code).substr(code.size());
  const std::string_view rest = std::string_view(code).substr(line_starts[static_cast<std::size_t>(number - 1)]);
  return rest.substr(0, rest.find('\n'));
}

std::vector<Comment> Text::comments_before(std::string_view name, Position place) const {
  std::optional<std::size_t> found;
  const auto distance = [&](std::size_t offset) { return std::abs(position(offset).column - place.column); };
  for (const std::string_view token : tokens_of(line(place.line))) {
    const std::size_t offset = offset_in(code, token);
    if (token == name && (!found || distance(offset) < distance(*found))) found = offset;
  }
  if (!found) return {};
  std::size_t start = code.find_last_of(";{}#", *found);
  if (start == std::string::npos) start = 0;
  std::vector<Comment> between;
  for (const Comment& comment : comments) {
    if (comment.begin > start && comment.begin < *found) between.push_back(comment);
  }
  return between;
}

}  // namespace fpcert::frontend::c
