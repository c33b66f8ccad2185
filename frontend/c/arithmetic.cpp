// A floating term keeps the format that rounded it, so widening it needs no cast. Arithmetic on a Count is exact.
// It has a range, and where that leaves its type, an unsigned one wraps and a signed one is guarded.
#include "frontend/c/arithmetic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace fpcert::frontend::c {
namespace {

using Kind = Value::Kind;
using translation::Format;
using translation::IntegerRange;

Value fitted(mpz_class value, const Type& type) {
  if (type.wraps) value &= type.range.high;
  if (value >= type.range.low && value <= type.range.high) return Value::of(value);
  throw Obstacle(fmt::format("{} overflows `{}`: use a wider type", value.get_str(), type.name));
}

bool lies_in(const IntegerRange& inner, const IntegerRange& outer) {
  return inner.low >= outer.low && inner.high <= outer.high;
}

Value integer_result(const std::string& sign, const mpz_class& a, const mpz_class& b, const Type& type) {
  if (sign == "/" || sign == "%") {
    if (b == 0) throw Obstacle("this divides an integer by zero");
    const Value quotient = fitted(a / b, type);
    return sign == "/" ? quotient : Value::of(a % b);
  }
  if (sign == "<<" || sign == ">>") {
    if ((a < 0 && sign == "<<") || b < 0 || b >= type.width()) {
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
  if (!value.is_number()) throw Obstacle("a number is needed here");
  return value.kind == Kind::Integer ? terms_.literal(value.integer, Format::Exact, value.integer.get_str())
                                     : value.term;
}

IntegerRange Arithmetic::range_of(const Value& value) {
  return value.kind == Kind::Integer ? IntegerRange{value.integer, value.integer} : *terms_[value.term].range;
}

Value Arithmetic::ranged(TermId term, const IntegerRange& range) {
  terms_[term].range = range;
  return Value::count(term);
}

bool Arithmetic::may_drop(const Value& integer) {
  if (integer.kind != Kind::Count) return true;
  const auto is_distrusted = [this](TermId id) {
    return guards_.contains(id) && distrusted_.contains(terms_[id].position);
  };
  if (!distrusted_.empty() && std::ranges::any_of(terms_.below(integer.term), is_distrusted)) return false;
  dropped_.insert(integer.term);
  return true;
}

Guards Arithmetic::guards_lost_to(TermId result) const {
  if (guards_.empty() || dropped_.empty()) return {};
  const std::vector<TermId> kept = terms_.below(result);
  Guards lost;
  for (const TermId id : terms_.below(std::vector(dropped_.begin(), dropped_.end()))) {
    if (guards_.contains(id) && !std::ranges::binary_search(kept, id)) lost.insert(terms_[id].position);
  }
  return lost;
}

// The value, where each of `rising` is less than the next.
TermId Arithmetic::guarded(const std::vector<TermId>& rising, const std::function<TermId()>& value,
                           const std::string& fault) {
  return terms_.shared(fault, Format::Exact, rising, [&] {
    const TermId test = terms_.operation("<", Format::Exact, rising);
    const std::size_t arms = terms_.new_arms(), outer = std::exchange(terms_.branch, arms);
    const TermId inside = value();
    terms_.branch = outer;
    return *guards_.insert(terms_.choice(test, arms, inside, terms_.fault(fault))).first;
  });
}

Value Arithmetic::confined(const Value& integer, const IntegerRange& range, const std::string& fault) {
  const IntegerRange own = range_of(integer);
  if (lies_in(own, range)) return integer;
  terms_.newer = true;
  if (own.high < range.low || own.low > range.high) throw Obstacle("this " + fault);
  std::vector<TermId> rising{integer.term};
  if (own.low < range.low) rising.insert(rising.begin(), term_of(Value::of(range.low - 1)));
  if (own.high > range.high) rising.push_back(term_of(Value::of(range.high + 1)));
  const auto itself = [&integer] { return integer.term; };
  return ranged(guarded(rising, itself, fault), {std::max(own.low, range.low), std::min(own.high, range.high)});
}

// The whole part of a floating-point number is one of the same format.
Value Arithmetic::truncated(TermId term, const Type& type) {
  const std::optional<mpq_class> computed = terms_.constant(term);
  const std::optional<mpq_class> real = terms_.constant(term, translation::Run::Real);
  if (computed && real) {
    const mpz_class part(*computed);
    if (part == mpz_class(*real) && lies_in({part, part}, type.range)) return Value::of(part);
  }
  const auto part = [&] {
    if (translation::rounds_to_integer(terms_[term].text)) return term;
    return terms_.shared_operation("trunc", terms_[term].format, {term});
  };
  // The greatest that both types hold. That of a float in an int is 2^31 - 128, so `i + 1` needs no guard.
  IntegerRange range = type.range;
  for (mpz_class bit = 1; rounded(range.high, terms_[term].format) != range.high; bit *= 2) range.high -= bit;
  const TermId below = term_of(Value::of(range.low - 1)), above = term_of(Value::of(range.high + 1));
  const std::string fault = fmt::format("may convert a value that is out of the range of `{}`", type.name);
  return ranged(guarded({below, term, above}, part, fault), range);
}

Value Arithmetic::wrapped(const Value& count, const Type& type) {
  terms_.newer = true;
  const mpz_class modulus = type.range.high - type.range.low + 1;
  const Value from_zero = type.range.low == 0 ? count : exact("+", count, Value::of(-type.range.low));
  Value rest = exact("-", count, exact("*", Value::of(modulus), floored(from_zero, Value::of(modulus))));
  terms_[rest.term].range = type.range;
  return rest;
}

Value Arithmetic::fit(const Value& count, const Type& type) {
  if (type.wraps && !lies_in(range_of(count), type.range)) return wrapped(count, type);
  return confined(count, type.range, fmt::format("may overflow `{}`", type.name));
}

Value Arithmetic::whole(const Value& integer) {
  if (integer.kind != Kind::Count) return integer;
  terms_.newer = true;
  const auto is_wide = [this](TermId input) {
    const std::optional<IntegerRange>& range = terms_[input].range;
    return range && !translation::fits_integer_format(*range);
  };
  if (!terms_.has_wide_input || std::ranges::none_of(terms_.inputs_of(integer.term), is_wide)) return integer;
  return ranged(terms_.shared_operation("floor", Format::Exact, {integer.term}), range_of(integer));
}

Value Arithmetic::element(const std::vector<Value>& elements, const Value& index) {
  std::vector<TermId> parts;
  Format format = Format::Binary32;
  bool hoisted = true;
  for (const Value& part : elements) {
    const translation::Term& term = terms_[parts.emplace_back(term_of(part))];
    if (!term.is_literal() || !translation::in_every_format(term.value)) format = std::max(format, term.format);
    hoisted = hoisted && term.branch == 0 && term.kind != translation::Term::Kind::Variable;
  }
  // An array of values that are known outside every arm is written there, once.
  const std::size_t branch = std::exchange(terms_.branch, hoisted ? 0 : terms_.branch);
  const TermId array = terms_.shared_operation("array", format, parts);
  terms_.branch = branch;
  const TermId term = terms_.shared_operation("ref", format, {array, term_of(index)});
  if (!elements[0].is_integer()) return Value::real(term);
  if (!lies_in(range_of(index), {0, elements.size() - 1})) guards_.insert(term);
  IntegerRange hull = range_of(elements[0]);
  for (const Value& part : elements) {
    hull = {std::min(hull.low, range_of(part).low), std::max(hull.high, range_of(part).high)};
  }
  return ranged(term, hull);
}

Value Arithmetic::convert(const Value& value, const Type& type) {
  if (type.kind == Type::Kind::Boolean) return truth(value);
  if (type.kind == Type::Kind::Floating) {
    const TermId term = term_of(value);
    return Value::real(terms_[term].format <= type.format ? term : terms_.operation("cast", type.format, {term}));
  }
  if (type.kind != Type::Kind::Integer || !value.is_number()) {
    throw Obstacle(fmt::format("converting this to `{}` is not supported", type.name));
  }
  if (value.kind == Kind::Real) return truncated(value.term, type);
  // C leaves it to the compiler what a signed type makes of a value that it lacks. GCC and Clang wrap it.
  if (lies_in(range_of(value), type.range)) return value;
  if (value.kind == Kind::Count) return wrapped(value, type);
  return Value::of(((value.integer - type.range.low) & (type.range.high - type.range.low)) + type.range.low);
}

Value Arithmetic::unknown(const Type& type, const std::string& words) {
  const TermId term = terms_.unknown(words, type.format);
  return type.is_integer() ? ranged(term, type.range) : Value::real(term);
}

Value Arithmetic::zero(const Type& type) {
  if (type.kind == Type::Kind::Pointer) return Value::of(Pointer{});
  return type.is_integer() || type.kind == Type::Kind::Floating ? convert(Value::of(0), type) : Value();
}

Value Arithmetic::counted(const std::string& sign, const Value& left, const Value& right, const Type& type) {
  if (sign == "+" || sign == "-" || sign == "*") return fit(exact(sign, left, right), type);
  const Value a = whole(left), b = whole(right);
  if (sign == "/") return fit(quotient(a, b), type);
  if (sign == "%") return remainder(a, b, type);
  return sign == "<<" || sign == ">>" ? shifted(sign, a, b, type) : bitwise(sign, a, b, type);
}

unsigned Arithmetic::zeros_of(const Value& integer) {
  if (integer.kind == Kind::Count) return terms_[integer.term].zeros;
  return integer.integer == 0 ? 0 : static_cast<unsigned>(mpz_scan1(integer.integer.get_mpz_t(), 0));
}

Value Arithmetic::exact(const std::string& sign, const Value& left, const Value& right) {
  const IntegerRange a = range_of(left), b = range_of(right);
  std::vector<mpz_class> corners;
  for (const mpz_class& x : {a.low, a.high}) {
    for (const mpz_class& y : {b.low, b.high}) {
      corners.push_back(sign == "+" ? mpz_class(x + y) : sign == "-" ? mpz_class(x - y) : mpz_class(x * y));
    }
  }
  const IntegerRange range{std::ranges::min(corners), std::ranges::max(corners)};
  if (left.kind == Kind::Integer && right.kind == Kind::Integer) return Value::of(range.low);
  const TermId term = terms_.operation(sign, Format::Exact, {term_of(left), term_of(right)});
  terms_[term].zeros = sign == "*" ? zeros_of(left) + zeros_of(right) : std::min(zeros_of(left), zeros_of(right));
  return ranged(term, range);
}

Value Arithmetic::binary(const std::string& sign, const Value& left, const Value& right, const Type& type) {
  if (type.kind == Type::Kind::Floating) {
    return Value::real(terms_.operation(sign, type.format, {term_of(left), term_of(right)}));
  }
  if (type.kind != Type::Kind::Integer || !left.is_integer() || !right.is_integer()) {
    throw Obstacle(fmt::format("`{}` is not supported on `{}`", sign, type.name));
  }
  if (left.kind == Kind::Count || right.kind == Kind::Count) return counted(sign, left, right, type);
  return integer_result(sign, left.integer, right.integer, type);
}

Value Arithmetic::negate(const Value& value, const Type& type) {
  if (type.kind != Type::Kind::Floating) return binary("-", Value::of(0), value, type);
  return Value::real(terms_.operation("-", type.format, {term_of(value)}));
}

Value Arithmetic::magnitude(const Value& integer, const Type& type) {
  if (integer.kind == Kind::Integer) return fitted(abs(integer.integer), type);
  const IntegerRange range = range_of(integer);
  const TermId term = terms_.operation("fabs", Format::Exact, {whole(integer).term});
  return fit(ranged(term, {0, std::max<mpz_class>(-range.low, range.high)}), type);
}

Value Arithmetic::complement(const Value& value, const Type& type) {
  return binary("-", Value::of(type.wraps ? type.range.high : mpz_class(-1)), value, type);
}

Value Arithmetic::indicator(TermId condition) {
  return merge(condition, terms_.new_arms(), Value::of(1), Value::of(0));
}

Value Arithmetic::compare(const std::string& sign, const Value& left, const Value& right) {
  if (left.kind == Kind::Pointer && right.kind == Kind::Pointer) {
    if (!left.pointer.is_fixed() || !right.pointer.is_fixed()) {
      throw Obstacle("a pointer that depends on the inputs cannot be compared: compare indices");
    }
    const Cell a = left.pointer.cell, b = right.pointer.cell;
    if (a.object == b.object) return outcome(sign, a < b ? -1 : b < a ? 1 : 0);
    if ((a.object == 0 || b.object == 0) && (sign == "==" || sign == "!=")) {
      null_tests_.insert(std::max(a.object, b.object));
      return outcome(sign, 1);
    }
    throw Obstacle("pointers to different objects cannot be compared");
  }
  if (left.kind == Kind::Integer && right.kind == Kind::Integer) return outcome(sign, cmp(left.integer, right.integer));
  if (left.is_integer() && right.is_integer()) {
    const IntegerRange a = range_of(left), b = range_of(right);
    const bool apart = a.high < b.low || a.low > b.high;
    if (apart && may_drop(left) && may_drop(right)) return outcome(sign, cmp(a.low, b.low));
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
  if (!first.is_number() || !second.is_number()) return {};
  const TermId if_true = term_of(first), if_false = term_of(second);
  const TermId term = terms_.choice(condition, arms, if_true, if_false);
  if (first.kind == Kind::Real) return Value::real(term);
  const IntegerRange a = range_of(first), b = range_of(second);
  return ranged(term, {std::min(a.low, b.low), std::max(a.high, b.high)});
}

}  // namespace fpcert::frontend::c
