// Gives the names in a precondition their values in the machine's memory. Leaving a conjunct out only widens the
// domain.
#include "frontend/c/precondition.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/infix/formula.hpp"
#include "frontend/infix/meaning.hpp"
#include "frontend/translation/ranges.hpp"

namespace fpcert::frontend::c {
namespace {

using infix::Expression;
using infix::Meaning;
using infix::Unknown;

// The variables that a function can name, its parameters being called what `declaration` calls them.
class Scope {
 public:
  Scope(const Environment& environment, const Node& function, const Node& declaration, Machine& machine)
      : environment_(environment), function_(function), declaration_(declaration), machine_(machine) {}

  TermId operator()(const Expression& path, Meaning& meaning) const try {
    if (const mpz_class* constant = is_variable(path) ? nullptr : environment_.types.enumerator(path.text)) {
      return integer(*constant);
    }
    const Place place = locate(path, meaning);
    if (place.type->kind != Type::Kind::Floating && !place.type->is_integer()) {
      throw Unknown(path.offset, fmt::format("this is a `{}`, not a number", place.type->name));
    }
    const Value value = read(place);
    if (value.kind == Value::Kind::Integer) return integer(value.integer);
    if (machine_.terms[value.term].is_input()) return value.term;
    // A const variable stands for the value that it holds, which is rounded.
    const std::optional<mpq_class> constant = machine_.terms.constant(value.term);
    if (!constant) throw infix::Inexpressible(path.offset, "the value of this constant is not known");
    return machine_.terms.literal(*constant, translation::Format::Exact);
  } catch (const Obstacle& obstacle) {
    throw Unknown(path.offset, obstacle.what());
  }

 private:
  struct Place {
    Pointer pointer;
    const Type* type;
  };

  [[nodiscard]] TermId integer(const mpz_class& value) const {
    const TermId term = machine_.terms.literal(value, translation::Format::Exact);
    machine_.terms[term].range = {value, value};
    return term;
  }

  [[nodiscard]] Value read(const Place& place) const {
    place.pointer.require(*place.type);
    Value value = machine_.memory.read(place.pointer.cell);
    if (value.kind == Value::Kind::None) throw Obstacle("the value of this is not known");
    return value;
  }

