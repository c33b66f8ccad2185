// Plain bounds become the sides of a box, so that no search has to evaluate them.
#include "generator/witness/space.hpp"

#include <algorithm>
#include <utility>

#include "generator/witness/formats.hpp"

namespace fpcert::generator::witness {
namespace {

struct End {
  mpq_class value;
  bool open = false;
};

struct Side {
  End lower, upper;
};

// Narrows a side by a conjunct that compares its input with a constant. False for any other conjunct.
bool apply_bound(const Graph& graph, const Conjunct& conjunct, std::vector<Side>& sides) {
  if (conjunct.difference == kNoNode) return false;
  const auto& operands = graph[conjunct.difference].operands;
  const NodeId big = operands[conjunct.sign > 0 ? 0 : 1], small = operands[conjunct.sign > 0 ? 1 : 0];
  const bool is_lower = graph[big].op == Op::Input;
  const NodeId input = is_lower ? big : small;
  const Constant* limit = graph.constant(is_lower ? small : big);
  if (graph[input].op != Op::Input || limit == nullptr) return false;

  Side& side = sides[static_cast<std::size_t>(input)];
  End& end = is_lower ? side.lower : side.upper;
  const int inward = is_lower ? cmp(limit->real, end.value) : cmp(end.value, limit->real);
  if (inward > 0) end = {limit->real, false};
  if (inward >= 0 && graph[conjunct.node].op == Op::Negative) end.open = true;
  return true;
}

// The first value that may be taken from `end` on. `direction` is 1 for a lower end and -1 for an upper one.
mpq_class first_value(const End& end, int direction, const Input& input, const mpq_class& width) {
  const Rounding inward = direction > 0 ? Rounding::ToPositive : Rounding::ToNegative;
  if (on_grid(input)) {
    const Context format = with_rounding(input.format, inward);
    const mpq_class largest = times_power_of_two((mpz_class(1) << static_cast<mp_bitcnt_t>(format.precision)) - 1,
                                                 format.emax + 1 - format.precision);
    if (direction * end.value < -largest) return -direction * largest;
    mpq_class value = round_to(format, end.value);
    if (end.open && value == end.value) return round_to(format, value + direction * ulp_of(value, format) / 4);
    return value;
  }
  if (!end.open || sgn(width) <= 0) return end.value;
  const std::int64_t scale = std::min(binade_of(width), sgn(end.value) == 0 ? 0 : binade_of(end.value));
  return end.value + times_power_of_two(direction, scale - 72);
}

}  // namespace

std::optional<Graph> with_whole_inputs(const Graph& graph) {
  if (std::ranges::none_of(graph.inputs, &Input::whole)) return std::nullopt;
  Graph copy = graph;
  for (Input& input : copy.inputs) {
    if (!std::exchange(input.whole, false)) continue;
    input.format = kInteger;
    input.is_float = true;
  }
  return copy;
}

std::optional<Space> space_of(const Graph& graph, const Domain& domain) {
  std::vector<Side> sides;
  sides.reserve(domain.box.size());
  for (const Range& range : domain.box) sides.push_back({{range.lo}, {range.hi}});
  Space space{graph, {}, {}};
  for (const Conjunct& conjunct : graph.conjuncts) {
    if (!apply_bound(graph, conjunct, sides)) space.conditions.push_back(conjunct.node);
  }
  space.sides.reserve(sides.size());
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const auto& [lower, upper] = sides[i];
    const mpq_class width = upper.value - lower.value;
    if (sgn(width) <= 0 && (lower.open || upper.open)) return std::nullopt;
    space.sides.push_back(
        {first_value(lower, 1, graph.inputs[i], width), first_value(upper, -1, graph.inputs[i], width)});
    if (space.sides[i].lo > space.sides[i].hi) return std::nullopt;
  }
  return space;
}

mpq_class Space::place(std::size_t input, const mpq_class& value) const {
  const mpq_class& inside = std::clamp(value, sides[input].lo, sides[input].hi);
  const Input& about = graph.inputs[input];
  return on_grid(about) ? round_to(with_rounding(about.format, Rounding::NearestEven), inside) : inside;
}

mpq_class Space::reading(std::size_t input, const mpq_class& truth, const mpq_class& wish) const {
  const Input& about = graph.inputs[input];
  if (sgn(about.uncertainty) == 0) return truth;
  const mpq_class lowest = truth - about.uncertainty, highest = truth + about.uncertainty;
  const mpq_class& inside = std::clamp(wish, lowest, highest);
  if (!on_grid(about)) return inside;
  return round_to(with_rounding(about.format, inside > truth ? Rounding::ToNegative : Rounding::ToPositive), inside);
}

Trial Space::trial_at(const Point& point) const {
  Point placed(inputs());
  for (std::size_t i = 0; i < inputs(); ++i) placed[i] = place(i, point[i]);
  return {placed, placed};
}

std::vector<bool> ancestors(const Graph& graph, const std::vector<NodeId>& roots) {
  std::vector<bool> marked(graph.nodes.size());
  const auto mark = [&](NodeId id) {
    if (id != kNoNode) marked[static_cast<std::size_t>(id)] = true;
  };
  for (const NodeId root : roots) mark(root);
  for (NodeId id = graph.size(); id-- > 0;) {
    if (!marked[static_cast<std::size_t>(id)] || graph.constant(id) != nullptr) continue;
    for (const NodeId operand : graph[id].operands) mark(operand);
    mark(graph[id].guard);
    if (graph[id].op == Op::Array) std::ranges::for_each(graph.arrays.at(id), mark);
  }
  return marked;
}

}  // namespace fpcert::generator::witness
