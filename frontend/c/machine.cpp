// The machine's variables and branches, and its limits.
#include "frontend/c/machine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace fpcert::frontend::c {
namespace {

constexpr std::int64_t kWorkPerStep = 20;

// A parameter `double x[4]` has the type of a pointer, so its length is read from the code. 0 if it has none.
std::int64_t declared_length(const std::string& code, const Node& parameter) {
  if (parameter.name.empty() || parameter.end <= parameter.place) return 0;
  const std::vector<std::string_view> tokens =
      tokens_of(std::string_view(code).substr(parameter.place, parameter.end - parameter.place));
  if (tokens.size() < 4 || tokens[1] != "[") return 0;
  std::string size;
  for (std::size_t i = 2; i < tokens.size() && tokens[i] != "]"; ++i) {
    if (tokens[i] != "(" && tokens[i] != ")" && tokens[i] != "const" && tokens[i] != "restrict") size += tokens[i];
  }
  mpz_class length;
  const bool plain = length.set_str(size.substr(0, size.find_last_not_of("uUlL") + 1), 0) == 0;
  return plain && length > 0 && length <= kMaxCells ? length.get_si() : 0;
}

// As in `for (;;)` and `while (1)`.
bool has_no_test(const Node& loop) {
  const Node* test = parts_of(loop).test;
  while (test != nullptr && (test->kind == "ParenExpr" || test->kind.ends_with("CastExpr"))) test = &test->inner.at(0);
  return test == nullptr || test->kind.ends_with("Literal") || test->kind == "CXXBoolLiteralExpr";
}

}  // namespace

Obstacle unsupported(const Node& node) {
  static const std::map<std::string, std::string> kMessages{
      {"GotoStmt", "`goto` is not supported: use `if`, `break` or `return`"},
      {"LabelStmt", "labels are not supported: use `if`, `break` or `return`"},
      {"GCCAsmStmt", "assembly is not supported"},
      {"StringLiteral", "strings are not supported"},
      {"BinaryConditionalOperator", "`?:` without its middle operand is not supported"},
      {"TooDeep", "this is nested too deeply: split it into several statements"}};
  const auto found = kMessages.find(node.kind);
  return Obstacle(found != kMessages.end() ? found->second
                                           : fmt::format("this is not supported (Clang calls it {})", node.kind));
}

Obstacle unsupported(const Type& type) {
  return Obstacle(type.objection.empty() ? fmt::format("the type `{}` is not supported", type.name) : type.objection);
}

Machine::Machine(const Environment& environment, const Node& function, const Attempt& attempt)
    : memory(terms, environment.types),
      environment_(environment),
      attempt_(attempt),
      linker_(attempt.linker),
      linked_{&environment.module},
      function_(function),
      arithmetic_(terms, attempt.distrusted) {
  terms.position = environment.unit.position(function.place);
  for (const Node* parameter : function.parameters()) {
    const Position position = environment.unit.position(parameter->place);
    parameters_.push_back(memory.create(parameter->name, type_of(*parameter), Origin::Parameter, position));
    memory.object(parameters_.back()).length = declared_length(environment.unit.code(), *parameter);
    // So that the inputs are in the order of the parameters.
    memory.read(parameters_.back().cell);
  }
}

// Code in a header has the position of the last thing in the main file, which is the call that led there.
void Machine::point_at(std::size_t offset) {
  offset_ = offset;
  if (is_at_home(offset)) terms.position = environment_.unit.position(offset);
}

std::string Machine::placed(const std::string& words) const {
  if (is_at_home(offset_)) return words;
  const Position inside = environment_.unit.position_in_file(offset_);
  return fmt::format("in {}:{}:{}: {}", environment_.unit.file_at(offset_), inside.line, inside.column, words);
}

Value Machine::unknown(const Type& type, const std::string& words) {
  if (!type.is_number()) throw Obstacle(words);
  return arithmetic_.unknown(type, placed(words));
}

void Machine::spend(std::int64_t steps) {
  if ((work_ += steps) <= environment_.limits.work / kWorkPerStep) return;
  throw past_limit(terms.position, "the function takes too long to translate", "work", environment_.limits.work);
}

void Machine::count_unrolling() {
  if (++unrolled_ <= environment_.limits.unrolling) return;
  throw past_limit(terms.position, "there are too many iterations and calls", "unrolling",
                   environment_.limits.unrolling);
}

void Machine::discard_terms(TermId first) {
  terms.stop_sharing(first);
  arithmetic_.forget_drops(first);
}

