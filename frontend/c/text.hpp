// C as plain text: its tokens, its comments and its lines.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/refusal.hpp"

namespace fpcert::frontend::c {

using TokenSpan = std::span<const std::string_view>;

// Names, numbers, strings and single other characters, as parts of `code`, which has no comments.
std::vector<std::string_view> tokens_of(std::string_view code);

inline std::size_t offset_in(std::string_view whole, std::string_view part) {
  return static_cast<std::size_t>(part.data() - whole.data());
}

std::vector<std::string_view> lines_in(std::string_view text);
bool is_name(std::string_view token);
// 0 if the text begins with none.
std::int32_t leading_number(std::string_view text, int base = 10);
// Whether `word` is in a list that spaces divide. A * at the end of an entry stands for any text.
bool is_listed(std::string_view word, std::string_view list);

struct Span {
  std::size_t begin, end;
};

struct Comment {
  std::size_t begin, end;  // of what is between its delimiters
  bool in_directive;
};

// A file as its author wrote it.
struct Text {
  explicit Text(std::string decoded);

  std::string original;
  std::string code;  // the same, with spaces in place of the comments
  std::vector<Comment> comments;
  std::vector<Span> directives;
  std::vector<std::size_t> line_starts;

  [[nodiscard]] Position position(std::size_t offset) const;
  // A part of `code`; empty if there is no such line.
  [[nodiscard]] std::string_view line(std::int32_t number) const;
  [[nodiscard]] bool in_directive(std::size_t offset) const;
  // The code before the comment on its line, if there is none after it.
  [[nodiscard]] std::vector<std::string_view> code_trailed_by(const Comment& comment) const;

  // What is between its delimiters, if it is ACSL that can be a function's contract; otherwise empty.
  [[nodiscard]] std::string_view acsl_in(const Comment& comment) const;
  // From each "fpcert-require", "fpcert-skip" or misspelling of one in a comment, to the end of its line.
  [[nodiscard]] std::vector<Span> directions_in(const Comment& comment) const;
  // Each run of comments, with no code between them, that binds or that has an `ensures` about the result.
  [[nodiscard]] std::vector<std::vector<Comment>> annotations() const;
  // Whether it has a `requires` clause or a direction. Only such a run can change or refuse a program.
  [[nodiscard]] bool binds(const std::vector<Comment>& run) const;
  // Whether its ACSL has this word, outside a // comment.
  [[nodiscard]] bool has_word(const std::vector<Comment>& run, std::string_view word) const;
};

}  // namespace fpcert::frontend::c
