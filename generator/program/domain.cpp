// Finds the box as the specification does: by three sweeps over the comparisons of :pre.
#include "generator/program/domain.hpp"

#include <fmt/core.h>

#include <deque>

#include "frontend/syntax/context.hpp"
#include "frontend/syntax/numbers.hpp"
#include "generator/program/builder.hpp"
#include "generator/program/closed_values.hpp"

namespace fpcert::generator {
namespace {

struct End {
  const mpq_class* value = nullptr;  // null if there is none
  bool strict = false;
};

struct Ends {
  End lo, hi;

  [[nodiscard]] bool holds(const mpq_class& x) const {
    return (lo.strict ? x > *lo.value : x >= *lo.value) && (hi.strict ? x < *hi.value : x <= *hi.value);
  }
  [[nodiscard]] bool empty() const {
    return lo.value != nullptr && hi.value != nullptr &&
           (lo.strict || hi.strict ? *lo.value >= *hi.value : *lo.value > *hi.value);
  }
};

// `sign` is 1 for a lower end, which rises, and -1 for an upper one.
void tighten(End& end, End offer, int sign) {
  if (offer.value == nullptr) return;
  const int gain = end.value == nullptr ? 1 : cmp(*offer.value, *end.value) * sign;
  if (gain > 0 || (gain == 0 && offer.strict)) end = offer;
}

class Sweeper {
 public:
  explicit Sweeper(const Graph& graph)
      : graph_(graph), closed_(closed_values(graph)), ends_(static_cast<std::size_t>(graph.body)) {
    for (NodeId id = 0; id < graph.body; ++id) {
      if (const Constant* constant = graph.constant(id)) ends(id) = {{&constant->real}, {&constant->real}};
    }
    for (const auto& [id, range] : closed_) ends(id) = {{&range.lo}, {&range.hi}};
    const std::size_t count = graph.conjuncts.size();
    for (std::size_t i = 0; i < count; ++i) apply(graph.conjuncts[i]);
    for (std::size_t i = count; i-- > 0;) apply(graph.conjuncts[i]);
    for (std::size_t i = 0; i < count; ++i) apply(graph.conjuncts[i]);
  }

  Ends& ends(NodeId id) { return ends_[static_cast<std::size_t>(id)]; }

  // The ends of an input, with those that are missing and can be implied.
  const Ends& completed(std::size_t input, const ImpliedEnd& implied) {
    Ends& side = ends_[input];
    for (const bool upper : {false, true}) {
      End& end = upper ? side.hi : side.lo;
      if (end.value != nullptr) continue;
      if (const std::optional<mpq_class> value = implied(input, upper)) end.value = &others_.emplace_back(*value);
    }
    return side;
  }

  // Whether the box says all that the comparison does, but for strictness and the last digits of an irrational bound.
  [[nodiscard]] bool absorbs(const Comparison& comparison) const {
    const auto is_input = [this](NodeId id) { return graph_[id].op == Op::Input; };
    const Node& small = graph_[comparison.small];
    if (!is_closed(comparison.big)) return is_input(comparison.big) && is_closed(comparison.small);
    return is_closed(comparison.small) || is_input(comparison.small) ||
           (small.op == Op::Abs && is_input(small.operands[0]));
  }

 private:
  [[nodiscard]] bool is_closed(NodeId id) const { return graph_.constant(id) != nullptr || closed_.contains(id); }

  void apply(const Conjunct& conjunct) {
    const std::optional<Comparison> comparison = comparison_of(graph_, conjunct.node);
    if (!comparison) return;
    const auto passed = [&](End end) { return End{end.value, end.strict || comparison->strict}; };
    const End high = passed(ends(comparison->big).hi);
    tighten(ends(comparison->big).lo, passed(ends(comparison->small).lo), 1);
    tighten(ends(comparison->small).hi, high, -1);
    if (const Node& small = graph_[comparison->small]; small.op == Op::Abs && high.value != nullptr) {
      tighten(ends(small.operands[0]).hi, high, -1);
      tighten(ends(small.operands[0]).lo, {&others_.emplace_back(-*high.value), high.strict}, 1);
    }
  }