void Machine::at(const Node& node, const Action& action) {
  const std::size_t outer_offset = offset_;
  const Position outer_position = terms.position;
  point_at(node.place);
  spend(1);
  try {
    if (++depth_ > kMaxDepth) throw Obstacle("expressions, branches and calls are nested too deeply here");
    action();
  } catch (const Obstacle& obstacle) {
    throw Refusal(terms.position, placed(obstacle.what()));
  }
  --depth_;
  offset_ = outer_offset;
  terms.position = outer_position;
}

Pointer Machine::persistent(const Node& declaration) {
  if (const auto found = persistent_.find(&declaration); found != persistent_.end()) return found->second;
  const Type& type = type_of(declaration);
  const Declarations& declarations = environment_.declarations;
  const bool steady =
      takes_steady_ && !type.is_const && !type.is_volatile && declarations.steady.contains(&declaration);
  if (steady) steady_.insert(declaration.name);
  const bool constant =
      (type.is_const || steady) && declaration.initialised && !declarations.weak.contains(declaration.name);
  Pointer pointer = create_persistent(declaration, constant ? Origin::Constant : Origin::Outside);
  persistent_[&declaration] = pointer;
  memory.object(pointer).initialised = declaration.initialised;
  if (!constant) return pointer;
  const Node* outer = std::exchange(initialising_, &declaration);
  at(declaration, [&] { make_constant(pointer, declaration.inner.at(0)); });
  initialising_ = outer;
  return pointer;
}

// The initialiser belongs to no branch, wherever the first use is.
void Machine::make_constant(const Pointer& object, const Node& initialiser) {
  const std::size_t branch = std::exchange(terms.branch, 0);
  const Type& type = *memory.object(object).type;
  const Pointer copy = memory.create(memory.object(object).name, type, Origin::Local);
  initialise(copy, type, &initialiser);
  memory.object(object).initial = memory.object(copy).written;
  terms.branch = branch;
}

// Outside a function it lasts as long as the program, so unless it is const, an earlier call may have changed it.
// It is then called after the constant that leads to it.
Pointer Machine::compound_literal(const Node& node) {
  const Type& type = type_of(node);
  if (initialising_ == nullptr) {
    Pointer object = memory.create("", type, Origin::Local);
    initialise(object, type, &node.inner.at(0));
    return object;
  }
  Pointer object = type.is_const ? memory.create("", type, Origin::Constant)
                                 : memory.create(initialising_->name, type, Origin::Outside, terms.position);
  memory.object(object).initialised = true;
  memory.object(object).types = &environment_.types;
  if (type.is_const) make_constant(object, node.inner.at(0));
  return object;
}

void Machine::require_no_hazard(const std::string& name) const {
  const std::map<std::string, std::string>& hazards = environment_.declarations.hazards;
  if (const auto found = hazards.find(name); found != hazards.end()) throw Obstacle(found->second);
}

void Machine::require_callable(const std::string& name) const {
  require_no_hazard(name);
  if (environment_.declarations.weak.contains(name)) {
    throw Obstacle(fmt::format("`{}` is weak, so the linker may replace it", name));
  }
}

Pointer Machine::variable(const Node& reference) {
  const Declarations& declarations = environment_.declarations;
  if (!frames_.empty() && frames_.back().variables.contains(reference.target)) {
    return frames_.back().variables[reference.target];
  }
  if (declarations.statics.contains(reference.target)) return persistent(*declarations.statics.at(reference.target));
  require_no_hazard(reference.name);
  if (declarations.globals.contains(reference.name)) return global(*declarations.globals.at(reference.name));
  throw Obstacle(
      fmt::format("`{}` is not a variable of this function or of the file; pointers to functions are not "
                  "supported",
                  reference.name));
}

void Machine::declare(const Node& declaration, bool jumped_over) {
  if (declaration.kind != "VarDecl" || declaration.detail == "static" || declaration.detail == "extern") return;
  const Type& type = type_of(declaration);
  if (type.kind == Type::Kind::Unsupported) throw unsupported(type);
  if (declaration.has_attribute("CleanupAttr")) throw Obstacle("`cleanup` is not supported");
  const Pointer pointer = memory.create(declaration.name, type, Origin::Local);
  frames_.back().variables[declaration.id] = pointer;
  if (declaration.initialised && !jumped_over) initialise(pointer, type, &declaration.inner.at(0));
}

