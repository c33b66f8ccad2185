// A floating term keeps the format that rounded it, so widening it needs no cast. A Count has a range, in which it
// cannot overflow, so its arithmetic is exact.
#include "frontend/c/arithmetic.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fpcert::frontend::c {
namespace {

using Kind = Value::Kind;
using translation::Format;
using translation::IntegerRange;

bool is_integer(const Value& value) { return value.kind == Kind::Integer || value.kind == Kind::Count; }
bool is_number(const Value& value) { return is_integer(value) || value.kind == Kind::Real; }

Value fitted(mpz_class value, const Type& type) {
  if (type.wraps) value &= type.range.high;
  if (value >= type.range.low && value <= type.range.high) return Value::of(value);
  throw Obstacle(fmt::format("{} overflows `{}`: use a wider type", value.get_str(), type.name));
}

void require_fit(const IntegerRange& range, const Type& type) {
  if (range.low >= type.range.low && range.high <= type.range.high) return;
  throw Obstacle(fmt::format("an integer from {} to {} may overflow `{}`: narrow the range of the inputs",
                             range.low.get_str(), range.high.get_str(), type.name));
}

Value integer_result(const std::string& sign, const mpz_class& a, const mpz_class& b, const Type& type) {
  if (sign == "/" || sign == "%") {
    if (b == 0) throw Obstacle("this divides an integer by zero");
    const Value quotient = fitted(a / b, type);
    return sign == "/" ? quotient : Value::of(a % b);
  }
  if (sign == "<<" || sign == ">>") {
    const std::size_t width = mpz_sizeinbase(type.range.high.get_mpz_t(), 2) + (type.wraps ? 0 : 1);
    if (a < 0 || b < 0 || b >= width) {
      throw Obstacle(fmt::format("C does not fix the value of {} {} {}", a.get_str(), sign, b.get_str()));
    }
    return sign == "<<" ? fitted(a << b.get_ui(), type) : Value::of(a >> b.get_ui());
  }
  switch (sign[0]) {
    case '+': return fitted(a + b, type);
    case '-': return fitted(a - b, type);
    case '*': return fitted(a * b, type);
    case '&': return Value::of(a & b);
    case '|': return Value::of(a | b);
    default: return Value::of(a ^ b);
  }
}

Value outcome(const std::string& sign, int order) {
  const bool holds = sign == "!=" ? order != 0
                                  : sign.find(order < 0   ? '<'
                                              : order > 0 ? '>'
                                                          : '=') != std::string::npos;
  return Value::of(holds ? 1 : 0);
}

}  // namespace

TermId Arithmetic::term_of(const Value& value) {
  if (!is_number(value)) throw Obstacle("a number is needed here");
  return value.kind == Kind::Integer ? terms_.literal(value.integer, Format::Exact, value.integer.get_str())
                                     : value.term;
}

IntegerRange Arithmetic::range_of(const Value& value) {
  return value.kind == Kind::Integer ? IntegerRange{value.integer, value.integer} : *terms_[value.term].range;
}

Value Arithmetic::convert(const Value& value, const Type& type) {
  if (type.kind == Type::Kind::Boolean) return truth(value);
  if (type.kind == Type::Kind::Floating) {
    const TermId term = term_of(value);
    return Value::real(terms_[term].format <= type.format ? term : terms_.operation("cast", type.format, {term}));
  }
  if (type.kind != Type::Kind::Integer || !is_integer(value)) {
    throw Obstacle(fmt::format("converting {} to `{}` is not supported",
                               value.kind == Kind::Real ? "a floating-point value" : "this", type.name));
  }
  if (value.kind == Kind::Integer) return fitted(value.integer, type);
  require_fit(range_of(value), type);
  return value;
}

Value Arithmetic::zero(const Type& type) {
  if (type.kind == Type::Kind::Pointer) return Value::of(Pointer{});
  return type.is_integer() || type.kind == Type::Kind::Floating ? convert(Value::of(0), type) : Value();
}

Value Arithmetic::counted(const std::string& sign, const Value& left, const Value& right, const Type& type) {
  if (sign != "+" && sign != "-" && sign != "*") {
    throw Obstacle(fmt::format("`{}` is not supported on an integer that depends on the inputs", sign));
  }
  const IntegerRange a = range_of(left), b = range_of(right);
  std::vector<mpz_class> corners;
  for (const mpz_class& x : {a.low, a.high}) {
    for (const mpz_class& y : {b.low, b.high}) {
      corners.push_back(sign == "+" ? mpz_class(x + y) : sign == "-" ? mpz_class(x - y) : mpz_class(x * y));
    }
  }
  const IntegerRange range{std::ranges::min(corners), std::ranges::max(corners)};
  require_fit(range, type);
  const TermId term = terms_.operation(sign, Format::Exact, {term_of(left), term_of(right)});
  terms_[term].range = range;
  return Value::count(term);
}

