// The checker would reject each of these mistakes too, but without advice.
#include "generator/program/state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "generator/program/forms.hpp"

namespace fpcert::generator {
namespace {

using Names = std::set<std::string_view>;

// The first place in a condition where one of the names stands, or kNoItem.
ItemId mention_of(const Syntax& syntax, ItemId condition, const Names& names) {
  for (ItemId item = condition; condition != kNoItem && item < syntax[condition].after; ++item) {
    if (names.contains(syntax.symbol(item))) return item;
  }
  return kNoItem;
}

}  // namespace

bool has_state(const Source& source, const Program& program) {
  const ItemId state = source.property(program, ":fpcert-state");
  return state != kNoItem && (source.syntax[state].kind != ItemKind::List || source.syntax[state].count > 0);
}

StateForm state_of(const Source& source, const Program& program, const Assumptions& assumptions) {
  if (!has_state(source, program)) return {};
  const Syntax& syntax = source.syntax;
  const ItemId list = source.property(program, ":fpcert-state");
  StateForm form{{}, source.property(program, ":fpcert-initial"), source.property(program, ":fpcert-always")};
  const auto refuse = [&syntax](ItemId item, const std::string& why) { throw Refusal(syntax[item].position, why); };
  if (syntax.list(list).empty()) refuse(list, "write the state as :fpcert-state ([ARGUMENT NEXT-VALUE] ...)");

  Names fresh, state;
  for (const Argument& argument : arguments_of(syntax, program)) fresh.insert(argument.name);
  for (const ItemId update : syntax.list(list)) {
    const std::string_view name = syntax.head(update);
    if (syntax[update].count != 2 || fresh.erase(name) == 0) {
      refuse(update, "write each variable of the state once, as [ARGUMENT NEXT-VALUE]");
    }
    if (mention_of(syntax, form.initial, {name}) == kNoItem) {
      refuse(
          update,
          fmt::format("`{0}` has no initial value: write :fpcert-initial (== {0} 0), or give it a range there", name));
    }
    if (std::ranges::any_of(assumptions.uncertainty,
                            [name](const auto& of) { return of.first == name && of.second != 0; })) {
      refuse(update, fmt::format("`{}` is carried from call to call, so it cannot have an --uncertainty", name));
    }
    state.insert(name);
    form.updates.push_back(syntax.list(update)[1]);
  }
  if (const ItemId item = mention_of(syntax, source.property(program, ":pre"), state); item != kNoItem) {
    refuse(item, fmt::format("`{}` is state, so :pre cannot assume anything of it: use :fpcert-initial for where it "
                             "begins, and :fpcert-always for what is to be proved of it",
                             syntax.symbol(item)));
  }
  if (const ItemId item = mention_of(syntax, form.initial, fresh); item != kNoItem) {
    refuse(item, fmt::format("`{}` is new at each call, so its range belongs in :pre", syntax.symbol(item)));
  }
  return form;
}

}  // namespace fpcert::generator
