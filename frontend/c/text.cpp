// Just enough lexing to find things in a file. Clang does the parsing.
#include "frontend/c/text.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

#include "frontend/syntax/spelling.hpp"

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

bool is_blank(std::string_view text) { return text.find_first_not_of(" \t\n\f\v") == std::string_view::npos; }

bool begins_with_direction(std::string_view line) {
  std::string start(line.substr(0, 11));
  for (char& c : start) c = c == '_' ? '-' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return start.starts_with("fpcert-req") || start == "fpcert-skip";
}

// Whether the letters before the first number are those of a requirement, or nearly. In prose, words follow the number.
bool looks_like_requirement(std::string_view line) {
  constexpr std::size_t kLongest = 40, kMostSlips = 2;
  const std::size_t number = line.substr(0, kLongest).find_first_of("0123456789");
  if (number == std::string_view::npos) return false;
  std::string letters;
  for (const char c : line.substr(0, number)) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x80 && std::isalpha(byte) != 0) letters += static_cast<char>(std::tolower(byte));
  }
  const std::size_t blank = line.find_first_of(" \t", number);
  const std::vector<std::string_view> rest = tokens_of(line.substr(std::min(blank, line.size())));
  const bool is_prose = !rest.empty() && is_name(rest[0]) && rest[0] != "for";
  return std::ranges::any_of(std::array{"", "abserror", "relerror", "ulperror", "range"}, [&](const char* kind) {
    return edit_distance(letters, std::string("fpcertrequire") + kind) <= kMostSlips &&
           (!is_prose || line.starts_with("fpcert-require"));
  });
}

// Where in a line of a comment a direction begins. Only a required bound may follow other words, unless it is quoted.
std::size_t direction_in(std::string_view line) {
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (std::isalpha(static_cast<unsigned char>(line[at])) == 0) continue;
    const std::string_view before = line.substr(0, at);
    const std::size_t last_word = before.find_last_not_of(" \t*/!@<");
    // A contract may have comments of its own.
    const bool is_first = last_word == std::string_view::npos || before.find("//", last_word) != std::string_view::npos;
    const bool follows_label = !is_first && is_listed(before.substr(last_word, 1), ": ] )");
    if (follows_label && line.substr(at).starts_with("fpcert-require")) return at;
    const bool begins_word = at == 0 || (std::isalpha(static_cast<unsigned char>(line[at - 1])) == 0 &&
                                         std::string_view("`'\"").find(line[at - 1]) == std::string_view::npos);
    if ((is_first && begins_with_direction(line.substr(at))) ||
        (begins_word && looks_like_requirement(line.substr(at))))
      return at;
  }
  return std::string_view::npos;
}

// Text that is pasted from a document may have blanks that look like spaces. Each of their bytes becomes one.
void make_blanks_plain(std::string& text, const Comment& comment) {
  for (const std::string_view blank :
       {"\u00A0", "\u2002", "\u2003", "\u2007", "\u2009", "\u200B", "\u202F", "\u3000"}) {
    const std::string_view before_end = std::string_view(text).substr(0, comment.end);
    for (std::size_t at = comment.begin; (at = before_end.find(blank, at)) != std::string_view::npos; ++at) {
      if (text[at + blank.size()] != '\\' && text[at - 1] != '\\') text.replace(at, blank.size(), blank.size(), ' ');
    }
  }
}

}  // namespace

std::vector<std::string_view> tokens_of(std::string_view code) {
  std::vector<std::string_view> tokens;
  for (std::size_t at = 0; (at = code.find_first_not_of(" \t\n\r\f\v", at)) != std::string_view::npos;) {
    at += tokens.emplace_back(code.substr(at, token_end(code, at) - at)).size();
  }
  return tokens;
}

std::vector<std::string_view> lines_in(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
  }
  return lines;
}

bool is_name(std::string_view token) { return is_word(token[0]) && !is_digit(token[0]); }

std::int32_t leading_number(std::string_view text, int base) {
  std::int32_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number, base);
  return number;
}

bool is_listed(std::string_view word, std::string_view list) {
  while (!list.empty()) {
    const std::string_view entry = list.substr(0, list.find(' '));
    if (entry.ends_with('*') ? word.starts_with(entry.substr(0, entry.size() - 1)) : word == entry) return true;
    list.remove_prefix(std::min(entry.size() + 1, list.size()));
  }
  return false;
}