Value Arithmetic::binary(const std::string& sign, const Value& left, const Value& right, const Type& type) {
  if (type.kind == Type::Kind::Floating) {
    return Value::real(terms_.operation(sign, type.format, {term_of(left), term_of(right)}));
  }
  if (type.kind != Type::Kind::Integer || !is_integer(left) || !is_integer(right)) {
    throw Obstacle(fmt::format("`{}` is not supported on `{}`", sign, type.name));
  }
  if (left.kind == Kind::Count || right.kind == Kind::Count) return counted(sign, left, right, type);
  return integer_result(sign, left.integer, right.integer, type);
}

Value Arithmetic::negate(const Value& value, const Type& type) {
  if (type.kind != Type::Kind::Floating) return binary("-", Value::of(0), value, type);
  return Value::real(terms_.operation("-", type.format, {term_of(value)}));
}

Value Arithmetic::complement(const Value& value, const Type& type) {
  return binary("-", Value::of(type.wraps ? type.range.high : mpz_class(-1)), value, type);
}

Value Arithmetic::indicator(TermId condition) {
  return merge(condition, terms_.new_arms(), Value::of(1), Value::of(0));
}

Value Arithmetic::compare(const std::string& sign, const Value& left, const Value& right) {
  if (left.kind == Kind::Pointer && right.kind == Kind::Pointer) {
    const Cell a = left.pointer.cell, b = right.pointer.cell;
    if (a.object == b.object) return outcome(sign, a < b ? -1 : b < a ? 1 : 0);
    if ((a.object == 0 || b.object == 0) && (sign == "==" || sign == "!=")) {
      null_tests_.emplace(std::max(a.object, b.object), terms_.position);
      return outcome(sign, 1);
    }
    throw Obstacle("pointers to different objects cannot be compared");
  }
  if (left.kind == Kind::Integer && right.kind == Kind::Integer) return outcome(sign, cmp(left.integer, right.integer));
  if (is_integer(left) && is_integer(right)) {
    const IntegerRange a = range_of(left), b = range_of(right);
    if (a.high < b.low || a.low > b.high) return outcome(sign, cmp(a.low, b.low));
  }
  return indicator(terms_.operation(sign, Format::Exact, {term_of(left), term_of(right)}));
}

Value Arithmetic::truth(const Value& value) {
  if (value.kind == Kind::Count && terms_[value.term].arms != 0) {
    const std::vector<TermId>& operands = terms_[value.term].operands;
    const auto is = [this](TermId id, int number) { return terms_[id].is_literal() && terms_[id].value == number; };
    if (is(operands[1], 1) && is(operands[2], 0)) return value;
    if (is(operands[1], 0) && is(operands[2], 1))
      return indicator(terms_.operation("not", Format::Exact, {operands[0]}));
  }
  return compare("!=", value, value.kind == Kind::Pointer ? Value::of(Pointer{}) : Value::of(0));
}

TermId Arithmetic::condition(const Value& value) { return terms_[value.term].operands[0]; }

Value Arithmetic::logical(const std::string& operation, const std::vector<Value>& operands) {
  if (const Value& last = operands.back(); last.kind == Kind::Integer) {
    if (operation == "not") return Value::of(1 - last.integer);
    return (last.integer == 1) == (operation == "and") ? operands[0] : last;
  }
  std::vector<TermId> conditions;
  conditions.reserve(operands.size());
  for (const Value& operand : operands) conditions.push_back(condition(operand));
  return indicator(terms_.operation(operation, Format::Exact, conditions));
}

Value Arithmetic::merge(TermId condition, std::size_t arms, const Value& first, const Value& second) {
  if (first == second) return first;
  if (!is_number(first) || !is_number(second)) return {};
  const TermId if_true = term_of(first), if_false = term_of(second);
  const TermId term = terms_.choice(condition, arms, if_true, if_false);
  if (first.kind == Kind::Real) return Value::real(term);
  const IntegerRange a = range_of(first), b = range_of(second);
  terms_[term].range = {std::min(a.low, b.low), std::max(a.high, b.high)};
  return Value::count(term);
}

}  // namespace fpcert::frontend::c
