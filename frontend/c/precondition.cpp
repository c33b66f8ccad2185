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
      const char* hint = place.type->kind == Type::Kind::Pointer ? "p[0..2] or p->*" : "v[0..2] or s.*";
      throw Unknown(path.offset, fmt::format("this is a `{}`, not a number: for many numbers at once, write as in {}",
                                             place.type->name, hint));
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

  // For `s->*` or `s.*`: a path for each field or element that holds numbers. Those that are not scalars end in `.*`.
  std::vector<Expression> parts_of(const Expression& all, Meaning& meaning) const try {
    const Place base = locate(all.operands[0], meaning);
    const Type& whole = *(all.text == "->" ? element(base, 0) : base).type;
    if (all.text == "->" ? whole.kind != Type::Kind::Struct : !whole.is_aggregate())
      throw Obstacle(fmt::format("`{}` has no `{}*`", base.type->name, all.text));
    std::vector<Expression> parts;
    add_parts(all, whole, parts);
    return parts;
  } catch (const Obstacle& obstacle) {
    throw Unknown(all.offset, obstacle.what());
  }

 private:
  static void add_parts(const Expression& all, const Type& whole, std::vector<Expression>& parts) {
    const auto add_part = [&](Expression::Kind kind, const Expression& selector, const Type& type) {
      const Expression part{kind, all.text, all.offset, {all.operands[0], selector}};
      if (type.is_aggregate()) parts.push_back({Expression::Kind::Member, ".", all.offset, {part, all.operands[1]}});
      if (type.kind == Type::Kind::Floating || type.is_integer()) parts.push_back(part);
    };
    for (std::int64_t i = 0; whole.kind == Type::Kind::Array && i < whole.cells / whole.element->cells; ++i) {
      add_part(Expression::Kind::Index, {Expression::Kind::Number, std::to_string(i), all.offset, {}}, *whole.element);
    }
    for (const Type::Field& field : whole.fields) {
      if (field.name.empty()) {
        add_parts(all, *field.type, parts);
      } else {
        add_part(Expression::Kind::Member, {Expression::Kind::Name, field.name, all.offset, {}}, *field.type);
      }
    }
  }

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
    if (declarations.globals.contains(name)) return machine_.global(*declarations.globals.at(name));
    for (const Node* candidate : declarations.reach(function_).statics) {
      if (candidate->name == name) return machine_.persistent(*candidate);
    }
    const bool has_meaning = name == "pi" || name == "PI" || environment_.types.enumerator(name) != nullptr;
    return has_meaning ? std::nullopt : machine_.foreign_global(name);
  }

  [[nodiscard]] bool is_variable(const Expression& path) const {
    return path.kind != Expression::Kind::Name || variable(path.text);
  }

  [[nodiscard]] Place element(const Place& base, const mpz_class& index) const {
    if (base.type->kind == Type::Kind::Array) {
      return {base.pointer.into(*base.type, 0, *base.type).moved(index, *base.type->element), base.type->element};
    }
    if (base.type->kind != Type::Kind::Pointer) throw Obstacle("this is not an array or a pointer");
    Types* types = machine_.memory.object(base.pointer).types;
    const Type& pointee = (types != nullptr ? *types : environment_.types).named(base.type->pointee);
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
      const std::optional<Pointer> hidden =
          is_variable(parts[0]) ? std::nullopt : machine_.foreign_static(parts[0].text, parts[1].text);
      if (hidden) return {*hidden, machine_.memory.object(*hidden).type};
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

bool stands_for_many(const Expression& path) {
  return (path.kind == Expression::Kind::Index && path.operands[1].text == "..") ||
         (path.kind == Expression::Kind::Member && path.operands[1].text == "*");
}

// The innermost part that stands for many values; null if there is none.
Expression* first_set_in(Expression& expression) {
  Expression* found = nullptr;
  for (Expression& operand : expression.operands) {
    Expression* inner = first_set_in(operand);
    if (inner != nullptr && found != nullptr) {
      throw infix::Inexpressible(inner->offset, "only one operand may stand for many values: use \\forall for pairs");
    }
    if (inner != nullptr) found = inner;
  }
  return found == nullptr && stands_for_many(expression) ? &expression : found;
}

// A comparison that has `v[0..2]` or `s->*` in it holds for each of those values.
void add_for_each(Meaning& meaning, const Scope& scope, Expression conjunct, const Limits& limits,
                  std::vector<TermId>& added) {
  Expression* set = conjunct.kind == Expression::Kind::Chain ? first_set_in(conjunct) : nullptr;
  if (set == nullptr) return meaning.add_conjuncts(conjunct, added);
  const Expression whole = *set;
  const auto add_instance = [&](const Expression& instance) {
    if (std::ssize(added) > limits.unrolling) {
      throw infix::Mistake(whole.offset,
                           past_limit({}, "this stands for too many values", "unrolling", limits.unrolling).what());
    }
    *set = instance;
    add_for_each(meaning, scope, conjunct, limits, added);
  };
  if (whole.kind == Expression::Kind::Member) {
    for (const Expression& part : scope.parts_of(whole, meaning)) add_instance(part);
    return;
  }
  const std::vector<Expression>& ends = whole.operands[1].operands;
  const mpz_class first = meaning.index(ends[0]), last = meaning.index(ends[1]);
  if (first < 0 || first > last) throw infix::Inexpressible(whole.offset, "a slice must count up, from 0 or more");
  for (mpz_class index = first; index <= last; ++index) {
    Expression element = whole;
    element.operands[1] = {Expression::Kind::Number, index.get_str(), whole.offset, {}};
    add_instance(element);
  }
}

// All of a conjunct is added, or nothing. Without a scope, it may not stand for many values.
void add(Meaning meaning, const Scope* scope, const Expression& conjunct, const Limits& limits,
         translation::Terms& terms, Precondition& precondition) {
  std::vector<TermId> added;
  if (scope != nullptr) {
    add_for_each(meaning, *scope, conjunct, limits, added);
  } else {
    meaning.add_conjuncts(conjunct, added);
  }
  for (const TermId term : added) {
    translation::narrow_integers(terms, term);
    precondition.conjuncts.push_back(term);
  }
}

std::string left_out(const Refusal& why) {
  return fmt::format("a precondition is left out, which widens the domain (line {}: {})", why.position().line,
                     why.what());
}

void add_clause(const Environment& environment, const Node& function, const Remark& clause, bool slices,
                Machine& machine, Precondition& precondition) {
  Expansion expansion;
  const auto at = [&](std::size_t offset, const std::string& message) {
    return refusal_in(environment.unit, clause, expansion.origins.empty() ? offset : expansion.origins.at(offset),
                      message);
  };
  try {
    expansion = expand_macros(environment.unit, clause.annotation.comments->offset, clause.text);
    const Expression whole = infix::parse(expansion.text);
    const Scope scope(environment, function, *clause.annotation.declaration, machine);
    const Meaning meaning(
        machine.terms, infix::Dialect::Acsl, scope, [&](std::size_t offset) { return at(offset, "").position(); },
        environment.limits);
    for (const Expression* conjunct : infix::conjuncts_of(whole)) try {
        add(meaning, slices ? &scope : nullptr, *conjunct, environment.limits, machine.terms, precondition);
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
    return infix::OptionMistake(option.flag, option.value, {std::min(offset, option.value.size()), mistake.what()});
  };
  try {
    expansion = expand_macros(environment.unit, function.begin, option.text);
    const Expression whole = infix::parse(expansion.text);
    const Position position = environment.unit.position(function.place);
    const Scope scope(environment, function, function, machine);
    const Meaning meaning(
        machine.terms, expansion.changed ? infix::Dialect::Expanded : infix::Dialect::Precondition, scope,
        [position](std::size_t) { return position; }, environment.limits);
    std::size_t place = 0;
    for (const Expression* conjunct : infix::conjuncts_of(whole)) {
      try {
        add(meaning, &scope, *conjunct, environment.limits, machine.terms, precondition);
        option.objections[place].reset();
      } catch (const Unknown& mistake) {
        option.objections.emplace(place, explained(mistake));
      }
      ++place;
    }
  } catch (const infix::Mistake& mistake) {
    throw explained(mistake);
  }
}

// What such an option says need not hold at every call, so it leaves the integers the ranges of their types.
void add_option_of_run(const Environment& environment, const Node& function, PreOption& option, Machine& machine,
                       std::vector<TermId>& conjuncts) {
  Precondition read;
  add_option(environment, function, option, machine, read);
  for (const TermId conjunct : read.conjuncts) {
    conjuncts.push_back(conjunct);
    for (const TermId input : machine.terms.inputs_of(conjunct)) {
      std::optional<translation::IntegerRange>& range = machine.terms[input].range;
      if (range) range = machine.memory.leaf(machine.memory.home_of(input)).type->range;
    }
  }
}

}  // namespace

PreOption::PreOption(const std::string& given, std::string option)
    : flag(std::move(option)), value(given), text(flag == "--fixed" ? given + " <= 0" : given) {
  const std::vector<std::string_view> tokens = tokens_of(given);
  if (tokens.size() < 2 || tokens[1] != ":") return;
  function = tokens[0];
  std::fill_n(text.begin(), offset_in(given, tokens[1]) + 1, ' ');
}

Meaning::Variables variables_of(const Environment& environment, const Node& function, const Node& declaration,
                                Machine& machine) {
  return Scope(environment, function, declaration, machine);
}

Precondition precondition_of(const Environment& environment, const Node& function, const Contract& contract,
                             std::vector<PreOption>& options, Machine& machine, bool slices) {
  Precondition precondition;
  const auto applies = [&](const PreOption& option) {
    return option.function.empty() || option.function == function.name;
  };
  for (PreOption& option : options) {
    if (option.flag == "--pre" || !applies(option)) continue;
    add_option_of_run(environment, function, option, machine,
                      option.flag == "--fixed" ? precondition.fixed : precondition.initial);
  }
  // The options come first, so that they can fix a count that the contract quantifies over.
  for (PreOption& option : options) {
    if (option.flag == "--pre" && applies(option)) add_option(environment, function, option, machine, precondition);
  }
  for (const Remark& clause : contract.preconditions)
    add_clause(environment, function, clause, slices, machine, precondition);
  for (const Remark& clause : contract.unused) {
    precondition.notes.push_back(
        left_out(refusal_in(environment.unit, clause, 0, "it is in a behavior, or its form is not supported")));
  }
  return precondition;
}

}  // namespace fpcert::frontend::c