Text::Text(std::string decoded) : original(std::move(decoded)), code(original), line_starts{0} {
  bool line_has_code = false, directive = false;
  for (std::size_t at = 0; at < code.size();) {
    if (code[at] == '\n' && (at == 0 || code[at - 1] != '\\')) {
      if (directive) directives.back().end = at;
      line_has_code = false;
      directive = false;
    }
    const bool block = code.compare(at, 2, "/*") == 0;
    if (!block && code.compare(at, 2, "//") != 0) {
      if (code[at] == '#' && !line_has_code) {
        directives.push_back({at, code.size()});
        directive = true;
      }
      line_has_code |= !is_blank({&code[at], 1});
      // An unfinished string does not take the end of its line with it.
      const std::size_t end = token_end(code, at);
      at = end > at + 1 && code[end - 1] == '\n' ? end - 1 : end;
      continue;
    }
    std::size_t end = code.find(block ? "*/" : "\n", at + 2);
    while (!block && end != std::string::npos && code[end - 1] == '\\') end = code.find('\n', end + 1);
    comments.push_back({at + 2, std::min(end, code.size()), directive});
    make_blanks_plain(original, comments.back());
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

bool Text::in_directive(std::size_t offset) const {
  const auto next = std::ranges::upper_bound(directives, offset, {}, &Span::begin);
  return next != directives.begin() && offset < next[-1].end;
}

std::vector<std::string_view> Text::code_trailed_by(const Comment& comment) const {
  const std::string_view first = line(position(comment.begin).line), last = line(position(comment.end).line);
  if (!is_blank(last.substr(comment.end - offset_in(code, last)))) return {};
  return tokens_of(first.substr(0, comment.begin - offset_in(code, first)));
}

std::string_view Text::acsl_in(const Comment& comment) const {
  const std::string_view text = std::string_view(original).substr(comment.begin, comment.end - comment.begin);
  // Doxygen groups are written @{ and @}.
  if (!text.starts_with('@') || text.starts_with("@{") || text.starts_with("@}")) return {};
  // A contract in ghost code is that of a ghost function.
  const std::size_t first = std::min(text.find_first_not_of("@ \t\n"), text.size());
  return text.substr(first).starts_with("ghost") ? std::string_view() : text;
}

std::vector<Span> Text::directions_in(const Comment& comment) const {
  std::vector<Span> found;
  for (const std::string_view line :
       lines_in(std::string_view(original).substr(comment.begin, comment.end - comment.begin))) {
    const std::size_t begin = offset_in(original, line), at = direction_in(line);
    if (at != std::string_view::npos) found.push_back({begin + at, begin + line.size()});
  }
  return found;
}

std::vector<std::vector<Comment>> Text::annotations() const {
  std::vector<std::vector<Comment>> runs;
  for (const Comment& comment : comments) {
    if (acsl_in(comment).empty() && directions_in(comment).empty()) continue;
    const Comment* last = runs.empty() ? nullptr : &runs.back().back();
    const bool continues = last != nullptr && last->in_directive == comment.in_directive &&
                           is_blank(std::string_view(code).substr(last->end, comment.begin - last->end));
    if (!continues) runs.emplace_back();
    runs.back().push_back(comment);
  }
  std::erase_if(runs, [this](const std::vector<Comment>& run) {
    return !binds(run) && !(has_word(run, "ensures") && has_word(run, "result"));
  });
  return runs;
}

bool Text::binds(const std::vector<Comment>& run) const {
  const auto directs = [this](const Comment& comment) { return !directions_in(comment).empty(); };
  return has_word(run, "requires") || std::ranges::any_of(run, directs);
}

bool Text::has_word(const std::vector<Comment>& run, std::string_view word) const {
  for (const Comment& comment : run) {
    for (const std::string_view acsl_line : lines_in(acsl_in(comment))) {
      if (std::ranges::count(tokens_of(acsl_line.substr(0, acsl_line.find("//"))), word) > 0) return true;
    }
  }
  return false;
}

}  // namespace fpcert::frontend::c