  [[nodiscard]] std::optional<Pointer> variable(const std::string& name) const {
    const std::vector<const Node*> parameters = declaration_.parameters();
    for (std::size_t i = 0; i < std::min(parameters.size(), machine_.parameters().size()); ++i) {
      if (parameters[i]->name == name) return machine_.parameters()[i];
    }
    const Declarations& declarations = environment_.declarations;
    if (declarations.globals.contains(name)) return machine_.persistent(*declarations.globals.at(name));
    for (const Node* candidate : declarations.reach(function_).statics) {
      if (candidate->name == name) return machine_.persistent(*candidate);
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_variable(const Expression& path) const {
    return path.kind != Expression::Kind::Name || variable(path.text);
  }

  [[nodiscard]] Place element(const Place& base, const mpz_class& index) const {
    if (base.type->kind == Type::Kind::Array) {
      return {base.pointer.into(*base.type, 0, *base.type).moved(index, *base.type->element), base.type->element};
    }
    if (base.type->kind != Type::Kind::Pointer) throw Obstacle("this is not an array or a pointer");
    const Type& pointee = environment_.types.named(base.type->pointee);
    return {read(base).pointer.moved(index, pointee), &pointee};
  }

  static std::optional<Place> field(const Place& whole, const std::string& name) {
    for (const Type::Field& field : whole.type->fields) {
      const Place part{whole.pointer.into(*whole.type, field.cell, *field.type), field.type};
      if (field.name == name) return part;
      if (auto inner = field.name.empty() ? Scope::field(part, name) : std::nullopt) return inner;
    }
    return std::nullopt;
  }

  Place locate(const Expression& path, Meaning& meaning) const {
    const std::vector<Expression>& parts = path.operands;
    if (path.kind == Expression::Kind::Name) {
      if (const std::optional<Pointer> found = variable(path.text))
        return {*found, machine_.memory.object(*found).type};
      throw Unknown(path.offset, fmt::format("`{}` has no parameter or variable `{}`", function_.name, path.text));
    }
    if (path.kind == Expression::Kind::Index) return element(locate(parts[0], meaning), meaning.index(parts[1]));
    if (path.kind == Expression::Kind::Member) {
      const Place base = locate(parts[0], meaning);
      if (const std::optional<Place> found = field(path.text == "->" ? element(base, 0) : base, parts[1].text))
        return *found;
      throw Unknown(parts[1].offset, fmt::format("`{}` has no `{}{}`", base.type->name, path.text, parts[1].text));
    }
    if (path.kind != Expression::Kind::Prefix || path.text != "*")
      throw infix::Inexpressible(path.offset, "this is not a variable");
    if (parts[0].kind != Expression::Kind::Binary || parts[0].text != "+") return element(locate(parts[0], meaning), 0);
    return element(locate(parts[0].operands[0], meaning), meaning.index(parts[0].operands[1]));
  }

  const Environment& environment_;
  const Node &function_, &declaration_;
  Machine& machine_;
};

// All of a conjunct is added, or nothing.
void add(Meaning meaning, const Expression& conjunct, translation::Terms& terms, Precondition& precondition) {
  std::vector<TermId> added;
  meaning.add_conjuncts(conjunct, added);
  for (const TermId term : added) {
    translation::narrow_integers(terms, term);
    precondition.conjuncts.push_back(term);
  }
}

std::string left_out(const Refusal& why) {
  return fmt::format("a precondition is left out, which widens the domain (line {}: {})", why.position().line,
                     why.what());
}

void add_clause(const Environment& environment, const Node& function, const Remark& clause, Machine& machine,
                Precondition& precondition) {
  Expansion expansion;
  const auto at = [&](std::size_t offset, const std::string& message) {
    return refusal_in(environment.unit, clause, expansion.origins.empty() ? offset : expansion.origins.at(offset),
                      message);
  };
  try {
    expansion = expand_macros(environment.unit, clause.annotation.comments->offset, clause.text);
    const Expression whole = infix::parse(expansion.text);
    const Meaning meaning(
        machine.terms, infix::Dialect::Acsl, Scope(environment, function, *clause.annotation.declaration, machine),
        [&](std::size_t offset) { return at(offset, "").position(); }, environment.limits);
    for (const Expression* conjunct : infix::conjuncts_of(whole)) try {
        add(meaning, *conjunct, machine.terms, precondition);
      } catch (const infix::Inexpressible& mistake) {
        precondition.notes.push_back(left_out(at(mistake.offset(), mistake.what())));
      }
  } catch (const infix::Mistake& mistake) {
    throw at(mistake.offset(), mistake.what());
  }
}

void add_option(const Environment& environment, const Node& function, PreOption& option, Machine& machine,
                Precondition& precondition) {
  Expansion expansion;
  const auto explained = [&](const infix::Mistake& mistake) {
    const std::size_t offset = expansion.origins.empty() ? mistake.offset() : expansion.origins.at(mistake.offset());
    return infix::OptionMistake("--pre", option.value, {offset, mistake.what()});
  };
  try {
    expansion = expand_macros(environment.unit, function.begin, option.text);
    const Expression whole = infix::parse(expansion.text);
    const Position position = environment.unit.position(function.place);
    const Meaning meaning(
        machine.terms, expansion.changed ? infix::Dialect::Expanded : infix::Dialect::Precondition,
        Scope(environment, function, function, machine), [position](std::size_t) { return position; },
        environment.limits);
    std::size_t place = 0;
    for (const Expression* conjunct : infix::conjuncts_of(whole)) {
      try {
        add(meaning, *conjunct, machine.terms, precondition);
        option.objections[place] = "";
      } catch (const Unknown& mistake) {
        option.objections.emplace(place, explained(mistake).what());
      }
      ++place;
    }
  } catch (const infix::Mistake& mistake) {
    throw explained(mistake);
  }
}

}  // namespace

PreOption::PreOption(const std::string& given) : value(given), text(given) {
  const std::vector<std::string_view> tokens = tokens_of(given);
  if (tokens.size() < 2 || tokens[1] != ":") return;
  function = tokens[0];
  std::fill_n(text.begin(), offset_in(given, tokens[1]) + 1, ' ');
}

Precondition precondition_of(const Environment& environment, const Node& function, const Contract& contract,
                             std::vector<PreOption>& options, Machine& machine) {
  Precondition precondition;
  // The options come first, so that they can fix a count that the contract quantifies over.
  for (PreOption& option : options) {
    if (option.function.empty() || option.function == function.name) {
      add_option(environment, function, option, machine, precondition);
    }
  }
  for (const Remark& clause : contract.preconditions) add_clause(environment, function, clause, machine, precondition);
  for (const Remark& clause : contract.unused) {
    precondition.notes.push_back(
        left_out(refusal_in(environment.unit, clause, 0, "it is in a behavior, or its form is not supported")));
  }
  return precondition;
}

}  // namespace fpcert::frontend::c
