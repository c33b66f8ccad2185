// The table of expressions in section 2 of the specification. The order in which nodes are made is part of the
// format, so no call here makes nodes in two of its arguments: C++ does not say which comes first.
#include "generator/program/operations.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <limits>

#include "frontend/syntax/context.hpp"
#include "frontend/syntax/numbers.hpp"

namespace fpcert::generator {
namespace {

constexpr std::size_t kAny = std::numeric_limits<std::size_t>::max();
constexpr std::int64_t kLargestPower = 1024, kLargestScale = 8000;

NodeId second(Operands operands) { return operands.size() > 1 ? operands[1] : kNoNode; }

template <Op Which>
NodeId basic(Builder& builder, Context context, Operands operands) {
  return builder.make(Which, context, operands[0], second(operands));
}

template <Op Which>
NodeId library(Builder& builder, Context context, Operands operands) {
  return builder.library(Which, context, operands[0], second(operands));
}

template <Op Which>
NodeId from_the_left(Builder& builder, Context context, Operands operands) {
  if (operands.size() > 2) builder.use_version_2();
  NodeId so_far = operands[0];
  for (const NodeId next : operands.subspan(1)) so_far = builder.make(Which, context, so_far, next);
  return so_far;
}

NodeId minus(Builder& builder, Context context, Operands operands) {
  return (operands.size() == 1 ? basic<Op::Neg> : from_the_left<Op::Sub>)(builder, context, operands);
}

NodeId fused(Builder& builder, Context context, Operands operands) {
  return builder.make(Op::Add, context, builder.make(Op::Mul, kExact, operands[0], operands[1]), operands[2]);
}

NodeId root(Builder& builder, Context context, Operands operands) {
  NodeId radicand = operands[0];
  if (builder.protects(radicand)) radicand = builder.make(Op::Max, kExact, radicand, builder.literal(0, kExact));
  return builder.make(Op::Sqrt, context, radicand);
}

NodeId hypotenuse(Builder& builder, Context context, Operands operands) {
  const NodeId left = builder.make(Op::Mul, kExact, operands[0], operands[0]);
  const NodeId right = builder.make(Op::Mul, kExact, operands[1], operands[1]);
  return builder.library(Op::Sqrt, context, builder.make(Op::Add, kExact, left, right));
}

// The recursion is at most 21 deep.
NodeId exact_power(Builder& builder, NodeId base, std::int64_t n) {
  if (n == 0) return builder.literal(1, kExact);
  if (n == 1) return base;
  const NodeId part = exact_power(builder, base, n < 0 ? -n : n % 2 == 0 ? n / 2 : n - 1);
  if (n < 0) return builder.make(Op::Div, kExact, builder.literal(1, kExact), part);
  return builder.make(Op::Mul, kExact, part, n % 2 == 0 ? part : base);
}

NodeId power(Builder& builder, Context context, Operands operands) {
  const std::optional<std::int64_t> n = builder.whole(operands[1]);
  if (!n || std::abs(*n) > kLargestPower) return library<Op::Pow>(builder, context, operands);
  return builder.library(Op::Cast, context, exact_power(builder, operands[0], *n));
}

// `so_far` is kNoNode before the first condition.
NodeId both(Builder& builder, NodeId so_far, NodeId condition) {
  return so_far == kNoNode ? condition : builder.make(Op::And, kExact, so_far, condition);
}

NodeId less(Builder& builder, NodeId a, NodeId b) {
  return builder.make(Op::Negative, kExact, builder.make(Op::Sub, kExact, a, b));
}
NodeId greater(Builder& builder, NodeId a, NodeId b) { return less(builder, b, a); }
NodeId at_most(Builder& builder, NodeId a, NodeId b) { return builder.negation(greater(builder, a, b)); }
NodeId at_least(Builder& builder, NodeId a, NodeId b) { return builder.negation(less(builder, a, b)); }

NodeId equal(Builder& builder, NodeId a, NodeId b) {
  const NodeId first = at_most(builder, a, b);
  return both(builder, first, at_least(builder, a, b));
}

template <NodeId (*Compare)(Builder&, NodeId, NodeId)>
NodeId chain(Builder& builder, Context /*context*/, Operands operands) {
  NodeId all = kNoNode;
  for (std::size_t j = 1; j < operands.size(); ++j)
    all = both(builder, all, Compare(builder, operands[j - 1], operands[j]));
  return all;
}

NodeId distinct(Builder& builder, Context /*context*/, Operands operands) {
  NodeId all = kNoNode;
  for (std::size_t j = 1; j < operands.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i)
      all = both(builder, all, builder.negation(equal(builder, operands[i], operands[j])));
  }
  return all;
}

NodeId negation(Builder& builder, Context /*context*/, Operands operands) { return builder.negation(operands[0]); }

NodeId conjunction(Builder& builder, Context /*context*/, Operands operands) {
  NodeId all = kNoNode;
  for (const NodeId condition : operands) all = both(builder, all, condition);
  return all;
}

NodeId disjunction(Builder& builder, Context /*context*/, Operands operands) {
  NodeId none = kNoNode;
  for (const NodeId condition : operands) none = both(builder, none, builder.negation(condition));
  return builder.negation(none);
}

constexpr auto kOperations = std::to_array<Operation>({
    {"+", 2, kAny, from_the_left<Op::Add>},
    {"-", 1, kAny, minus},
    {"*", 2, kAny, from_the_left<Op::Mul>},
    {"/", 2, kAny, from_the_left<Op::Div>},
    {"<", 2, kAny, chain<less>},
    {"<=", 2, kAny, chain<at_most>},
    {">", 2, kAny, chain<greater>},
    {">=", 2, kAny, chain<at_least>},
    {"==", 2, kAny, chain<equal>},
    {"!=", 2, kAny, distinct},
    {"and", 1, kAny, conjunction, true},
    {"or", 1, kAny, disjunction, true},
    {"not", 1, 1, negation, true},
    {"fabs", 1, 1, basic<Op::Abs>},
    {"fmin", 2, 2, basic<Op::Min>},
    {"fmax", 2, 2, basic<Op::Max>},
    {"cast", 1, 1, basic<Op::Cast>},
    {"fma", 3, 3, fused},
    {"sqrt", 1, 1, root},
    {"hypot", 2, 2, hypotenuse},
    {"pow", 2, 2, power},
    {"exp", 1, 1, library<Op::Exp>},
    {"log", 1, 1, library<Op::Log>},
    {"sin", 1, 1, library<Op::Sin>},
    {"cos", 1, 1, library<Op::Cos>},
    {"tan", 1, 1, library<Op::Tan>},
    {"asin", 1, 1, library<Op::Asin>},
    {"acos", 1, 1, library<Op::Acos>},
    {"atan", 1, 1, library<Op::Atan>},
    {"tanh", 1, 1, library<Op::Tanh>},
    {"atan2", 2, 2, library<Op::Atan2>},
});

template <Op Which>
NodeId to_whole(Builder& builder, Context context, Operands operands) {
  return builder.make(Op::Cast, context, builder.make(Which, kExact, operands[0]));
}

NodeId to_whole_by_mode(Builder& builder, Context context, Operands operands) {
  switch (context.rounding) {
    case Rounding::NearestAway: return to_whole<Op::Round>(builder, context, operands);
    case Rounding::ToPositive: return to_whole<Op::Ceil>(builder, context, operands);
    case Rounding::ToNegative: return to_whole<Op::Floor>(builder, context, operands);
    case Rounding::ToZero: return to_whole<Op::Trunc>(builder, context, operands);
    default: return to_whole<Op::Nearest>(builder, context, operands);
  }
}

template <Op Which>
NodeId residue(Builder& builder, Context context, Operands operands) {
  const NodeId count = builder.make(Which, kExact, builder.make(Op::Div, kExact, operands[0], operands[1]));
  return builder.make(Op::Sub, context, operands[0], builder.make(Op::Mul, kExact, count, operands[1]));
}

NodeId with_sign(Builder& builder, Context context, Operands operands) {
  const NodeId size = builder.make(Op::Abs, kExact, operands[0]);
  const NodeId negated = builder.make(Op::Neg, kExact, size);
  return builder.make(Op::Cast, context, builder.select(negated, size, builder.make(Op::SignBit, kExact, operands[1])));
}

NodeId exact_power_of_two(Builder& builder, NodeId exponent) {
  const std::optional<std::int64_t> n = builder.whole(exponent);
  if (n && std::abs(*n) <= kLargestScale) return builder.literal(power_of(2, *n), kExact);
  return builder.make(Op::Pow, kExact, builder.literal(2, kExact), exponent);
}

NodeId power_of_two(Builder& builder, Context context, Operands operands) {
  return builder.library(Op::Cast, context, exact_power_of_two(builder, operands[0]));
}

NodeId scale(Builder& builder, Context context, Operands operands) {
  return builder.make(Op::Mul, context, operands[0], exact_power_of_two(builder, operands[1]));
}

NodeId array_of(Builder& builder, Context /*context*/, Operands operands) {
  return builder.array({operands.begin(), operands.end()});
}

NodeId element_of(Builder& builder, Context /*context*/, Operands operands) {
  const std::vector<NodeId>& elements = builder.graph().arrays.at(operands[0]);
  const std::optional<std::int64_t> place = builder.whole(operands[1]);
  if (place && *place >= 0 && *place < std::ssize(elements)) return elements[static_cast<std::size_t>(*place)];
  return builder.make(Op::Element, kExact, operands[1], operands[0]);
}

// The specification's definitions of functions and constants by the others.
class Exactly {
 public:
  explicit Exactly(Builder& builder) : builder_(builder) {}