  const Graph& graph_;
  const std::map<NodeId, Range> closed_;
  std::deque<mpq_class> others_;  // owns the ends that are no node's value
  std::vector<Ends> ends_;        // by node
};

std::string interval_text(const Ends& ends) {
  return fmt::format("{}{}, {}{}", ends.lo.strict ? '(' : '[', exact_text(*ends.lo.value), exact_text(*ends.hi.value),
                     ends.hi.strict ? ')' : ']');
}

void refuse_if_empty(const Graph& graph, Sweeper& sweeper) {
  for (NodeId id = 0; id < graph.body; ++id) {
    if (!sweeper.ends(id).empty()) continue;
    const std::string what =
        graph[id].op == Op::Input ? "`" + graph.inputs[static_cast<std::size_t>(id)].name + "`" : "the value here";
    throw Refusal(graph[id].position, fmt::format("the domain is empty: :pre needs {} to lie in {}; correct its bounds",
                                                  what, interval_text(sweeper.ends(id))));
  }
  for (const Conjunct& conjunct : graph.conjuncts) {
    const Constant* known = graph.constant(conjunct.node);
    if (known != nullptr && known->real == 0) {
      throw Refusal(graph[conjunct.node].position, "the domain is empty: this part of :pre never holds; correct it");
    }
  }
}

// If any value of the format lies between the ends, one of the two around their middle does.
bool holds_a_float(const Ends& ends, Context format) {
  const mpq_class middle = (*ends.lo.value + *ends.hi.value) / 2;
  for (const Rounding direction : {Rounding::ToNegative, Rounding::ToPositive}) {
    format.rounding = direction;
    if (ends.holds(round_to(format, middle))) return true;
  }
  return false;
}

Range side_of(const Input& input, const Ends& ends) {
  if (ends.lo.value == nullptr || ends.hi.value == nullptr) {
    const char* missing = ends.lo.value != nullptr   ? "upper bound"
                          : ends.hi.value != nullptr ? "lower bound"
                                                     : "bounds";
    throw Refusal(input.position,
                  fmt::format("the input `{0}` is unbounded: :pre states no {1} for it; add (<= LOW {0} HIGH)",
                              input.name, missing));
  }
  if (input.is_float && !holds_a_float(ends, input.format)) {
    throw Refusal(input.position, fmt::format("the domain is empty: no value of the format of `{}` lies in {}; widen "
                                              "that, or use --inputs real",
                                              input.name, interval_text(ends)));
  }
  if (input.format.integer() &&
      std::max<mpq_class>(-*ends.lo.value, *ends.hi.value) >= power_of(2, kInteger.precision)) {
    throw Refusal(input.position,
                  fmt::format("the integer `{}` may reach 2^53, which is too large: narrow it", input.name));
  }
  return {*ends.lo.value, *ends.hi.value};
}

}  // namespace

Domain domain_of(const Graph& graph, const ImpliedEnd& implied) {
  Sweeper sweeper(graph);
  refuse_if_empty(graph, sweeper);
  Domain domain;
  domain.box.reserve(graph.inputs.size());
  for (std::size_t i = 0; i < graph.inputs.size(); ++i) {
    domain.box.push_back(side_of(graph.inputs[i], sweeper.completed(i, implied)));
  }
  for (std::size_t i = 0; i < graph.conjuncts.size(); ++i) {
    const NodeId condition = graph.conjuncts[i].node;
    const std::optional<Comparison> comparison = comparison_of(graph, condition);
    if (graph.constant(condition) != nullptr || (comparison && sweeper.absorbs(*comparison))) continue;
    (comparison ? domain.constraints : domain.unusable).push_back(i);
  }
  return domain;
}

}  // namespace fpcert::generator
