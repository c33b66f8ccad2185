// Each run visits the nodes in order, and skips those of a branch that it does not take.
#include "generator/witness/replay.hpp"

#include <algorithm>

#include "generator/witness/formats.hpp"

namespace fpcert::generator::witness {
namespace {

// Intervals widen by about a bit at each step of a recurrence. The checker follows that only within its work limit.
constexpr std::int32_t kMostBits = 1 << 14;
constexpr std::int64_t kMostBitsInAll = 20'000'000;
constexpr std::int64_t kSharpBits = 24;  // of an error that needs no more

mpq_class least_magnitude(const Range& range) {
  if (sgn(range.lo) > 0) return range.lo;
  return sgn(range.hi) < 0 ? mpq_class(-range.hi) : mpq_class(0);
}

// The least distance from the range to a multiple of the modulus.
mpq_class least_residue(const Range& range, const mpq_class& modulus) {
  const mpq_class below = whole_part(Op::Floor, range.lo / modulus) * modulus, above = below + modulus;
  return std::min<mpq_class>(range.lo - below, least_magnitude({range.lo - above, range.hi - above}));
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
    const bool in_spec = graph.spec != kNoNode && id >= graph.spec;
    if (!is_input) (id < graph.body ? precondition_ : in_spec ? spec_ : body_).push_back(id);
  }
  cells_.resize(2 * count);
}

const Range* Replay::value(NodeId id, Run run) const {
  const Cell& cell = cells_[cell_of(id, run)];
  return cell.reached ? &cell.value : nullptr;
}

bool Replay::holds(NodeId condition, Run run) const {
  const Range* truth = value(condition, run);
  return truth != nullptr && sgn(truth->lo) != 0;
}

NodeId Replay::chosen(NodeId id, Run run) const {
  const Node& node = space_.graph[id];
  if (node.op == Op::Select) return node.operands[sgn(cells_[cell_of(node.operands[2], run)].value.lo) != 0 ? 0 : 1];
  const std::vector<NodeId>& elements = space_.graph.arrays.at(node.operands[1]);
  const auto& [lo, hi] = cells_[cell_of(node.operands[0], run)].value;
  if (lo != hi || lo.get_den() != 1 || sgn(lo) < 0 || lo >= elements.size()) return kNoNode;
  return elements[lo.get_num().get_ui()];
}

NodeId Replay::parting() const {
  for (const NodeId id : body_) {
    const Node& node = space_.graph[id];
    const NodeId decision = node.op == Op::When     ? node.operands[0]
                            : node.op == Op::Select ? node.operands[2]
                            : is_whole(node.op)     ? id
                                                    : kNoNode;
    if (decision == kNoNode || value(id, Run::Real) == nullptr || value(id, Run::Float) == nullptr) continue;
    if (cells_[cell_of(decision, Run::Real)].value.lo != cells_[cell_of(decision, Run::Float)].value.lo)
      return decision;
  }
  return kNoNode;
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
  } else if (node.op == Op::Select || node.op == Op::Element) {
    const NodeId source = chosen(id, run);
    if (source == kNoNode) return operand(0).lo == operand(0).hi ? Trouble::BadIndex : Trouble::Undecided;
    result = cells_[cell_of(source, run)].value;
  } else if (node.op != Op::Array) {
    const Trouble trouble = apply(node.op, operand(0), operand(1), bits_, result);
    if (trouble == Trouble::Overflow && !rounds) return Trouble::Undecided;
    if (trouble != Trouble::None) return trouble;
    if ((node.op == Op::Negative || is_whole(node.op)) && result.lo != result.hi) return Trouble::Undecided;
  }
  return rounds ? round_result(result, rounding_of(node)) : Trouble::None;
}

Outcome Replay::visit(const std::vector<NodeId>& nodes, const Trial& trial, Run run) {
  for (const NodeId id : nodes) {
    const NodeId guard = space_.graph[id].guard;
    Cell& cell = cells_[cell_of(id, run)];
    if (guard != kNoNode && !holds(guard, run)) {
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

Outcome Replay::run(const Trial& trial) { return run_with(trial, kUsualBits); }

Outcome Replay::run_with(const Trial& trial, std::int32_t bits) {
  bits_ = bits;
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
    if (!holds(condition, Run::Real)) return {};
  }
  const Outcome in_floats = visit(body_, trial, Run::Float),
                in_reals = visit(space_.graph.spec != kNoNode ? spec_ : body_, trial, Run::Real);
  const bool floats_fail = in_floats.trouble != Trouble::None && in_floats.trouble != Trouble::Undecided;
  return floats_fail || in_reals.trouble == Trouble::None ? in_floats : in_reals;
}

// Whether the real run's intervals have grown too wide to show the error, in a program long enough for that.
bool Replay::wants_more_bits(const Outcome& outcome) const {
  if (!outcome.admitted || bits_ >= kMostBits || bits_ > space_.graph.size()) return false;
  if (outcome.trouble == Trouble::None) {
    const Range& real = cells_[cell_of(reference(), Run::Real)].value;
    const Range& computed = cells_[cell_of(space_.graph.result, Run::Float)].value;
    if (times_power_of_two(real.hi - real.lo, kSharpBits) <= abs(computed.lo - real.lo)) return false;
  } else if (outcome.trouble != Trouble::Undecided || outcome.run != Run::Real) {
    return false;
  }
  const auto is_wide = [](const Cell& cell) { return cell.reached && cell.value.lo != cell.value.hi; };
  return std::ranges::count_if(cells_, is_wide) * 2 * bits_ <= kMostBitsInAll;
}

std::optional<mpq_class> Replay::error(const Trial& trial, const Measure& measure) {
  Outcome outcome = run(trial);
  while (wants_more_bits(outcome)) outcome = run_with(trial, 2 * bits_);
  if (!outcome.admitted || outcome.trouble != Trouble::None) return std::nullopt;
  const Graph& graph = space_.graph;
  const Range &f = cells_[cell_of(graph.result, Run::Float)].value, &v = cells_[cell_of(reference(), Run::Real)].value;
  // The checker would spend its work on such a recurrence, and confirm nothing.
  if (graph.size() > kUsualBits && sgn(f.lo) != 0 && v.hi - v.lo > abs(f.lo)) return std::nullopt;
  const Range difference{f.lo - v.hi, f.hi - v.lo};
  mpq_class error = measure.modulus ? least_residue(difference, *measure.modulus) : least_magnitude(difference);
  if (measure.claim == Claim::AbsError) return error;
  const bool in_ulps = measure.claim == Claim::UlpError;
  if (sgn(least_magnitude(v)) == 0 && !(in_ulps && measure.may_be_zero)) return std::nullopt;
  if (in_ulps && graph.result_format.exact()) return std::nullopt;
  const mpq_class size = std::max<mpq_class>(-v.lo, v.hi);
  return error / (in_ulps ? ulp_of(size, graph.result_format) : size);
}

}  // namespace fpcert::generator::witness
