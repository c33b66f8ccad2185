#include "frontend/c/excluded.hpp"

#include <algorithm>

#include "frontend/c/floating.hpp"

namespace fpcert::frontend::c {
namespace {

// The name and the tokens of each function that is defined among some tokens.
std::vector<std::pair<std::string_view, TokenSpan>> definitions_among(TokenSpan tokens) {
  std::vector<std::pair<std::string_view, TokenSpan>> found;
  std::string_view name;  // before the last bracket that was opened outside all others
  int depth = 0;
  bool in_body = false;
  for (std::size_t i = 1, first = 0; i < tokens.size(); ++i) {
    const std::string_view token = tokens[i];
    if (depth == 0 && token == "(") name = i - 1 > first ? tokens[i - 1] : "";
    if (depth == 0 && token == "{")
      in_body = tokens[i - 1] == ")" && !name.empty() && !is_listed(name, "if for while switch");
    depth = std::max(0, depth + (is_listed(token, "( {") ? 1 : is_listed(token, ") }") ? -1 : 0));
    if (depth > 0 || !is_listed(token, "; }")) continue;
    if (std::exchange(in_body, false) && is_name(name)) found.emplace_back(name, tokens.subspan(first, i - first));
    first = i + 1;
  }
  return found;
}

}  // namespace

std::vector<std::pair<std::string, Position>> excluded_functions(const Unit& unit, Types& types) {
  const Text& text = unit.main_text();
  const auto is_floating = [&types](std::string_view word) {
    return is_name(word) && has_floating_part(types.named(std::string(word)), Use::Touches, types);
  };
  std::vector<std::pair<std::string, Position>> found;
  for (const std::string_view passage : unit.excluded_passages()) {
    std::vector<std::string_view> tokens = tokens_of(passage);
    std::erase_if(tokens, [&](std::string_view token) { return text.in_directive(offset_in(text.code, token)); });
    for (const auto& [name, definition] : definitions_among(tokens)) {
      if (std::ranges::any_of(definition, is_floating))
        found.emplace_back(name, text.position(offset_in(text.code, name)));
    }
  }
  return found;
}

}  // namespace fpcert::frontend::c
