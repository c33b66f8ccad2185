// Claims about every call of a run, by induction over k calls. The invariant bounds the real value and the error of
// each variable of the state. It holds before each of the first k calls, and k calls lead from it back into it.
#include "proof/certificate.hpp"

namespace fpcert::checker {

// The first call gets its state as it would an uncertain input: any real value, and any float near enough to that.
Calls::Calls(const Region& root, const Invariant& start, Index count, const Chords* rule) {
  const Graph& one = root.graph;
  const Index arguments = one.inputs.size();
  root.budget.spend(count, 40 * one.nodes.size());
  Region region{graph, root.budget, root.simple};
  std::tie(graph.version, graph.body, graph.libm_ulps) = std::tuple(one.version, count * arguments, one.libm_ulps);
  for (Index id = 0; id < graph.body; ++id) {
    graph.inputs.push_back(one.inputs[id % arguments]);
    graph.nodes.push_back(one[id % arguments]);
  }
  std::vector<Index> copy(one.nodes.size());
  for (const auto& [id, next] : one.next) {
    graph.inputs[id] = {one.inputs[id].name, {}, false, start.empty() ? 0 : start.at(id).error.rational()};
    copy[id] = graph.nodes.size();
    graph.nodes.push_back({.op = Op::Perturb, .context = one.inputs[id].format, .x = id, .source = one[id].source});
  }
  for (Index call = 0; call < count; ++call) {
    for (Index id = 0; id < arguments; ++id) copy[id] = one.next.contains(id) ? copy[id] : call * arguments + id;
    for (Index id = one.body; id < one.nodes.size(); ++id) {
      copy[id] = graph.nodes.size();
      Node& node = graph.nodes.emplace_back(one[id]);
      for (Index* link : {&node.x, &node.y, &node.condition, &node.guard}) *link = *link == kNone ? kNone : copy[*link];
    }
    copies.push_back(copy);
    for (const auto& [id, next] : one.next) copy[id] = copies.back()[next];
  }
  graph.result = graph.reference = copies.back()[one.result];
  region.facts = region.float_facts = ByNode(graph.nodes.size(), anything());
  for (Index id = 0; id < graph.body; ++id)
    region.facts[id] = start.contains(id) ? start.at(id).real : root.facts[id % arguments];
  region.needed.resize(graph.nodes.size(), true);
  const bool empty = rule != nullptr && !analyse_into(model, region, rule->symbols, graph.nodes.size(), rule->folding);
  if (empty) throw Rejection("no run begins here");
}

// It is the equation in model.hpp, with all that does not come from the variable's own error gathered in the rest.
Drift Calls::drift(Index variable, Index next, Budget& budget) const {
  budget.spend(copies[0][next], 20);
  std::vector<Drift> parts(copies[0][next] + 1);
  for (Index id = graph.body; id < parts.size(); ++id) {
    const Node& node = graph[id];
    const State& z = model.states[id];
    Drift& part = parts[id] = id == copies[0][variable] ? Drift{1, 0} : Drift{0, z.second + z.own};
    for (const bool second : {false, true}) {
      if (!has_partial(node, z.slope, second)) continue;
      const Interval partial = times_partial(Enclosure<Affine>::of(1), graph, id, z.slope, second, model.values).range;
      const Drift& operand = parts[second ? node.y : node.x];
      part = {part.gain + partial * operand.gain, part.rest + partial.mag() * operand.rest};
    }
    // For a clamp, and for a choice that both runs make alike, w - v lies between the errors of the two operands.
    const bool alike = node.op == Op::Select && model.states[node.condition].error.sign() == 0;
    if (z.slope != Slope::None || !(alike || one_of(node.op, {Op::Min, Op::Max}))) continue;
    part = {hull(parts[node.x].gain, parts[node.y].gain), std::max(parts[node.x].rest, parts[node.y].rest) + z.own};
  }
  return parts.back();
}

Proved by_induction(const Region& root, const Step& step, const Claim& claim) {
  const Graph& one = root.graph;
  Proved proved{std::nullopt, 1};
  const auto observe = [&](const Calls& calls, Index call) {
    const bool kept = one.always == kNone || calls.at(call, one.always).rounded.lo.sign() > 0;
    if (!kept) throw Rejection("the state is not shown to satisfy :fpcert-always at every call");
    const State& z = calls.at(call, one.result);
    const Interval bounds = claim.kind == ClaimKind::Range ? hull(z.real, z.rounded) : Interval(0, z.error);
    proved.add({bounds, 0, calls.model.may_diverge});
  };
  const Calls first(root, {}, step.calls, &std::get<Chords>(step.rule));
  for (Index call = 0; call < step.calls; ++call) observe(first, call);
  if (std::cmp_greater_equal(step.calls, claim.steps)) return proved;

  const Calls later(root, step.invariant, step.calls, &std::get<Chords>(step.rule));
  observe(later, step.calls - 1);
  for (const auto& [id, next] : one.next) {
    const State &held = step.invariant.at(id), &last = later.at(step.calls - 1, next);
    for (Index call = 0; call < step.calls; ++call) {
      const State& z = first.at(call, id);
      if (!held.real.holds(z.real) || held.error < z.error) throw Rejection("the run begins outside the invariant");
    }
    // Or else a run of N calls ends before it can leave the invariant: inside that, a call moves the real value by a
    // number in `move`, and adds at most `growth` to the error, which begins at 0.
    const Interval move = (later.model.values[later.copies[0][next]] + -later.model.values[later.copies[0][id]]).range;
    const auto [gain, rest] = later.drift(id, next, root.budget);
    const Dyadic growth = rest + std::max(gain.mag() - 1, Dyadic()) * held.error;
    const bool ends = claim.steps != INT64_MAX;
    const bool value_stays = ends && held.real.holds(root.facts[id] + Interval(0, claim.steps) * move);
    const bool error_stays = ends && !(held.error < claim.steps * growth);
    if ((held.real.holds(last.real) || value_stays) && (!(held.error < last.error) || error_stays)) continue;
    throw Rejection("the calls may take " + std::string(one.inputs[id].name) + " out of the invariant");
  }
  return proved;
}

// The calls of a stretch have the same arguments. The state's are used only in the first, but must be initial in each.
mpq_class attained_in_run(const Region& root, const Item& sequence, const Claim& claim) {
  Witness run{&sequence};
  Int count = 0;
  for (const Item* stretch : sequence.rest(1, kNone, "a stretch of calls")) {
    std::vector<mpq_class> values;
    const Items written = stretch->rest(root.box.size(), root.box.size(), "(CALLS VALUE...)");
    for (const Item* value : written) values.push_back(value->number(root.budget));
    attained(root.graph, {stretch, values}, claim, root.budget);  // which rejects it outside the domain
    const Int end = count + (*stretch)[0].whole(1, claim.steps - count, "a number of calls that the run has left");
    within_limit(end, root.budget.limits.unrolling, "unrolling", stretch->offset);
    for (const mpq_class& value : values) root.budget.spend(static_cast<Index>(end - count), 40 + cost(value));
    for (; count < end; ++count) run.inputs.insert(run.inputs.end(), values.begin(), values.end());
  }
  return attained(Calls(root, {}, static_cast<Index>(count), nullptr).graph, run, claim, root.budget);
}

}  // namespace fpcert::checker
