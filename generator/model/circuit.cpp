#include "generator/model/circuit.hpp"

namespace fpcert::generator {
namespace {

std::size_t at(NodeId id) { return static_cast<std::size_t>(id); }

// The inputs, the program, and what the constraints use.
std::vector<bool> needed_nodes(const Graph& graph, const Domain& domain) {
  std::vector<bool> needed(graph.nodes.size(), true);
  for (std::size_t id = graph.inputs.size(); id < at(graph.body); ++id) needed[id] = false;
  for (const std::size_t place : domain.constraints) needed[at(graph.conjuncts[place].difference)] = true;
  for (NodeId id = graph.body; id-- > 0;) {
    const auto& [x, y, condition] = graph[id].operands;
    for (const NodeId operand : {x, y, condition, graph[id].guard}) {
      if (operand != kNoNode && needed[at(id)]) needed[at(operand)] = true;
    }
  }
  return needed;
}

}  // namespace

Circuit::Circuit(const Graph& of, const Domain& over, Model by) : graph(of), domain(over), model(by) {
  const std::vector<bool> needed = needed_nodes(graph, domain);
  std::vector<Slot> slots(graph.nodes.size(), kNoSlot);
  const auto slot = [&](NodeId id) { return id == kNoNode ? kNoSlot : slots[at(id)]; };
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (id == graph.body) body = size();
    if (!needed[at(id)]) continue;
    const Node& node = graph[id];
    const bool float_input = node.op == Op::Input && graph.inputs[at(id)].is_float;
    const Context& context = float_input ? graph.inputs[at(id)].format : node.context;
    std::uint32_t format = 0;
    while (format < formats.size() && !(formats[format] == context)) ++format;
    if (format == formats.size()) formats.push_back(context);
    slots[at(id)] = size();
    gates.push_back({node.op, node.constant >= 0, node.library, slot(node.operands[0]), slot(node.operands[1]),
                     slot(node.operands[2]), slot(node.guard), format, id});
  }
  if (graph.body == graph.size()) body = size();
  result = slot(graph.result);
  for (const Range& side : domain.box) root.box.push_back({to_real(side.lo, false), to_real(side.hi, true)});
  for (const std::size_t place : domain.constraints) {
    const Conjunct& constraint = graph.conjuncts[place];
    root.facts.push_back(
        {slot(constraint.difference), constraint.sign > 0 ? Interval{0, kInfinity} : Interval{-kInfinity, 0}});
  }
  if (graph.libm_ulps) libm_ulps = to_real(*graph.libm_ulps, true);
}

Box Circuit::exact_box(const Cell& cell) const {
  Box box = domain.box;
  for (std::size_t i = 0; i < box.size(); ++i) {
    if (cell.box[i].lo != root.box[i].lo) box[i].lo = to_rational(cell.box[i].lo);
    if (cell.box[i].hi != root.box[i].hi) box[i].hi = to_rational(cell.box[i].hi);
  }
  return box;
}

}  // namespace fpcert::generator