  NodeId log1p(NodeId x) { return of(Op::Log, of(Op::Add, number(1), x)); }
  NodeId expm1(NodeId x) { return of(Op::Sub, of(Op::Exp, x), 1_mpq); }
  NodeId log2(NodeId x) { return logarithm(x, 2); }
  NodeId log10(NodeId x) { return logarithm(x, 10); }
  NodeId sinh(NodeId x) { return hyperbolic(Op::Sub, x); }
  NodeId cosh(NodeId x) { return hyperbolic(Op::Add, x); }
  NodeId cbrt(NodeId x) {
    const auto root_of_positive = [this](NodeId a) { return of(Op::Pow, of(Op::Max, a, 0_mpq), mpq_class(1, 3)); };
    const NodeId above = root_of_positive(x);
    return of(Op::Sub, above, root_of_positive(of(Op::Neg, x)));
  }

  NodeId constant(std::string_view name) {
    if (name == "LN2" || name == "LN10") return of(Op::Log, number(name == "LN2" ? 2 : 10));
    if (name == "LOG2E" || name == "LOG10E") return over(1, constant(name == "LOG2E" ? "LN2" : "LN10"));
    if (name == "SQRT2" || name == "SQRT1_2") return of(Op::Sqrt, number(name == "SQRT2" ? 2_mpq : mpq_class(1, 2)));
    if (name == "PI_2" || name == "PI_4") return of(Op::Div, pi(), name == "PI_2" ? 2_mpq : 4_mpq);
    if (name == "M_1_PI" || name == "M_2_PI") return over(name == "M_1_PI" ? 1 : 2, pi());
    return name == "M_2_SQRTPI" ? over(2, of(Op::Sqrt, pi())) : kNoNode;
  }