// Without an initialiser it is zero.
void Machine::initialise(const Pointer& target, const Type& type, const Node* initialiser) {
  if (initialiser != nullptr && initialiser->kind == "ImplicitValueInitExpr") initialiser = nullptr;
  if (initialiser != nullptr && initialiser->kind != "InitListExpr") {
    const Value first = value(*initialiser);
    const bool newer = terms.newer;  // version 1 let a bit-field be initialised
    store(target, type, type.bit_field ? arithmetic_.convert(first, type) : first);
    terms.newer = newer;
    return;
  }
  const auto part = [initialiser](std::size_t i) {
    return initialiser != nullptr && i < initialiser->inner.size() ? &initialiser->inner[i] : nullptr;
  };
  if (type.kind == Type::Kind::Array) {
    unordered(static_cast<std::size_t>(type.cells / type.element->cells), [&](std::size_t i) {
      initialise(target.into(type, static_cast<std::int64_t>(i) * type.element->cells, *type.element), *type.element,
                 part(i));
    });
  } else if (type.is_union) {
    initialise_union(target, type, initialiser);
  } else if (type.kind == Type::Kind::Struct) {
    unordered(type.fields.size(), [&](std::size_t i) {
      initialise(target.into(type, type.fields[i].cell, *type.fields[i].type), *type.fields[i].type, part(i));
    });
  } else if (part(0) != nullptr) {
    initialise(target, type, part(0));
  } else {
    spend(1);
    memory.write(target.cell, arithmetic_.zero(type));
  }
}

// One member gets a value: the first, unless the list names another. C gives the cells beyond it none.
void Machine::initialise_union(const Pointer& target, const Type& type, const Node* list) {
  const auto named = std::ranges::find(type.fields, list != nullptr ? list->target : "", &Type::Field::id);
  const Type& member = *(named != type.fields.end() ? *named : type.fields[0]).type;
  for (std::int64_t i = member.row_of ? member.cells : 0; i < type.cells; ++i) {
    const Cell cell{target.cell.object, target.cell.index + i};
    spend(1);
    const bool newer = terms.newer;  // version 1 let a struct with such a member be initialised
    memory.write(
        cell, unknown(*memory.leaf(cell).type, member.row_of ? "this part of the union has no value" : kReinterprets));
    terms.newer = newer;
  }
  const Node* part = list != nullptr && !list->inner.empty() ? list->inner.data() : nullptr;
  initialise(member.row_of ? target.into(type, 0, member) : memory.create("", member, Origin::Local), member, part);
}

// A pointer that outlives the variable then finds no value in it.
void Machine::forget(const Pointer& variable) {
  for (const auto& entry : memory.object(variable).written) memory.write({variable.cell.object, entry.first}, {});
}

void Machine::note(Cell cell, bool writes) {
  spend(1);
  if (watchers_ > 0) accesses_.push_back({cell, writes, frames_.size()});
}

Value Machine::load(const Pointer& source, const Type& type) {
  if (type.kind == Type::Kind::Unsupported) throw unsupported(type);
  source.require(type);
  const Object& object = memory.object(source);
  const auto read = [&](Cell cell) {
    const bool shared = object.origin == Origin::Outside || object.origin == Origin::Constant;
    if (shared && (type.is_volatile || memory.leaf(cell).type->is_volatile)) {
      const Leaf leaf = memory.leaf(cell);
      return unknown(*leaf.type, fmt::format("`{}` is volatile, so each read may differ: pass its value as a parameter",
                                             leaf.path));
    }
    note(cell, false);
    Value held = memory.read(cell);
    const bool is_input = object.origin != Origin::Constant && !object.written.contains(cell.index);
    if (is_input && held.is_integer()) integers_read_.insert(cell);
    return held;
  };
  const Pointer start = subscripted(source, type);
  const auto part = [&](std::int64_t offset) {
    Pointer place = start;
    place.cell.index += offset;
    return place.is_fixed() ? read(place.cell) : look_up(place, read);
  };
  if (type.is_aggregate()) {
    const Pointer copy = memory.create("", type, Origin::Local);
    for (std::int64_t i = 0; i < type.cells; ++i) memory.write({copy.cell.object, i}, part(i));
    return {Value::Kind::Struct, 0, 0, copy};
  }
  Value found = part(0);
  if (found.kind != Value::Kind::None) return found;
  const bool named = !object.name.empty() && source.is_fixed();
  const std::string what = named ? "`" + memory.leaf(source.cell).path + "`" : "this";
  return unknown(type, type.kind == Type::Kind::Pointer
                           ? fmt::format("it is not known where {} points: it must be the same on every path", what)
                           : fmt::format("{} may have no value here: give it one on every path", what));
}

