// Relative errors, carried forward. Unlike absolute ones, they do not depend on how wide the ranges of products are.
#include "model/model.hpp"

namespace fpcert::checker {
namespace {

// A bound on |w - v| / |v|, from such bounds on the operands' errors. Write f_x = v_x (1 + a) and f_y = v_y (1 + b).
Dyadic carried(const Node& node, const Model& model, Slope slope, const std::vector<Dyadic>& bounds) {
  if (slope == Slope::None) return 1;
  if (slope != Slope::Smooth) return bounds[slope == Slope::Second ? node.y : node.x];
  const Dyadic a = bounds[node.x];
  const Dyadic b = node.y == kNone ? a : bounds[node.y];
  if (!(std::max(a, b) < 1)) return 1;
  switch (node.op) {
    case Op::Mul:
    case Op::Div:
    case Op::Sqrt: return compounded(node.op, a, b);
    case Op::Add:
    case Op::Sub: {  // Where nothing cancels, |v| = |v_x| + |v_y|, so the sum's is an average of a and b.
      const Interval& y = model.states[node.y].real;
      const Interval summands = hull(model.states[node.x].real, node.op == Op::Add ? y : -y);
      return summands.one_signed() ? std::max(a, b) : 1;
    }
    default: return 1;
  }
}

// A bound on |d| / |w|.
Dyadic relative_rounding(const Graph& graph, const Node& node, const State& z) {
  if (z.own.sign() == 0) return 0;
  const bool normal = node.op != Op::Perturb && z.exact.mig().exponent() >= node.context.emin();
  const Dyadic bound = normal ? unit_roundoff(graph, node) : 1;
  return z.exact.has_zero() ? bound : std::min(bound, z.own / z.exact.mig());
}

}  // namespace

Dyadic compounded(Op op, const Dyadic& a, const Dyadic& b) {
  if (op == Op::Mul) return a + b + a * b;                // (1 + a) (1 + b) - 1
  if (op == Op::Div) return (a + b) / add(1, -b, false);  // (1 + a) / (1 + b) - 1 = (a - b) / (1 + b)
  return a / add(2, -a, false);  // sqrt(1 + a) - 1 = a / (1 + sqrt(1 + a)), and sqrt(t) >= t up to 1
}

Dyadic relative_error(const Graph& graph, const Model& model) {
  std::vector<Dyadic> bounds(model.states.size());
  for (Index id = 0; id < bounds.size(); ++id) {
    const State& z = model.states[id];
    if (z.error.sign() == 0) continue;
    // f = v (1 + before) (1 + own). If either says nothing, the sum is at least 1, and says nothing too.
    const Dyadic own = relative_rounding(graph, graph[id], z);
    const Dyadic before = carried(graph[id], model, z.slope, bounds);
    bounds[id] = std::min(before + own + before * own, Dyadic(1));
    if (!z.real.has_zero()) bounds[id] = std::min(bounds[id], z.error / z.real.mig());
  }
  return bounds[graph.result];
}

}  // namespace fpcert::checker
