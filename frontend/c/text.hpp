// C as plain text: its tokens, its comments and its lines.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/refusal.hpp"

namespace fpcert::frontend::c {

// Names, numbers, strings and single other characters, as parts of `code`, which has no comments.
std::vector<std::string_view> tokens_of(std::string_view code);

inline std::size_t offset_in(std::string_view whole, std::string_view part) {
  return static_cast<std::size_t>(part.data() - whole.data());
}

struct Comment {
  std::size_t begin, end;  // of what is between its delimiters
};

// A file as its author wrote it.
struct Text {
  explicit Text(std::string decoded);

  std::string original;
  std::string code;  // the same, with spaces in place of the comments
  std::vector<Comment> comments;
  std::vector<std::size_t> line_starts;

  [[nodiscard]] Position position(std::size_t offset) const;
  // A part of `code`; empty if there is no such line.
  [[nodiscard]] std::string_view line(std::int32_t number) const;
  // The comments between the previous declaration or directive and the function whose name is at or near `place`.
  [[nodiscard]] std::vector<Comment> comments_before(std::string_view name, Position place) const;
};

}  // namespace fpcert::frontend::c