 private:
  NodeId number(const mpq_class& value) { return builder_.literal(value, kExact); }
  NodeId pi() { return of(Op::Pi, kNoNode); }
  NodeId of(Op op, NodeId x, NodeId y = kNoNode) { return builder_.make(op, kExact, x, y); }
  NodeId of(Op op, NodeId x, const mpq_class& y) { return of(op, x, number(y)); }
  NodeId over(int numerator, NodeId divisor) { return of(Op::Div, number(numerator), divisor); }
  NodeId logarithm(NodeId x, int base) {
    const NodeId natural = of(Op::Log, x);
    return of(Op::Div, natural, of(Op::Log, number(base)));
  }
  NodeId hyperbolic(Op op, NodeId x) {
    const NodeId rising = of(Op::Exp, x);
    return of(Op::Div, of(op, rising, of(Op::Exp, of(Op::Neg, x))), 2_mpq);
  }

  Builder& builder_;
};

template <NodeId (Exactly::*Definition)(NodeId)>
NodeId defined(Builder& builder, Context context, Operands operands) {
  Exactly exactly(builder);
  return builder.library(Op::Cast, context, (exactly.*Definition)(operands[0]));
}

constexpr auto kNewerOperations = std::to_array<Operation>({
    {"floor", 1, 1, to_whole<Op::Floor>},
    {"ceil", 1, 1, to_whole<Op::Ceil>},
    {"trunc", 1, 1, to_whole<Op::Trunc>},
    {"round", 1, 1, to_whole<Op::Round>},
    {"nearbyint", 1, 1, to_whole_by_mode},
    {"rint", 1, 1, to_whole_by_mode},
    {"fmod", 2, 2, residue<Op::Trunc>},
    {"remainder", 2, 2, residue<Op::Nearest>},
    {"copysign", 2, 2, with_sign},
    {"ldexp", 2, 2, scale},
    {"exp2", 1, 1, power_of_two},
    {"log1p", 1, 1, defined<&Exactly::log1p>},
    {"expm1", 1, 1, defined<&Exactly::expm1>},
    {"log2", 1, 1, defined<&Exactly::log2>},
    {"log10", 1, 1, defined<&Exactly::log10>},
    {"cbrt", 1, 1, defined<&Exactly::cbrt>},
    {"sinh", 1, 1, defined<&Exactly::sinh>},
    {"cosh", 1, 1, defined<&Exactly::cosh>},
    {"erf", 1, 1, library<Op::Erf>},
    {"array", 1, kAny, array_of},
    {"ref", 2, 2, element_of},
});

// CLAMP of the specification: the `if` gives `kept` where big >= small, and `other` where it is the other way.
NodeId clamp(Builder& builder, NodeId big, NodeId small, NodeId kept, NodeId other) {
  if (kept != small && kept != big) return kNoNode;
  const bool caps = kept == small;
  const NodeId value = caps ? big : small;
  const Op outer = caps ? Op::Min : Op::Max;
  const Op inner = caps ? Op::Max : Op::Min;
  if (other == value) return builder.make(outer, kExact, value, kept);

  const Graph& graph = builder.graph();
  const auto [x, y, unused] = graph[other].operands;
  if (graph[other].op != inner || !graph[other].context.exact() || (x != value && y != value)) return kNoNode;
  const NodeId limit = x == value ? y : x;
  const Constant* low = graph.constant(caps ? limit : kept);
  const Constant* high = graph.constant(caps ? kept : limit);
  if (low == nullptr || high == nullptr || low->real > high->real || low->rounded > high->rounded) return kNoNode;
  return builder.make(outer, kExact, builder.make(inner, kExact, value, limit), kept);
}

}  // namespace

const Operation* find_operation(std::string_view name) {
  const auto* const found = std::ranges::find(kOperations, name, &Operation::name);
  return found == kOperations.end() ? nullptr : found;
}

const Operation* find_newer_operation(std::string_view name) {
  const auto* const found = std::ranges::find(kNewerOperations, name, &Operation::name);
  return found == kNewerOperations.end() ? nullptr : found;
}

NodeId newer_constant(Builder& builder, Context context, std::string_view name) {
  const NodeId value = Exactly(builder).constant(name);
  if (value == kNoNode) return kNoNode;
  builder.use_version_2();
  return builder.make(Op::Cast, context, value);
}

NodeId join_branches(Builder& builder, NodeId condition, NodeId then, NodeId otherwise) {
  NodeId value = kNoNode;
  if (const std::optional<Comparison> test = comparison_of(builder.graph(), condition)) {
    value = clamp(builder, test->big, test->small, then, otherwise);
    if (value == kNoNode) value = clamp(builder, test->small, test->big, otherwise, then);
  }
  return value != kNoNode ? value : builder.select(then, otherwise, condition);
}

}  // namespace fpcert::generator
