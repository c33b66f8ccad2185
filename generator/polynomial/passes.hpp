// The values, adjoints and terms of docs/certificate-format.md, section 5. The arithmetic is a parameter, so that the
// same walk first measures a goal (Extents) and then builds it (Enclosures).
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "generator/polynomial/request.hpp"

namespace fpcert::generator::polynomial {

template <class Arithmetic>
class Passes {
 public:
  using Value = typename Arithmetic::Value;

  // Finds the value of each live node that is `wanted`. Those must include their operands.
  Passes(const RuleRequest& request, Arithmetic& arithmetic, const std::vector<bool>& wanted)
      : graph_(request.graph), summary_(request.summary), arithmetic_(arithmetic), values_(wanted.size()) {
    for (std::size_t id = 0; id < wanted.size(); ++id) {
      if (wanted[id]) values_[id] = forward(static_cast<NodeId>(id));
    }
  }

  [[nodiscard]] const Value& value(NodeId id) const { return *values_[at(id)]; }

  // Calls term(node, weight, factor) for each term, with kNoNode for `constants`, and rest(weight, adjoint) for each
  // weight * |adjoint| that goes to the rest.
  template <class OnTerm, class OnRest>
  void reverse(const OnTerm& term, const OnRest& rest) {
    adjoints_.resize(values_.size());
    adjoints_[at(graph_.result)] = one();
    std::optional<Value> constants;
    for (NodeId id = graph_.result; id >= 0; --id) {
      const NodeSummary& node = summary_.nodes[at(id)];
      if (!adjoints_[at(id)] || !node.has_error) continue;
      Value adjoint = *std::exchange(adjoints_[at(id)], std::nullopt);
      const Constant* constant = graph_.constant(id);
      if (constant == nullptr) pass_on(id, adjoint);
      if (summary_.model == Model::Simple) {
        if (node.absolute > 0) rest(node.absolute, adjoint);
        if (node.relative > 0) term(id, node.relative, arithmetic_.product(adjoint, value(id)));
      } else if (constant != nullptr) {
        accumulate(constants, arithmetic_.product(adjoint, Arithmetic::constant(constant->rounded - constant->real)));
      } else if (node.absolute > 0) {
        term(id, node.absolute, std::move(adjoint));
      }
    }
    if (constants) term(kNoNode, mpq_class(1), std::move(*constants));
  }

 private:
  static std::size_t at(NodeId id) { return static_cast<std::size_t>(id); }
  static Value one() { return Arithmetic::constant(1); }

  Value forward(NodeId id) {
    const Node& node = graph_[id];
    const NodeSummary& found = summary_.nodes[at(id)];
    if (node.op == Op::Input) return arithmetic_.input(at(id), summary_.box[at(id)], found.real);
    if (const Constant* constant = graph_.constant(id)) return Arithmetic::constant(constant->real);
    if (found.slope == Slope::None || node.op == Op::Atan2) return Arithmetic::opaque(found.real);
    return arithmetic_.within(found.real, operation(node, found.slope));
  }

  Value operation(const Node& node, Slope slope) {
    if (slope == Slope::Second) return value(node.operands[1]);
    const Value& x = value(node.operands[0]);
    if (slope == Slope::First) return x;
    if (slope == Slope::Negated) return Arithmetic::negation(x);
    if (node.operands[1] == kNoNode) return arithmetic_.apply(node.op, x);
    const Value& y = value(node.operands[1]);
    switch (node.op) {
      case Op::Add: return arithmetic_.sum(x, y);
      case Op::Sub: return arithmetic_.sum(x, Arithmetic::negation(y));
      case Op::Mul: return arithmetic_.product(x, y);
      case Op::Div: return arithmetic_.product(x, arithmetic_.inverse(y));
      default: return arithmetic_.apply(Op::Exp, arithmetic_.product(y, arithmetic_.apply(Op::Log, x)));
    }
  }

  // The derivative of a smooth node, other than a sum or a difference, in its first or second operand.
  Value partial(NodeId id, bool second) {
    Arithmetic& a = arithmetic_;
    const Node& node = graph_[id];
    const Value &z = value(id), &x = value(node.operands[0]);
    const Value& y = node.operands[1] == kNoNode ? x : value(node.operands[1]);
    switch (node.op) {
      case Op::Mul: return second ? x : y;
      case Op::Div: return second ? Arithmetic::negation(a.product(z, a.inverse(y))) : a.inverse(y);
      case Op::Sqrt: return a.inverse(a.sum(z, z));
      case Op::Exp: return z;
      case Op::Log: return a.inverse(x);
      case Op::Sin: return a.apply(Op::Cos, x);
      case Op::Cos: return Arithmetic::negation(a.apply(Op::Sin, x));
      case Op::Tan: return a.plus_square(one(), 1, z);
      case Op::Tanh: return a.plus_square(one(), -1, z);
      case Op::Atan: return a.inverse(a.plus_square(one(), 1, x));
      case Op::Asin: return a.inverse(a.apply(Op::Sqrt, a.plus_square(one(), -1, x)));
      case Op::Acos: return Arithmetic::negation(a.inverse(a.apply(Op::Sqrt, a.plus_square(one(), -1, x))));
      case Op::Pow: return a.product(z, second ? a.apply(Op::Log, x) : a.product(y, a.inverse(x)));
      default: {
        const Value rho = a.inverse(a.plus_square(a.plus_square(Arithmetic::constant(0), 1, x), 1, y));
        return second ? Arithmetic::negation(a.product(x, rho)) : a.product(y, rho);
      }
    }
  }

  void accumulate(std::optional<Value>& total, Value part) {
    total = total ? arithmetic_.sum(*total, part) : std::move(part);
  }

  void pass_on(NodeId id, const Value& adjoint) {
    const Node& node = graph_[id];
    const Slope slope = summary_.nodes[at(id)].slope;
    if (slope == Slope::None) return;
    for (const bool second : {false, true}) {
      const NodeId operand = node.operands[second ? 1 : 0];
      if (slope != Slope::Smooth && second != (slope == Slope::Second)) continue;
      if (operand == kNoNode || !summary_.nodes[at(operand)].has_error) continue;
      std::optional<Value>& total = adjoints_[at(operand)];
      if (slope == Slope::Negated || (node.op == Op::Sub && second)) {
        accumulate(total, Arithmetic::negation(adjoint));
      } else if (slope != Slope::Smooth || node.op == Op::Add || node.op == Op::Sub) {
        accumulate(total, adjoint);
      } else {
        accumulate(total, arithmetic_.product(adjoint, partial(id, second)));
      }
    }
  }

  const Graph& graph_;
  const Summary& summary_;
  Arithmetic& arithmetic_;
  std::vector<std::optional<Value>> values_, adjoints_;
};

}  // namespace fpcert::generator::polynomial
