#include "program/operation.hpp"

#include <numeric>

namespace fpcert::checker {
namespace {

// The last node that an operation makes, which is the only one that rounds.
struct Operation {
  std::string_view name;
  Index arity;
  Op op;
  bool library = false;
};
// clang-format off
constexpr std::array<Operation, 23> kOperations{{
    {"+", 2, Op::Add}, {"-", 2, Op::Sub}, {"*", 2, Op::Mul}, {"/", 2, Op::Div}, {"-", 1, Op::Neg}, {"fma", 3, Op::Add},
    {"fabs", 1, Op::Abs}, {"fmin", 2, Op::Min}, {"fmax", 2, Op::Max}, {"cast", 1, Op::Cast}, {"sqrt", 1, Op::Sqrt},
    {"exp", 1, Op::Exp, true}, {"log", 1, Op::Log, true}, {"sin", 1, Op::Sin, true}, {"cos", 1, Op::Cos, true},
    {"tan", 1, Op::Tan, true}, {"asin", 1, Op::Asin, true}, {"acos", 1, Op::Acos, true}, {"atan", 1, Op::Atan, true},
    {"tanh", 1, Op::Tanh, true}, {"atan2", 2, Op::Atan2, true}, {"pow", 2, Op::Pow, true}, {"hypot", 2, Op::Sqrt, true}}};
// clang-format on
constexpr Int kLargestWholePower = 1024;
const std::map<std::string_view, Op> kToWhole{
    {"floor", Op::Floor}, {"ceil", Op::Ceil}, {"trunc", Op::Trunc}, {"round", Op::Round}};

// Version 2 defines these by the others. A definition is computed exactly, and its value is then rounded once.
constexpr std::string_view kDefinitions = R"(
    (log1p (log (+ 1 x)))  (expm1 (- (exp x) 1))  (log2 (/ (log x) (log 2)))  (log10 (/ (log x) (log 10)))
    (sinh (/ (- (exp x) (exp (- x))) 2))  (cosh (/ (+ (exp x) (exp (- x))) 2))
    (cbrt (- (pow (fmax x 0) 1/3) (pow (fmax (- x) 0) 1/3)))  (exp2 (pow 2 x))
    (LN2 (log 2))  (LN10 (log 10))  (LOG2E (/ 1 LN2))  (LOG10E (/ 1 LN10))  (SQRT2 (sqrt 2))  (SQRT1_2 (sqrt 1/2))
    (PI_2 (/ PI 2))  (PI_4 (/ PI 4))  (M_1_PI (/ 1 PI))  (M_2_PI (/ 2 PI))  (M_2_SQRTPI (/ 2 (sqrt PI))))";

// Null if there is none.
const Item* definition(std::string_view name) {
  static Budget budget{Limits{}};
  static const Syntax definitions(kDefinitions, budget);
  const auto found = std::ranges::find(definitions.top, name, &Item::head);
  return found == definitions.top.end() ? nullptr : (*found)->items[1];
}

bool among(std::string_view name, std::string_view words) { return words.find(" " + std::string(name) + " ") != kNone; }

}  // namespace

bool is_standard_constant(std::string_view name) {
  return among(name,
               " E LOG2E LOG10E LN2 LN10 PI PI_2 PI_4 M_1_PI M_2_PI M_2_SQRTPI SQRT2 SQRT1_2 INFINITY NAN TRUE FALSE ");
}

bool is_standard_operation(std::string_view name) {
  return among(name,
               " + - * / fabs fma exp exp2 expm1 log log10 log2 log1p pow sqrt cbrt hypot sin cos tan asin acos atan"
               " atan2 sinh cosh tanh asinh acosh atanh erf erfc tgamma lgamma ceil floor fmod remainder fmax fmin fdim"
               " copysign trunc round nearbyint rint ldexp cast < > <= >= == != and or not isfinite isinf isnan"
               " isnormal signbit array dim size ref ");
}

Index Operations::constant(std::string_view name, const Context& context) {
  if (name == "TRUE" || name == "FALSE") return builder_.literal(name == "TRUE" ? 1 : 0, {}, true);
  if (name == "PI") return builder_.add({Op::Pi, context});
  if (name == "E") return builder_.add({Op::Exp, context, builder_.literal(1, {})});
  if (claim_.version < 2) return kNone;
  if (name == "NAN") return builder_.add({Op::Invalid});
  const Item* form = is_standard_constant(name) ? definition(name) : nullptr;
  return form != nullptr ? builder_.add({Op::Cast, context, expanded(*form, kNone)}) : kNone;
}

