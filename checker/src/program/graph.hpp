// A program as a graph. Each node has a value in the real run and one in the floating-point run, and its operands
// come before it. Conditions are nodes too, of value 0 or 1.
#pragma once

#include <memory>

#include "number/elementary.hpp"
#include "program/by_node.hpp"
#include "program/syntax.hpp"

namespace fpcert::checker {

// clang-format off
enum class Op : std::uint8_t {
  Input, Literal, Perturb, Pi, When, Invalid, Real, Lost, SignBit,           // never folded
  Cast, Neg, Abs, Add, Sub, Mul, Div, Min, Max, Negative, Not, And, Select,  // rational
  Nearest, Round, Ceil, Floor, Trunc,                                        // rational too; in the order of Rounding
  Sqrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan, Tanh, Atan2, Pow, Erf
};
// clang-format on

inline bool is_rational(Op op) { return op >= Op::Cast && op <= Op::Trunc; }
inline bool is_elementary(Op op) { return op > Op::Sqrt; }
inline bool is_whole(Op op) { return op >= Op::Nearest && op <= Op::Trunc; }
inline bool one_of(Op op, std::initializer_list<Op> ops) { return std::ranges::count(ops, op) > 0; }
inline Op to_whole(Rounding mode) { return static_cast<Op>(static_cast<int>(Op::Nearest) + static_cast<int>(mode)); }

// Rounding to a whole number is rounding into a format whose spacing is 1 at every magnitude that we can hold.
inline Context integers(Op op) {
  return {2 * kExponentRange, 0, static_cast<Rounding>(static_cast<int>(op) - static_cast<int>(Op::Nearest))};
}

// Holds op(t) - t for every t in x.
inline Interval whole_offset(Op op, const Interval& x) {
  if (op == Op::Nearest || op == Op::Round) return Interval::around(half(1));
  const bool may_fall = op == Op::Floor || (op == Op::Trunc && x.hi.sign() > 0);
  const bool may_rise = op == Op::Ceil || (op == Op::Trunc && x.lo.sign() < 0);
  return {may_fall ? -1 : 0, may_rise ? 1 : 0};
}

// The two values of a node that does not depend on the inputs, exactly and as intervals.
struct Constant {
  mpq_class real, rounded;
  Interval real_range, rounded_range, error;
};

std::shared_ptr<const Constant> constant_of(const mpq_class& real, const mpq_class& exact, const Context& context);

struct Node {
  Op op = Op::Literal;
  Context context = {};
  Index x = kNone, y = kNone, condition = kNone;  // Select is x if its condition holds, and otherwise y
  bool library = false;                           // within Graph::libm_ulps of exact, not correctly rounded
  bool boolean = false;
  bool fused = false;      // its rounding may be left out
  bool two_zeros = false;  // it stands for expressions that are equal, but may give zeros of different signs
  Index guard = kNone;     // a When node: a run computes this node only if that one is 1
  std::shared_ptr<const Constant> constant = nullptr;
  const Item* source = nullptr;

  // The nodes that it rests on, and kNone for each that it lacks.
  [[nodiscard]] std::array<Index, 4> links() const { return {x, y, condition, guard}; }
};

struct Input {
  std::string_view name;
  Context format;
  bool is_float = false;
  mpq_class uncertainty;
};

// If `difference` is a node, the condition is a comparison: it implies difference >= 0 if `above`, and otherwise <= 0.
// Its negation implies the opposite.
struct Comparison {
  Index difference = kNone;
  bool above = false;
  Index big = kNone, small = kNone;  // the same again: big >= small
};

// What a reader of the claim might overlook. No proof depends on it.
struct Remarks {
  bool computes_in_real = false;
  bool annotation_in_pre = false;
  std::set<std::string_view> hidden;  // built-in names to which the program gives another meaning
};

struct Graph {
  int version = 1;         // of the certificate
  std::deque<Node> nodes;  // the inputs, then :pre, then from `body` on the program
  std::vector<Input> inputs;
  std::map<std::string_view, Index> input_named;
  Index pre = kNone, body = 0;
  Index result = kNone, reference = kNone;  // the error is the first's floating-point value less the second's real one
  Index gap = kNone;                        // if those are two nodes of a case: the difference of their real values
  Index period = kNone;                     // before `body`: the error is taken modulo this node's value
  Index spec = kNone;  // if set, the floating-point run computes the nodes before it, and the real run the others
  std::map<Index, Index> next;  // in a claim about steps, by input that is state: its value at the next call
  Index always = kNone;         // and a condition that is to be proved of the floating-point run at every call
  Context result_format;
  Dyadic libm_ulps;
  bool calls_library = false;
  std::map<Index, Node> clamps;  // for a Min or a Max that stands for an `if`: the Select that it equals
  Remarks remarks;

