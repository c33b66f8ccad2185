// Each run visits the nodes in order, and skips those of a branch that it does not take.
#include "generator/witness/replay.hpp"

#include <algorithm>

#include "generator/witness/formats.hpp"

namespace fpcert::generator::witness {
namespace {

mpq_class least_magnitude(const Range& range) {
  if (sgn(range.lo) > 0) return range.lo;
  return sgn(range.hi) < 0 ? mpq_class(-range.hi) : mpq_class(0);
}

Trouble round_result(Range& value, const Context& context) {
  const bool point = value.lo == value.hi;
  value.lo = round_to(context, value.lo);
  value.hi = point ? value.lo : round_to(context, value.hi);
  const auto overflows = [&](const mpq_class& end) { return sgn(end) != 0 && binade_of(end) > context.emax; };
  if (!overflows(value.lo) && !overflows(value.hi)) return Trouble::None;
  return overflows(least_magnitude(value)) ? Trouble::Overflow : Trouble::Undecided;
}

}  // namespace

Replay::Replay(const Space& space) : space_(space), places_(space.graph.nodes.size()) {
  const Graph& graph = space.graph;
  const std::vector<bool> needed = ancestors(graph, space.conditions);
  std::size_t count = 1;
  for (NodeId id = 0; id < graph.size(); ++id) {
    const auto index = static_cast<std::size_t>(id);
    const bool is_input = index < space.inputs();
    if (!is_input && id < graph.body && !needed[index]) continue;
    places_[index] = count++;
    if (!is_input) (id < graph.body ? precondition_ : body_).push_back(id);
  }
  cells_.resize(2 * count);
}

const Range* Replay::value(NodeId id, Run run) const {
  const Cell& cell = cells_[cell_of(id, run)];
  return cell.reached ? &cell.value : nullptr;
}

Trouble Replay::evaluate(NodeId id, const Trial& trial, Run run, Range& result) const {
  const Node& node = space_.graph[id];
  const bool rounds = run == Run::Float && !node.context.exact();
  const auto operand = [&](std::size_t k) -> const Range& {
    return cells_[node.operands[k] == kNoNode ? 0 : cell_of(node.operands[k], run)].value;
  };
  if (const Constant* constant = space_.graph.constant(id)) {
    result.lo = result.hi = run == Run::Float ? constant->rounded : constant->real;
  } else if (node.op == Op::Perturb) {
    result.lo = result.hi =
        (run == Run::Float ? trial.readings : trial.inputs)[static_cast<std::size_t>(node.operands[0])];
  } else if (node.op == Op::Select) {
    result = operand(sgn(operand(2).lo) != 0 ? 0 : 1);
  } else {
    const Trouble trouble = apply(node.op, operand(0), operand(1), result);
    if (trouble == Trouble::Overflow && !rounds) return Trouble::Undecided;
    if (trouble != Trouble::None) return trouble;
    if (node.op == Op::Negative && result.lo != result.hi) return Trouble::Undecided;
  }
  return rounds ? round_result(result, rounding_of(node)) : Trouble::None;
}

Outcome Replay::visit(const std::vector<NodeId>& nodes, const Trial& trial, Run run) {
  for (const NodeId id : nodes) {
    const NodeId guard = space_.graph[id].guard;
    const Range* open = guard == kNoNode ? nullptr : value(guard, run);
    const bool skipped = guard != kNoNode && (open == nullptr || sgn(open->lo) == 0);
    Cell& cell = cells_[cell_of(id, run)];
    if (skipped) {
      // What is left of a decided branch may still be a constant's operand.
      if (space_.graph.constant(id) != nullptr) evaluate(id, trial, run, cell.value);
      continue;
    }
    const Trouble trouble = evaluate(id, trial, run, cell.value);
    if (trouble != Trouble::None) return {true, trouble, id, run};
    cell.reached = true;
  }
  return {true};
}

Outcome Replay::run(const Trial& trial) {
  for (Cell& cell : cells_) cell.reached = false;
  for (std::size_t i = 0; i < space_.inputs(); ++i) {
    for (const Run run : {Run::Real, Run::Float}) {
      Cell& cell = cells_[cell_of(static_cast<NodeId>(i), run)];
      cell.value.lo = cell.value.hi = trial.inputs[i];
      cell.reached = true;
    }
  }
  if (visit(precondition_, trial, Run::Real).trouble != Trouble::None) return {};
  for (const NodeId condition : space_.conditions) {
    const Range* holds = value(condition, Run::Real);
    if (holds == nullptr || sgn(holds->lo) == 0) return {};
  }
  const Outcome in_floats = visit(body_, trial, Run::Float), in_reals = visit(body_, trial, Run::Real);
  const bool floats_fail = in_floats.trouble != Trouble::None && in_floats.trouble != Trouble::Undecided;
  return floats_fail || in_reals.trouble == Trouble::None ? in_floats : in_reals;
}

std::optional<mpq_class> Replay::error(const Trial& trial, Claim claim) {
  const Outcome outcome = run(trial);
  if (!outcome.admitted || outcome.trouble != Trouble::None) return std::nullopt;
  const Graph& graph = space_.graph;
  const Range &f = cells_[cell_of(graph.result, Run::Float)].value, &v = cells_[cell_of(graph.result, Run::Real)].value;
  mpq_class error = least_magnitude({f.lo - v.hi, f.hi - v.lo});
  if (claim == Claim::AbsError) return error;
  if (sgn(least_magnitude(v)) == 0 || (claim == Claim::UlpError && graph.result_format.exact())) return std::nullopt;
  const mpq_class size = sgn(v.lo) > 0 ? v.hi : mpq_class(-v.lo);
  return error / (claim == Claim::RelError ? size : ulp_of(size, graph.result_format));
}

}  // namespace fpcert::generator::witness
