// Finds the parts of each program, and which programs call which.
#include "frontend/syntax/source.hpp"

#include <fmt/core.h>

#include <set>

#include "frontend/syntax/encoding.hpp"
#include "frontend/syntax/printer.hpp"
#include "frontend/syntax/reader.hpp"
#include "frontend/syntax/recovery.hpp"

namespace fpcert::frontend {
namespace {

void find_parts(const Syntax& syntax, Program& program) {
  std::span<const ItemId> rest = syntax.list(program.item).subspan(1);
  const Position position = syntax[program.item].position;
  if (!rest.empty() && !syntax.symbol(rest[0]).empty() && !syntax.is_property(rest[0])) {
    program.identifier = syntax.symbol(rest[0]);
    rest = rest.subspan(1);
  }
  if (rest.empty() || syntax[rest[0]].kind != ItemKind::List) {
    throw Refusal(position, "the list of arguments is missing: write (FPCore (x y) ...)");
  }
  program.arguments = rest[0];
  for (rest = rest.subspan(1); rest.size() >= 2 && syntax.is_property(rest[0]); rest = rest.subspan(2)) {
    program.properties.insert(program.properties.end(), {rest[0], rest[1]});
  }
  if (rest.empty() || syntax.is_property(rest[0])) {
    throw Refusal(position, "the program has no body, or a property has no value: end it with one expression");
  }
  if (rest.size() > 1) {
    throw Refusal(syntax[rest[1]].position,
                  fmt::format("`{}` follows the body `{}`: a program ends with one expression, after its properties",
                              excerpt(syntax, rest[1], 30), excerpt(syntax, rest[0], 30)));
  }
  program.body = rest[0];
  std::set<std::string_view> seen;
  for (std::size_t i = 0; i < program.properties.size(); i += 2) {
    const std::string_view name = syntax.symbol(program.properties[i]);
    const bool matters = name == ":pre" || name == ":precision" || name == ":round" || name == ":name";
    if (matters && !seen.insert(name).second) {
      throw Refusal(syntax[program.properties[i]].position, fmt::format("`{}` is given twice: keep one", name));
    }
  }
}

// Appends the expressions directly inside a list. False if the list is a special form, and so calls nothing itself.
bool add_subexpressions(const Syntax& syntax, ItemId item, std::vector<ItemId>& expressions) {
  static const std::set<std::string_view> kBinders{"let", "let*", "while",  "while*",
                                                   "for", "for*", "tensor", "tensor*"};
  const std::string_view head = syntax.head(item);
  const std::span<const ItemId> parts = syntax.list(item).subspan(1);
  if (head != "!" && !kBinders.contains(head)) {
    expressions.insert(expressions.end(), parts.begin(), parts.end());
    return head != "if" && head != "digits";
  }
  if (parts.empty()) return false;
  expressions.push_back(parts.back());
  if (head == "!") return false;

  std::span<const ItemId> binding_lists = parts.first(parts.size() - 1);
  if (head.starts_with("while") && !binding_lists.empty()) {
    expressions.push_back(binding_lists[0]);
    binding_lists = binding_lists.subspan(1);
  }
  for (const ItemId list : binding_lists) {
    for (const ItemId binding : syntax.list(list)) {
      const std::span<const ItemId> entries = syntax.list(binding);
      if (!entries.empty()) expressions.insert(expressions.end(), entries.begin() + 1, entries.end());
    }
  }
  return false;
}

// Appends the programs that an expression in the conditions, the state's updates or the body of `caller` calls.
void add_direct_callees(const Source& source, const Program& caller, std::vector<std::size_t>& callees) {
  if (source.identifiers.empty()) return;
  std::vector<ItemId> pending{source.property(caller, ":fpcert-initial"), source.property(caller, ":fpcert-always"),
                              source.property(caller, ":pre"), caller.body};
  if (const ItemId state = source.property(caller, ":fpcert-state"); state != kNoItem) {
    for (const ItemId update : source.syntax.list(state)) {
      if (source.syntax[update].count == 2) pending.push_back(source.syntax.list(update)[1]);
    }
  }
  while (!pending.empty()) {
    const ItemId item = pending.back();
    pending.pop_back();
    if (item == kNoItem || source.syntax.head(item).empty()) continue;
    if (!add_subexpressions(source.syntax, item, pending)) continue;
    const auto [first, last] = source.identifiers.equal_range(source.syntax.head(item));
    for (auto entry = first; entry != last; ++entry) callees.push_back(entry->second);
  }
}

}  // namespace

ItemId Source::property(const Program& program, std::string_view name) const {
  for (std::size_t i = 0; i < program.properties.size(); i += 2) {
    if (syntax.symbol(program.properties[i]) == name) return program.properties[i + 1];
  }
  return kNoItem;
}

std::vector<bool> Source::subroutines() const {
  std::vector<bool> result(programs.size());
  for (std::size_t caller = 0; caller < programs.size(); ++caller) {
    std::vector<std::size_t> called;
    add_direct_callees(*this, programs[caller], called);
    for (const std::size_t index : called) {
      const Program& callee = programs[index];
      if (index == caller || callee.fault) continue;
      result[index] = property(callee, ":pre") == kNoItem && !syntax.list(callee.arguments).empty();
    }
  }
  return result;
}

Source read_source(std::string bytes, const Limits& limits) {
  if (std::ssize(bytes) > limits.size) throw past_limit({}, "the file is too large", "size", limits.size);
  Source source;
  std::map<std::int32_t, Refusal> faults;
  std::tie(source.syntax, faults) = read_programs(decode(std::move(bytes)), limits);
  const Syntax& syntax = source.syntax;
  for (const ItemId item : syntax.top) {
    Program& program = source.programs.emplace_back();
    program.item = item;
    try {
      find_parts(syntax, program);
    } catch (const Refusal& fault) {
      program.fault = fault;
    }
    if (const auto fault = faults.find(syntax[item].position.line); fault != faults.end())
      program.fault = fault->second;
    const ItemId name = source.property(program, ":name");
    if (name != kNoItem && syntax[name].kind != ItemKind::List) {
      const std::string_view spelling = syntax.spelling(name);
      program.name = syntax[name].kind == ItemKind::String ? string_value(spelling) : std::string(spelling);
    }
    if (program.name.empty()) program.name = program.identifier;
    if (program.name.empty()) program.name = fmt::format("program-{}", source.programs.size());
    if (!program.identifier.empty()) source.identifiers.emplace(program.identifier, source.programs.size() - 1);
  }
  return source;
}

}  // namespace fpcert::frontend
