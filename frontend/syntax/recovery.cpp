// After a fault, brackets no longer tell where a program ends. So the text is cut before each line that begins with
// "(FPCore", and each piece is read by itself.
#include "frontend/syntax/recovery.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "frontend/syntax/printer.hpp"
#include "frontend/syntax/reader.hpp"

namespace fpcert::frontend {
namespace {

constexpr std::string_view kOpening = "(FPCore";

Syntax only_programs(std::string text, const Limits& limits) {
  Syntax syntax = read_syntax(std::move(text), limits);
  for (const ItemId item : syntax.top) {
    if (syntax.head(item) == "FPCore") continue;
    throw Refusal(syntax[item].position,
                  fmt::format("`{}` is not a program: write (FPCore (ARGUMENT...) PROPERTY... BODY), or begin a "
                              "comment with `;`",
                              excerpt(syntax, item, 30)));
  }
  return syntax;
}

// The word or the string that comes next, if there is one and it can be read.
std::optional<std::string> atom_in(std::string_view text, ItemKind kind, const Limits& limits) try {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
  text = text.substr(0, text.find('\n'));
  const std::size_t end = text.starts_with('"') ? text.find('"', 1) + 1 : text.find_first_of(" \t([");
  const Syntax syntax = read_syntax(std::string(text.substr(0, end)), limits);
  const bool found = syntax.top.size() == 1 && syntax[0].kind == kind && !syntax.is_property(0);
  return found ? std::optional(std::string(syntax.spelling(0))) : std::nullopt;
} catch (const Refusal&) {
  return std::nullopt;
}

// It keeps the identifier, so that a caller is refused too.
std::string stand_in(std::string_view piece, const Limits& limits) {
  const std::size_t opening = piece.find(kOpening), key = piece.find(":name");
  const auto after = [&](std::size_t at, std::size_t length, ItemKind kind) {
    return at == std::string_view::npos ? std::nullopt : atom_in(piece.substr(at + length), kind, limits);
  };
  const std::optional<std::string> name = after(key, 5, ItemKind::String);
  return fmt::format("(FPCore {} () {} 0)", after(opening, kOpening.size(), ItemKind::Symbol).value_or(""),
                     name ? ":name " + *name : "");
}

std::pair<Syntax, std::map<std::int32_t, Refusal>> by_pieces(std::string_view text, const Limits& limits) {
  std::map<std::int32_t, Refusal> faults;
  std::string mended;
  const std::string boundary = "\n" + std::string(kOpening);
  for (std::int32_t line = 1; !text.empty();) {
    const std::string_view piece = text.substr(0, std::min(text.find(boundary), text.size() - 1) + 1);
    const auto lines = static_cast<std::int32_t>(std::ranges::count(piece, '\n'));
    try {
      mended += only_programs(std::string(piece), limits).text;
    } catch (const Refusal& fault) {
      faults.emplace(line, Refusal({fault.position().line + line - 1, fault.position().column}, fault.what()));
      mended += stand_in(piece, limits) + std::string(static_cast<std::size_t>(lines), '\n');
    }
    line += lines;
    text.remove_prefix(piece.size());
  }
  return {only_programs(std::move(mended), limits), std::move(faults)};
}

}  // namespace

std::pair<Syntax, std::map<std::int32_t, Refusal>> read_programs(const std::string& text, const Limits& limits) {
  try {
    return {only_programs(text, limits), {}};
  } catch (const Refusal&) {
    if (std::ssize(text) > limits.size) throw;
    auto found = by_pieces(text, limits);
    if (found.first.top.size() == found.second.size()) throw;
    return found;
  }
}

}  // namespace fpcert::frontend