// The exact value of a part of a definition, whose x is the given node.
Index Operations::expanded(const Item& form, Index x) {
  if (form.is_number()) return builder_.literal(number(form.text).value(), {});
  if (form.is_symbol()) return form.text == "x" ? x : constant(form.text, {});
  std::vector<Index> operands;
  for (const Item* operand : Items(form.items).subspan(1)) operands.push_back(expanded(*operand, x));
  return arithmetic(form.head(), operands, {});
}

Index Operations::apply(std::string_view name, const std::vector<Index>& operands, const Context& context,
                        Rounding mode) {
  if (among(name, " and or not ")) return logic(name, operands);
  if (among(name, " < > <= >= == != ")) return chain(name, operands);
  const Index id = arithmetic(name, operands, context);
  const bool may_be_new = id == kNone && claim_.version >= 2 && !claim_.callees.contains(name) && !operands.empty();
  return may_be_new ? of_version_2(name, operands, context, mode) : id;
}

// The last step of a library function.
Index Operations::library(Op op, Index x, Index y, const Context& context, Origin origin) {
  graph_.calls_library |= !context.exact();
  const bool inexact = !context.exact() && claim_.libm_ulps;
  return builder_.add({.op = op, .context = context, .x = x, .y = y, .library = inexact}, origin);
}

Index Operations::of_version_2(std::string_view name, const std::vector<Index>& operands, const Context& context,
                               Rounding mode) {
  const auto is = [&](std::string_view names, Index arity) { return among(name, names) && operands.size() == arity; };
  const auto cast = [&](Index id) { return builder_.add({Op::Cast, context, id}); };
  const Index x = operands.front();
  const Index y = operands.back();
  if (is(" floor ceil trunc round ", 1)) return cast(builder_.exact(kToWhole.at(name), x));
  if (is(" nearbyint rint ", 1)) return cast(builder_.exact(to_whole(mode), x));
  if (is(" erf ", 1)) return library(Op::Erf, x, kNone, context);
  const Item* form = is_standard_operation(name) && operands.size() == 1 ? definition(name) : nullptr;
  // These give a zero the sign of x, which their definitions do not.
  const Origin origin = among(name, " expm1 log1p sinh cbrt ") ? Origin(x) : Origin();
  if (form != nullptr) return library(Op::Cast, expanded(*form, x), kNone, context, origin);
  const auto then = [&](Index so_far, Index next) { return arithmetic(name, {so_far, next}, context); };
  const bool longer = among(name, " + - * / ") && operands.size() > 2;
  if (longer) return std::accumulate(operands.begin() + 1, operands.end(), x, then);
  if (is(" ldexp ", 2)) return builder_.add({Op::Mul, context, x, builder_.exact(Op::Pow, builder_.literal(2, {}), y)});
  if (is(" fmod remainder ", 2)) {
    const Index quotient = builder_.exact(Op::Div, x, y);
    const Index whole = builder_.exact(name == "fmod" ? Op::Trunc : Op::Nearest, quotient);
    return builder_.add({Op::Mul, context, builder_.exact(Op::Sub, quotient, whole), y});
  }
  if (is(" copysign ", 2)) {
    const Index size = builder_.exact(Op::Abs, x);
    const Index negated = builder_.exact(Op::Neg, size);
    return cast(builder_.add({Op::Select, {}, negated, size, builder_.exact(Op::SignBit, y)}));
  }
  if (is(" ref ", 2) && is_array(x)) return element(arrays_.at(x), y);
  if (name != "array") return kNone;
  const Node zero = graph_[builder_.literal(0, {})];
  graph_.nodes.push_back(zero);
  return arrays_.emplace(graph_.nodes.size() - 1, operands).first->first;
}

// As `if` does it.
Index Operations::branch(Index test, auto then, auto otherwise) {
  if (const std::optional<Int> settled = builder_.whole(test)) return *settled == 1 ? then() : otherwise();
  builder_.enter_branch(test);
  const Index x = then();
  builder_.leave_branch();
  builder_.enter_branch(builder_.negation(test));
  const Index y = otherwise();
  builder_.leave_branch();
  return builder_.choice(test, x, y);
}

