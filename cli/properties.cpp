#include "cli/properties.hpp"

#include <fmt/core.h>

#include <set>

#include "fpcert/checker.hpp"
#include "frontend/c/text.hpp"
#include "frontend/syntax/printer.hpp"

namespace fpcert::cli {
namespace {

using frontend::ItemId;
using frontend::kNoItem;
using frontend::Program;
using frontend::Refusal;
using frontend::Source;

void refuse_near_misses(const frontend::Syntax& syntax, std::span<const ItemId> items) {
  for (const ItemId item : items) {
    if (!checker::is_near_miss(syntax.symbol(item))) continue;
    throw Refusal(syntax[item].position, fmt::format("`{}` is nearly a property of fpcert's, and would have no effect: "
                                                     "correct its spelling, or remove it",
                                                     frontend::excerpt(syntax, item)));
  }
}

void refuse_own_idle_properties(const Source& source, const Program& program) {
  const frontend::Syntax& syntax = source.syntax;
  refuse_near_misses(syntax, program.properties);
  const ItemId state = source.property(program, ":fpcert-state");
  bool has_spec = false;
  for (std::size_t i = 0; i < program.properties.size(); i += 2) {
    const std::string_view name = syntax.symbol(program.properties[i]);
    const frontend::Position position = syntax[program.properties[i]].position;
    if (name == ":spec" && std::exchange(has_spec, true)) throw Refusal(position, "`:spec` is given twice: keep one");
    const bool lacks_state = state == kNoItem || (name == ":fpcert-always" && syntax.list(state).empty());
    if (lacks_state && (name == ":fpcert-always" || name == ":fpcert-initial")) {
      throw Refusal(
          position,
          fmt::format("nothing checks `{}` in a program without a state: add one in :fpcert-state, or remove it",
                      name));
    }
  }
}

}  // namespace

void refuse_idle_properties(const Source& source, const Program& program) {
  const frontend::Syntax& syntax = source.syntax;
  std::set<const Program*> seen{&program};
  for (std::vector<const Program*> pending{&program}; !pending.empty();) {
    const Program& next = *pending.back();
    pending.pop_back();
    if (next.fault) continue;
    refuse_own_idle_properties(source, next);
    for (ItemId item = next.item; item < syntax[next.item].after; ++item) {
      if (syntax.head(item) == "!") refuse_near_misses(syntax, syntax.list(item));
      for (auto [callee, end] = source.identifiers.equal_range(syntax.head(item)); callee != end; ++callee) {
        if (seen.insert(&source.programs[callee->second]).second) pending.push_back(&source.programs[callee->second]);
      }
    }
  }
}

bool has_remarks(const Source& source, const Program& program) {
  return source.property(program, ":fpcert-assumes") != kNoItem;
}

std::string without_remarks(const Source& source, const Program& program, bool with_requirements) {
  const std::span<const ItemId> items = source.syntax.list(program.item);
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const std::string_view name = source.syntax.symbol(items[i]);
    if (frontend::c::is_listed(name, ":fpcert-where :fpcert-assumes :fpcert-unchecked") ||
        (!with_requirements && name.starts_with(":fpcert-require"))) {
      ++i;
    } else {
      text += frontend::pretty(source.syntax, items[i]) + "\n";
    }
  }
  return text;
}

}  // namespace fpcert::cli
