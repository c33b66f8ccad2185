// The machine's expressions. Clang has made every conversion explicit, but those inside `+=` and `++`.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/machine.hpp"
#include "frontend/infix/meaning.hpp"
#include "frontend/syntax/reader.hpp"

namespace fpcert::frontend::c {
namespace {

const Node& without_brackets(const Node& node) {
  return node.kind == "ParenExpr" ? without_brackets(node.inner.at(0)) : node;
}

// Whether a term from `first` on may be invalid for a reason that C code tests for beforehand.
bool needs_guarding(const translation::Terms& terms, TermId first) {
  for (TermId id = first; id < terms.size(); ++id) {
    const translation::Term& term = terms[id];
    if (term.kind == translation::Term::Kind::Fault || term.kind == translation::Term::Kind::Loop) return true;
    if (term.is_operation("ref") || term.is_operation("fmod") || term.is_operation("remainder")) return true;
    if (term.is_operation("/") && term.format == translation::Format::Exact) return true;
  }
  return false;
}

// Whether a number of one type that is read as the other shows the bits of a float, or makes a float from bits.
bool is_other_view(const Type& from, const Type& to) {
  return from.is_number() && to.is_number() && from.format != to.format;
}

bool is_comparison(const std::string& sign) {
  return sign == "<" || sign == "<=" || sign == ">" || sign == ">=" || sign == "==" || sign == "!=";
}

}  // namespace

Value Machine::value(const Node& node) {
  Value result;
  at(node, [&] { result = compute(node); });
  return result;
}

Value Machine::compute(const Node& node) {
  const std::string& kind = node.kind;
  const Type& type = type_of(node);
  if (kind == "ParenExpr" || kind == "ConstantExpr") return value(node.inner.at(0));
  if (kind == "TooDeep" || kind.ends_with("Stmt")) throw unsupported(node);
  if (type.kind == Type::Kind::Unsupported) throw unsupported(type);
  if (kind == "ImplicitCastExpr" || kind == "CStyleCastExpr") return cast(node);
  if (kind == "BinaryOperator") return binary(node);
  if (kind == "CompoundAssignOperator") return assign(node);
  if (kind == "UnaryOperator") return unary(node);
  if (kind == "FloatingLiteral") return floating_literal(node);
  if (kind == "IntegerLiteral" || kind == "CharacterLiteral" || kind == "CXXBoolLiteralExpr") {
    return arithmetic_.convert(Value::of(mpz_class(node.detail)), type);
  }
  if (kind == "ConditionalOperator") return choose(node);
  if (kind == "CallExpr") return call(node);
  if (kind == "StmtExpr") return statement_value(node);
  if (kind == "UnaryExprOrTypeTraitExpr") return size_of(node);
  if (const mpz_class* constant = environment_.types.enumerator(node.target)) {
    return arithmetic_.convert(Value::of(*constant), type);
  }
  if (kind == "MemberExpr" || kind == "DeclRefExpr") return load(locate(node), type);
  throw unsupported(node);
}

Pointer Machine::address(const Node& node) {
  Pointer result;
  at(node, [&] { result = locate(node); });
  return result;
}

Pointer Machine::locate(const Node& node) {
  if (node.kind == "ParenExpr") return address(node.inner.at(0));
  if (node.kind == "DeclRefExpr") return variable(node);
  if (node.kind == "MemberExpr") return member(node);
  if (node.kind == "UnaryOperator" && node.detail == "*") return value(node.inner.at(0)).pointer;
  if (node.kind == "ArraySubscriptExpr") {
    const std::vector<Value> operands = values_of(node, 0);
    const std::size_t base = operands[0].kind == Value::Kind::Pointer ? 0 : 1;
    return moved(operands[base].pointer, operands[1 - base], type_of(node));
  }
  if (node.kind == "CompoundLiteralExpr") return compound_literal(node);
  if (type_of(node).kind == Type::Kind::Struct) return compute(node).pointer;
  throw unsupported(node);
}

Pointer Machine::member(const Node& node) {
  const Node& base = node.inner.at(0);
  const Type& whole = node.arrow ? pointee_of(base) : type_of(base);
  const Type::Field* field = field_of(node);
  if (field == nullptr || field->type->kind == Type::Kind::Unsupported) {
    if (whole.is_union) throw Obstacle(kReinterprets);
    throw unsupported(field == nullptr ? whole : *field->type);
  }
  return subscripted(node.arrow ? value(base).pointer : address(base), whole).into(whole, field->cell, *field->type);
}

// Null unless the node is a member of a struct or a union that is understood.
const Type::Field* Machine::field_of(const Node& node) {
  if (node.kind != "MemberExpr") return nullptr;
  const Type& whole = node.arrow ? pointee_of(node.inner.at(0)) : type_of(node.inner.at(0));
  const auto field = std::ranges::find(whole.fields, node.target, &Type::Field::id);
  return field == whole.fields.end() ? nullptr : &*field;
}

// Clang gives a bit-field the type with which it is declared.
const Type& Machine::stored_type(const Node& place) {
  const Type::Field* field = field_of(without_brackets(place));
  return field != nullptr && field->type->bit_field ? *field->type : type_of(place);
}

// For `u.bits` and `*(uint32_t *)&x`, which read a float as something else.
std::optional<Value> Machine::reinterpreted(const Node& place) {
  if (place.inner.empty()) return std::nullopt;
  const Node& base = without_brackets(place.inner[0]);
  const Type::Field* field = field_of(place);
  if (field != nullptr && field->type->kind == Type::Kind::Unsupported && !place.arrow && type_of(base).is_union) {
    address(base);
  } else if (place.kind == "UnaryOperator" && place.detail == "*" && base.detail == "BitCast" &&
             is_other_view(pointee_of(base.inner.at(0)), type_of(place))) {
    value(base.inner[0]);
  } else {
    return std::nullopt;
  }
  return unknown(type_of(place), kReinterprets);
}

// Clang gives only the rounded value. The real run needs the number as written.
Value Machine::floating_literal(const Node& node) {
  const std::string written = environment_.unit.code().substr(node.begin, node.end - node.begin);
  const std::string spelling = infix::fpcore_spelling(written.substr(0, written.find_last_not_of("fFlL") + 1));
  const std::optional<mpq_class> number = read_number(spelling, environment_.limits, terms.position);
  if (!number) throw Obstacle(fmt::format("the literal `{}` is not supported", written));
  return Value::real(terms.literal(*number, type_of(node).format, spelling));
}

Value Machine::size_of(const Node& node) {
  const Type& type = node.inner.empty() ? environment_.types.of(node.operand_type) : type_of(node.inner[0]);
  if (node.name == "sizeof" && type.bytes > 0) return Value::of(mpz_class(type.bytes));
  return unknown(type_of(node), fmt::format("`{}` of `{}` is not supported", node.name, type.name));
}

// sizeof table / sizeof table[0] needs no size, so it is known for a table of structs too.
std::optional<Value> Machine::array_length(const Node& division) {
  std::vector<const Type*> measured;
  for (const Node& operand : division.inner) {
    const Node& size = without_brackets(operand);
    if (division.detail != "/" || size.kind != "UnaryExprOrTypeTraitExpr" || size.name != "sizeof") return std::nullopt;
    measured.push_back(size.inner.empty() ? &environment_.types.of(size.operand_type) : &type_of(size.inner[0]));
  }
  const Type &array = *measured[0], &element = *measured[1];
  if (array.kind != Type::Kind::Array || element.fields.empty() || array.element->fields.empty() ||
      array.element->fields[0].id != element.fields[0].id) {
    return std::nullopt;
  }
  return Value::of(mpz_class(array.cells / element.cells));
}

Value Machine::cast(const Node& node) {
  const Node& operand = node.inner.at(0);
  const std::string& kind = node.detail;
  // Here the literal only lends its value, as in `const struct s k = (struct s){1, 2}`.
  if (kind == "LValueToRValue" && initialising_ != nullptr && without_brackets(operand).kind == "CompoundLiteralExpr") {
    const Pointer object = memory.create("", type_of(operand), Origin::Constant);
    make_constant(object, without_brackets(operand).inner.at(0));
    return load(object, type_of(operand));
  }
  if (kind == "LValueToRValue") {
    const std::optional<Value> bits = reinterpreted(without_brackets(operand));
    return bits ? *bits : load(address(operand), type_of(operand));
  }
  if (kind == "NullToPointer") return Value::of(Pointer{});
  if (kind == "ArrayToPointerDecay") {
    const Type& array = completed_type(operand);
    if (array.kind != Type::Kind::Array) throw unsupported(array);
    return Value::of(subscripted(address(operand), array).into(array, 0, array));
  }
  if (kind == "ToVoid") {
    const Node& discarded = without_brackets(operand.detail == "LValueToRValue" ? operand.inner.at(0) : operand);
    if (discarded.kind != "DeclRefExpr") value(operand);
    return {};
  }
  Value result = value(operand);
  if (kind == "NoOp") return result;
  if (kind != "BitCast") return arithmetic_.convert(result, type_of(node));
  if (result == Value::of(Pointer{})) return result;
  // Adding const to the rows of a matrix is a BitCast that changes nothing.
  const Type *from = &pointee_of(operand), *to = &pointee_of(node);
  for (; from->kind == Type::Kind::Array && to->kind == from->kind && to->cells == from->cells; to = to->element) {
    from = from->element;
  }
  if (from->kind == Type::Kind::Floating && to->kind == from->kind && to->format == from->format) return result;
  if (is_other_view(*from, *to)) throw Obstacle(kReinterprets);
  throw Obstacle(fmt::format("converting `{}` to `{}` is not supported", type_of(operand).name, type_of(node).name));
}

// The new value of a `type` that is changed by an operation in the type `working`.
Value Machine::update(const Value& old, const std::string& sign, const Value& operand, const Type& type,
                      const Type& working) {
  if (type.kind == Type::Kind::Pointer) {
    Value steps = operand;
    if (sign == "-") {
      steps = operand.kind == Value::Kind::Integer ? Value::of(-operand.integer)
                                                   : arithmetic_.exact("-", Value::of(0), operand);
    }
    return Value::of(moved(old.pointer, steps, environment_.types.named(type.pointee)));
  }
  const Value right = working.kind == Type::Kind::Floating ? arithmetic_.convert(operand, working) : operand;
  return arithmetic_.convert(arithmetic_.binary(sign, arithmetic_.convert(old, working), right, working), type);
}

Value Machine::unary(const Node& node) {
  const Node& operand = node.inner.at(0);
  const std::string& sign = node.detail;
  const Type& type = type_of(node);
  if (sign == "&") return Value::of(address(operand));
  if (sign == "*") return load(locate(node), type);
  if (sign == "+" || sign == "__extension__") return value(operand);
  if (sign == "-" || sign == "~") {
    Value result =
        sign == "-" ? arithmetic_.negate(value(operand), type) : arithmetic_.complement(value(operand), type);
    require_agreed(node, {result});
    return result;
  }
  if (sign == "!") return arithmetic_.logical("not", {arithmetic_.truth(value(operand))});
  if (sign != "++" && sign != "--") throw Obstacle(fmt::format("`{}` is not supported", sign));
  const Pointer target = address(operand);
  const Type& promoted = environment_.types.named("int");
  const bool is_wide = type.is_integer() && type.width() > promoted.width();  // an enum has no size here
  const Type& working = type.is_integer() && type.bytes < promoted.bytes && !is_wide ? promoted : type;
  const Value old = load(target, type_of(operand));
  const Value changed = update(old, sign.substr(1), Value::of(1), stored_type(operand), working);
  store(target, type, changed);
  return node.postfix ? old : changed;
}

// Clang gives no place for an operator, but it is what follows the left operand.
void Machine::point_at_operator(const Node& node) {
  const std::size_t offset = environment_.unit.code().find_first_not_of(" \n", node.inner.at(0).end);
  if (offset != std::string::npos) point_at(offset);
}

Value Machine::binary(const Node& node) {
  const std::string& sign = node.detail;
  if (sign == "=") return assign(node);
  if (sign == "&&" || sign == "||") return logical(node);
  if (sign == ",") {
    value(node.inner.at(0));
    return value(node.inner.at(1));
  }
  if (const std::optional<Value> length = array_length(node)) return *length;
  point_at_operator(node);
  const std::vector<Value> operands = values_of(node, 0);
  const Value &left = operands.at(0), &right = operands.at(1);
  const Type& type = type_of(node);
  if (type.kind == Type::Kind::Pointer) {
    return left.kind == Value::Kind::Pointer ? update(left, sign, right, type, type)
                                             : update(right, sign, left, type, type);
  }
  Value result =
      is_comparison(sign) ? arithmetic_.compare(sign, left, right) : arithmetic_.binary(sign, left, right, type);
  require_agreed(node, {left, right, result});
  return result;
}

// FPCore's `and` and `or` evaluate both operands, so they serve only if the right one is safe and changes nothing.
Value Machine::logical(const Node& node) {
  const bool conjunction = node.detail == "&&";
  Value left = arithmetic_.truth(value(node.inner.at(0)));
  if (left.kind == Value::Kind::Integer) {
    return (left.integer == 1) == conjunction ? arithmetic_.truth(value(node.inner.at(1))) : left;
  }
  const std::size_t existing = memory.size(), mark = memory.begin_trial(), first = terms.size();
  const Value right = arithmetic_.truth(value(node.inner.at(1)));
  point_at_operator(node);
  const auto is_own = [&](const auto& change) { return memory.is_temporary(change.first, existing); };
  const bool harmless = std::ranges::all_of(memory.end_trial(mark), is_own) && !needs_guarding(terms, first);
  if (harmless) return arithmetic_.logical(conjunction ? "and" : "or", {left, right});
  discard_terms(first);
  return short_circuit(node, left);
}

// As in `i < 8 && x > table[i]`: the right operand is evaluated only where C evaluates it.
Value Machine::short_circuit(const Node& node, const Value& left) {
  const bool conjunction = node.detail == "&&";
  const Pointer result = memory.create("", type_of(node), Origin::Local);
  const Action right = [&] { memory.write(result.cell, arithmetic_.truth(value(node.inner.at(1)))); };
  const Action settled = [&] { memory.write(result.cell, Value::of(conjunction ? 0 : 1)); };
  branch(left, conjunction ? right : settled, conjunction ? settled : right);
  return memory.read(result.cell);
}

Value Machine::assign(const Node& node) {
  const Node& left = node.inner.at(0);
  const Type& type = stored_type(left);
  const bool compound = node.detail != "=";
  point_at_operator(node);
  Pointer target;
  Value old, result;
  std::size_t first_access = 0;
  unordered(2, [&](std::size_t i) {
    if (i == 0) target = address(left);
    if (i == 0 && compound) old = load(target, type);
    if (i == 0) first_access = accesses_.size();
    if (i == 1) result = value(node.inner.at(1));
  });
  for (std::size_t i = first_access; i < accesses_.size(); ++i) {
    const bool same =
        target.is_fixed() ? accesses_[i].cell == target.cell : accesses_[i].cell.object == target.cell.object;
    if (accesses_[i].writes && same && accesses_[i].calls == frames_.size()) {
      throw Obstacle(fmt::format("this changes `{}` twice: split the statement", memory.leaf(target.cell).path));
    }
  }
  if (compound) {
    const Value operand = result;
    result = update(old, node.detail.substr(0, node.detail.size() - 1), operand, type,
                    environment_.types.of(node.operand_type));
    require_agreed(node, {old, operand, result});
  }
  if (type.bit_field) result = arithmetic_.convert(result, type);
  store(target, type, result);
  return result;
}

Value Machine::choose(const Node& node) {
  const Type& type = type_of(node);
  const Value truth = arithmetic_.truth(value(node.inner.at(0)));
  point_at_operator(node);
  const Pointer result = memory.create("", type, Origin::Local);
  const auto side = [&](std::size_t i) { return [&, i] { store(result, type, value(node.inner.at(i))); }; };
  branch(truth, side(1), side(2));
  if (type.kind == Type::Kind::Void) return {};
  Value chosen = load(result, type);
  require_agreed(node, {chosen});
  return chosen;
}

}  // namespace fpcert::frontend::c
