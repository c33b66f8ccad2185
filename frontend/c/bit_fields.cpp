// GCC and Clang give two kinds of expression different types. GCC computes with a bit-field that is wider than int in
// just its width, and Clang in its declared type. And only GCC promotes an unsigned field to int after `field++`.
// They agree as long as every value lies in both types.
#include <algorithm>

#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {

using translation::IntegerRange;

// The values that both compilers' types for the operand hold. Nothing if they give it one type.
std::optional<IntegerRange> Machine::agreed_range(const Node& operand) {
  const Type& type = type_of(operand);
  if (type.kind != Type::Kind::Integer || is_listed(operand.kind, "CStyleCastExpr CallExpr ArraySubscriptExpr")) {
    return std::nullopt;
  }
  const Type& promoted = environment_.types.named("int");
  const Type& field = stored_type(operand.postfix ? operand.inner.at(0) : operand);
  if (field.bit_field && field.width() < type.width()) {
    if (field.width() >= promoted.width() && (operand.postfix || field.width() > promoted.width())) return field.range;
    if (operand.postfix && type.width() >= promoted.width()) {
      return IntegerRange{std::max(type.range.low, promoted.range.low), promoted.range.high};
    }
  }
  if (operand.kind == "MemberExpr") return std::nullopt;
  std::optional<IntegerRange> common;
  for (const Node& part : operand.inner) {
    const std::optional<IntegerRange> own = agreed_range(part);
    if (own) common = common ? IntegerRange{std::max(own->low, common->low), std::min(own->high, common->high)} : own;
  }
  return common;
}

void Machine::require_agreed(const Node& operation, const std::vector<Value>& values) {
  if (!environment_.types.has_bit_fields() || environment_.unit.flags().family == Family::Clang) return;
  for (const Node& operand : operation.inner) {
    const std::optional<IntegerRange> agreed = agreed_range(operand);
    const auto leaves = [&](const Value& one) {
      return one.is_integer() &&
             (arithmetic_.range_of(one).low < agreed->low || arithmetic_.range_of(one).high > agreed->high);
    };
    if (!agreed || std::ranges::none_of(values, leaves)) continue;
    throw Obstacle("GCC and Clang compute with this bit-field in different types: cast it to the type that you mean");
  }
}

}  // namespace fpcert::frontend::c