void Machine::store(const Pointer& target, const Type& type, const Value& value) {
  target.require(type);
  if (memory.object(target).origin == Origin::Constant) throw Obstacle("this writes to a constant");
  if (type.is_aggregate() != (value.kind == Value::Kind::Struct)) throw Obstacle("this cannot be stored");
  if (!target.is_fixed()) return write_anywhere(target, type, value);
  for (std::int64_t i = 0; i < type.cells; ++i) {
    const Cell cell{target.cell.object, target.cell.index + i};
    note(cell, true);
    memory.write(cell,
                 type.is_aggregate() ? memory.read({value.pointer.cell.object, value.pointer.cell.index + i}) : value);
  }
}

void Machine::unordered(std::size_t count, const std::function<void(std::size_t)>& evaluate) {
  if (watchers_++ == 0) accesses_.clear();
  const std::size_t existing = memory.size(), first = accesses_.size();
  std::vector<std::size_t> ends;
  for (std::size_t i = 0; i < count; ++i) {
    evaluate(i);
    ends.push_back(accesses_.size());
  }
  --watchers_;
  spend(static_cast<std::int64_t>(accesses_.size() - first) / kWorkPerStep);
  const auto operand = [&ends](std::size_t access) { return std::ranges::upper_bound(ends, access); };
  std::map<Cell, std::size_t> writes;
  for (std::size_t i = first; i < accesses_.size(); ++i) {
    const Cell cell = accesses_[i].cell;
    if (accesses_[i].writes && !memory.is_temporary(cell, existing)) writes.emplace(cell, i);
  }
  for (std::size_t i = first; i < accesses_.size() && !writes.empty(); ++i) {
    const auto write = writes.find(accesses_[i].cell);
    if (write == writes.end() || operand(write->second) == operand(i)) continue;
    throw Obstacle(
        fmt::format("one operand changes `{}` and another uses it, in an order that C leaves open: split "
                    "the statement",
                    memory.leaf(write->first).path));
  }
}

std::vector<Value> Machine::values_of(const Node& node, std::size_t first) {
  std::vector<Value> values;
  unordered(node.inner.size() - first, [&](std::size_t i) { values.push_back(value(node.inner[first + i])); });
  return values;
}

// If the condition depends on the inputs, both sides are run from the same state, and what they wrote is merged.
void Machine::branch(const Value& truth, const Action& first, const Action& second) {
  if (truth.kind == Value::Kind::Integer) return truth.integer == 1 ? first() : second();
  const std::size_t outer = terms.branch, arms = terms.new_arms();
  const auto attempt = [&](std::size_t arm, const Action& action) {
    const std::map<std::string, Pointer> variables = frames_.empty() ? Frame().variables : frames_.back().variables;
    spend(std::ssize(variables));
    const std::size_t mark = memory.begin_trial();
    terms.branch = arm;
    action();
    if (!frames_.empty()) frames_.back().variables = variables;
    return memory.end_trial(mark);
  };
  std::map<Cell, Value> if_true = attempt(arms, first), if_false = attempt(arms + 1, second);
  terms.branch = outer;
  for (const auto& entry : if_false) {
    if (!if_true.contains(entry.first)) if_true[entry.first] = memory.read(entry.first);
  }
  spend(std::ssize(if_true));
  for (const auto& [cell, value] : if_true) {
    const Value other = if_false.contains(cell) ? if_false[cell] : memory.read(cell);
    const Value merged = arithmetic_.merge(arithmetic_.condition(truth), arms, value, other);
    if (merged.kind != Value::Kind::None || memory.read(cell).kind != Value::Kind::None) memory.write(cell, merged);
  }
}

std::optional<Pointer> Machine::run() try {
  takes_steady_ = attempt_.steady;
  memory.note_described();
  // The function's type is spelt "RESULT (PARAMETERS)".
  const std::string& spelling = function_.type.plain.empty() ? function_.type.written : function_.type.plain;
  const Type& type = environment_.types.named(spelling.substr(0, spelling.find('(')));
  const Pointer result = memory.create("", type, Origin::Local);
  at(function_, [&] {
    require_callable(function_.name);
    if (environment_.declarations.is_overloaded(function_.name))
      throw Obstacle("an overloaded function cannot be a program");
    if (type.kind == Type::Kind::Unsupported) throw Obstacle("the type of the result is not supported");
    enter(function_, parameters_, result);
    require_apart();
  });
  return type.kind == Type::Kind::Void ? std::nullopt : std::optional(result);
} catch (const Refusal&) {
  const bool suspect = forked_ != nullptr && !attempt_.rolled.contains(forked_);
  if (suspect && (has_no_test(*forked_) || depth_ > kMaxDepth)) throw Unending(forked_);
  throw;
}

}  // namespace fpcert::frontend::c