  const Node& operator[](Index id) const { return nodes[id]; }
  [[nodiscard]] Comparison comparison(Index condition) const;
  [[nodiscard]] std::vector<Index> conjuncts(Index condition, Budget& budget) const;
  // The values of a node that is to be added, if they follow from constants.
  [[nodiscard]] std::shared_ptr<const Constant> folded(const Node& node, Budget& budget) const;
};

// Where the sign of an expression's zero comes from, if not from its node's own operation on its operands.
// Two expressions for one node have zeros of the same sign if they have the same origin.
using Origin = std::optional<Index>;

// Adds nodes to a graph, so that equal ones are shared and constant ones have their values.
class Builder {
 public:
  Builder(Graph& graph, Budget& budget) : graph_(graph), budget_(budget) {}
  Index add(Node node, Origin origin = {});
  Index exact(Op op, Index x, Index y = kNone) { return add({op, {}, x, y}); }
  Index literal(const mpq_class& value, const Context& context, bool boolean = false);
  Index negation(Index condition);
  Index choice(Index condition, Index then, Index otherwise);
  Index radicand(Index x);
  void enter_branch(Index condition);
  void leave_branch();
  void forget();  // no node that exists is shared with a later one
  // The node's value, if that is the same whole number in both runs and for every input.
  [[nodiscard]] std::optional<Int> whole(Index id) const;
  [[nodiscard]] const Node& operator[](Index id) const { return graph_[id]; }

  const Item* source = nullptr;  // the expression that new nodes come from
  bool contracting = false;      // a compiler may fuse any product into a sum

 private:
  // x (for a literal, the serial number of its value), y, condition, operation, context, library, boolean
  using Key = std::tuple<Index, Index, Index, Op, Context, bool, bool>;
  Index share(const Key& key, Node node, Origin origin = {});
  Index perhaps_fused(Index id, Int depth = 0);
  [[nodiscard]] Origin origin_of(Index id) const;
  Index clamp(Index big, Index small, Index then, Index otherwise, bool then_at_a_tie);

  Graph& graph_;
  Budget& budget_;
  Index guard_ = kNone;
  std::map<mpq_class, Index> literals_;  // the serial numbers of values
  std::map<Key, Index> shared_;
  std::map<Index, Index> zero_origins_;  // by node, that of its first expression, if that has one
  std::set<Index> products_;  // if contracting: the rounded products, and the nodes that may just pass one on
  std::vector<std::map<Key, Index>::iterator> made_;  // the entries of shared_, oldest first
};

// The exact result of any operation but Pi, Invalid and Select, on operands that lie in x and y.
template <class Number>
Between<Number> apply(const Node& node, const Between<Number>& x, const Between<Number>& y) {
  using E = Elementary<Number>;
  if (is_whole(node.op)) return rounded(x, integers(node.op));
  switch (node.op) {
    case Op::Neg: return -x;
    case Op::Abs: return abs(x);
    case Op::Add: return x + y;
    case Op::Sub: return x - y;
    case Op::Mul: return node.x == node.y ? square(x) : x * y;
    case Op::Div: return x / y;
    case Op::And:
    case Op::Min: return lesser(x, y);
    case Op::Max: return -lesser(-x, -y);
    case Op::Negative: return {x.hi.sign() < 0 ? 1 : 0, x.lo.sign() < 0 ? 1 : 0};
    case Op::SignBit: return {x.hi.sign() < 0 ? 1 : 0, x.lo.sign() <= 0 ? 1 : 0};  // a zero may have either sign
    case Op::Not: return 1 - x;
    case Op::Sqrt: return sqrt(x);
    case Op::Exp: return E::exp(x);
    case Op::Log: return E::log(x);
    case Op::Sin: return E::sin(x);
    case Op::Cos: return E::cos(x);
    case Op::Tan: return E::tan(x);
    case Op::Asin: return E::asin(x);
    case Op::Acos: return E::acos(x);
    case Op::Atan: return E::atan(x);
    case Op::Tanh: return E::tanh(x);
    case Op::Erf: return E::erf(x);
    case Op::Atan2: return E::atan2(x, y);
    case Op::Pow: return E::pow(x, y);
    default: return x;  // Cast, When, Perturb, Real, Lost
  }
}

}  // namespace fpcert::checker
