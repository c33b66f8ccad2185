// Relative errors, carried forward. Unlike absolute ones, they do not depend on how wide the ranges of products are.
#include "model/model.hpp"

namespace fpcert::checker {
namespace {

// A bound on |w - v| / |v|, from such bounds on the operands' errors.
Dyadic carried(const Node& node, const Model& model, Slope slope, const std::vector<Dyadic>& bounds) {
  if (slope != Slope::Smooth) return slope == Slope::None ? 1 : bounds[slope == Slope::Second ? node.y : node.x];
  const Dyadic x = bounds[node.x], y = node.y == kNone ? x : bounds[node.y];
  if (!(std::max(x, y) < 1)) return 1;
  if (node.op == Op::Mul) return x + y + x * y;
  if (node.op == Op::Div) return (x + y) / add(1, -y, false);
  if (node.op == Op::Sqrt) return x / add(2, -x, false);
  if (node.op != Op::Add && node.op != Op::Sub) return 1;
  const Interval &b = model.states[node.y].real, both = hull(model.states[node.x].real, node.op == Op::Add ? b : -b);
  return both.lo.sign() >= 0 || both.hi.sign() <= 0 ? std::max(x, y) : 1;  // nothing cancels
}

}  // namespace

Dyadic relative_error(const Graph& graph, const Model& model) {
  std::vector<Dyadic> bounds(model.states.size());
  for (Index id = 0; id < bounds.size(); ++id) {
    const Node& node = graph[id];
    const State& z = model.states[id];
    if (z.error.sign() == 0) continue;
    const bool normal = node.op != Op::Perturb && z.exact.mig().exponent() >= 1 - node.context.emax();
    Dyadic own = z.own.sign() == 0 ? Dyadic() : normal ? unit_roundoff(graph, node) : 1;
    if (!z.exact.has_zero()) own = std::min(own, z.own / z.exact.mig());
    const Dyadic before = carried(node, model, z.slope, bounds);
    bounds[id] = std::min(before + own + before * own, Dyadic(1));
    if (!z.real.has_zero()) bounds[id] = std::min(bounds[id], z.error / z.real.mig());
  }
  return bounds[graph.result];
}

}  // namespace fpcert::checker