Index Operations::element(const std::vector<Index>& array, Index index) {
  const Index in_range = chain("<=", {builder_.literal(0, {}), index, builder_.literal(std::ssize(array) - 1, {})});
  const Index valid = both(in_range, compare("<=", index, builder_.exact(Op::Floor, index)));
  return branch(
      valid, [&] { return search(array, 0, index); }, [&] { return builder_.add({Op::Invalid}); });
}

// The element at `index`, by halving a part of the array that begins at the place `first`.
Index Operations::search(std::span<const Index> part, Int first, Index index) {
  if (part.size() == 1) return part[0];
  const Index half = part.size() / 2;
  const Int middle = first + static_cast<Int>(half);
  return branch(
      compare("<", index, builder_.literal(middle, {})), [&] { return search(part.first(half), first, index); },
      [&] { return search(part.subspan(half), middle, index); });
}

// An operation of several steps takes all but the last exactly, so that it rounds once.
Index Operations::arithmetic(std::string_view name, const std::vector<Index>& operands, const Context& context) {
  const auto* found = std::ranges::find_if(
      kOperations, [&](const Operation& known) { return known.name == name && known.arity == operands.size(); });
  if (found == kOperations.end()) return kNone;
  const auto last = [&](Op op, Index x, Index y = kNone) {
    return found->library ? library(op, x, y, context) : builder_.add({op, context, x, y});
  };
  const Index x = operands[0];
  const Index y = operands.size() > 1 ? operands[1] : kNone;
  if (name == "sqrt") return last(Op::Sqrt, builder_.radicand(x));
  if (name == "fma") return last(Op::Add, builder_.exact(Op::Mul, x, y), operands[2]);
  if (name == "hypot") {
    const Index x_squared = builder_.exact(Op::Mul, x, x);
    const Index y_squared = builder_.exact(Op::Mul, y, y);
    return last(Op::Sqrt, builder_.exact(Op::Add, x_squared, y_squared));
  }
  const std::optional<Int> exponent = name == "pow" ? builder_.whole(y) : std::nullopt;
  if (exponent && std::abs(*exponent) <= kLargestWholePower) return last(Op::Cast, raised(x, *exponent));
  return last(found->op, x, y);
}

// x^exponent exactly, by repeated squaring.
Index Operations::raised(Index x, Int exponent) {
  if (exponent == 0) return builder_.literal(1, {});
  if (exponent == 1) return x;
  if (exponent < 0) {
    const Index divisor = raised(x, -exponent);
    return builder_.exact(Op::Div, builder_.literal(1, {}), divisor);
  }
  if (exponent % 2 == 1) return builder_.exact(Op::Mul, raised(x, exponent - 1), x);
  const Index root = raised(x, exponent / 2);
  return builder_.exact(Op::Mul, root, root);
}

// `conditions` is kNone before the first of them.
Index Operations::both(Index conditions, Index another) {
  return conditions == kNone ? another : builder_.exact(Op::And, conditions, another);
}

// (or a b) is (not (and (not a) (not b))).
Index Operations::logic(std::string_view name, const std::vector<Index>& operands) {
  if (name == "not") return operands.size() == 1 ? builder_.negation(operands[0]) : kNone;
  Index all = kNone;
  for (const Index id : operands) all = both(all, name == "or" ? builder_.negation(id) : id);
  return name == "or" && all != kNone ? builder_.negation(all) : all;
}

// A comparison holds between neighbours, but != holds between every two operands.
Index Operations::chain(std::string_view name, const std::vector<Index>& operands) {
  Index all = kNone;
  for (Index j = 1; j < operands.size(); ++j) {
    const Index first = name == "!=" ? 0 : j - 1;
    for (Index i = first; i < j; ++i) all = both(all, compare(name, operands[i], operands[j]));
  }
  return all;
}

// No value is a NaN, so each comparison is the negation of another.
Index Operations::compare(std::string_view name, Index a, Index b) {
  if (name == "<") return builder_.exact(Op::Negative, builder_.exact(Op::Sub, a, b));
  if (name == ">") return compare("<", b, a);
  if (name == "<=") return builder_.negation(compare(">", a, b));
  if (name == ">=") return builder_.negation(compare("<", a, b));
  if (name == "!=") return builder_.negation(compare("==", a, b));
  const Index at_most = compare("<=", a, b);
  const Index at_least = compare(">=", a, b);
  return builder_.exact(Op::And, at_most, at_least);
}

}  // namespace fpcert::checker
