// A choice becomes a copy of what was chosen. A decision, and whatever the run does not compute, becomes a constant.
#include "generator/witness/path.hpp"

#include "generator/witness/replay.hpp"

namespace fpcert::generator {

std::optional<Graph> path_at(const Graph& graph, const Point& point) {
  using witness::Run;
  witness::Space space{graph, {}, {}};
  for (const mpq_class& value : point) space.sides.push_back({value, value});
  for (const Conjunct& conjunct : graph.conjuncts) space.conditions.push_back(conjunct.node);
  witness::Replay replay(space);
  if (!replay.run({point, point}).admitted || replay.value(graph.result, Run::Real) == nullptr) return std::nullopt;

  Graph path = graph;
  path.conjuncts.clear();
  path.needs_version_2 = path.has_branch = false;
  const auto zero = static_cast<std::int32_t>(path.constants.size());
  path.constants.emplace_back();
  for (auto id = static_cast<NodeId>(graph.inputs.size()); id < graph.size(); ++id) {
    Node& node = path.nodes[static_cast<std::size_t>(id)];
    const Range* value = id < graph.body ? nullptr : replay.value(id, Run::Real);
    const auto replace = [&](Op op, NodeId operand, std::int32_t constant) {
      node = {op, false, kExact, {operand, kNoNode, kNoNode}, kNoNode, constant, node.position, node.item};
    };
    node.guard = kNoNode;
    if (value == nullptr || is_truth_value(node.op) || node.op == Op::When || node.op == Op::Array) {
      replace(Op::Literal, kNoNode, zero);
    } else if (node.op == Op::Select || node.op == Op::Element) {
      replace(Op::Cast, replay.chosen(id, Run::Real), -1);
    } else if (is_whole(node.op)) {
      replace(Op::Literal, kNoNode, static_cast<std::int32_t>(path.constants.size()));
      path.constants.push_back({value->lo, value->lo});
    }
  }
  return path;
}

}  // namespace fpcert::generator
