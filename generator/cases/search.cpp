// Sets up the bench and the aim, and turns what is found into a draft's terms.
#include "generator/cases/search.hpp"

#include <fmt/core.h>

#include "frontend/syntax/printer.hpp"
#include "generator/cases/deciding.hpp"
#include "generator/cases/places.hpp"
#include "generator/certificate.hpp"
#include "generator/unproved.hpp"

namespace fpcert::cases {
namespace {

constexpr Int kAllowance = 40'000'000;  // of the checker's steps: under half a second
constexpr Int kSplitsOfCase = 250, kSplitsOfOnlyCase = 700, kLowOrder = 4;
constexpr Index kProbes = 32, kLargestZonotope = 400, kLargestAffine = 2'000'000;

// The conjuncts that say more than the box, less those that the model cannot evaluate. A strict bound on an input says
// more only at its end, so it is used only if the program faults without it.
std::vector<Index> choose_constraints(Bench& bench, const LeafRule& rule) {
  const Graph& graph = bench.graph();
  const std::vector<Index> conjuncts =
      graph.pre == kNone ? std::vector<Index>() : graph.conjuncts(graph.pre, bench.budget());
  std::vector<Index> places, strict;
  for (Index place = 0; place < conjuncts.size(); ++place) {
    const auto [difference, above, big, small] = graph.comparison(conjuncts[place]);
    const auto bounds = [&](Index a, Index b) { return graph[a].op == Op::Input && graph[b].constant; };
    const bool simple = difference != kNone && (bounds(big, small) || bounds(small, big));
    if (!simple) places.push_back(place);
    if (simple && !above) strict.push_back(place);
  }
  for (bool tried_strict = false;;) {
    bench.constrain(places);
    const Outcome root = bench.evaluate(bench.root(), {}, rule);
    if (root.faulty < graph.body) {
      const auto needs_it = [&](Index place) { return cone_of(graph, {conjuncts[place]})[root.faulty]; };
      if (std::erase_if(places, needs_it) > 0) continue;
    }
    if (tried_strict || strict.empty() || !(root.fault || (root.may_be_zero && bench.claim().may_be_zero)))
      return places;
    places.insert(places.end(), strict.begin(), strict.end());
    std::ranges::sort(places);
    tried_strict = true;
  }
}

// The order of Taylor models that holds the program's own polynomial, and that leaves a remainder below its roundoff.
Int order_for(const Graph& graph) {
  std::vector<Int> degrees(graph.nodes.size());
  for (Index id = 0; id < degrees.size(); ++id) {
    const Node& node = graph[id];
    const Int x = node.x == kNone ? 0 : degrees[node.x], y = node.y == kNone ? 0 : degrees[node.y];
    const bool flat = node.constant || node.boolean || is_whole(node.op);
    if (!flat) degrees[id] = node.op == Op::Input ? 1 : std::min<Int>(node.op == Op::Mul ? x + y : std::max(x, y), 64);
  }
  const Int by_inputs = graph.inputs.size() <= 1 ? 20 : graph.inputs.size() == 2 ? 8 : 4;
  return std::min(std::max<Int>(degrees[graph.result], 3 + graph.result_format.precision / 6), by_inputs);
}

Aim aim_of(Bench& bench, const generator::Options& options) {
  const Graph& graph = bench.graph();
  const auto decides = [](const Node& node) { return !node.constant && (node.boolean || is_whole(node.op)); };
  const bool alone = graph.spec == kNone &&
                     std::none_of(graph.nodes.begin() + static_cast<Int>(graph.body), graph.nodes.end(), decides);
  const Int splits = options.max_splits.value_or(alone ? kSplitsOfOnlyCase : kSplitsOfCase);
  const Int times = std::clamp<Int>(splits / 5000, 1, 1000);
  // Each leaf costs a line of the certificate, so the last tenths of a percent are not worth having.
  const Dyadic tolerance = Dyadic::of(mpq_class(10 * options.tolerance), true);
  const bool wide = graph.inputs.size() * graph.nodes.size() > kLargestAffine;
  const bool by_intervals = options.method == generator::Method::Interval || wide;
  Aim aim{0, kAllowance * times, splits, tolerance, {&bench.rule(by_intervals ? "(interval)" : "(affine)")}};
  aim.alone = alone;
  aim.fewest_cases = options.cases == generator::Cases::Fewest;
  aim.hurried = options.patient_within.has_value();
  if (graph.spec != kNone) {
    for (const Int order : {std::min(kLowOrder, order_for(graph)), order_for(graph)}) {
      aim.rules.push_back(&bench.rule(fmt::format("(gap (bernstein (order {})) {})", order, aim.rules[0]->text)));
    }
    aim.work *= 3;
    return aim;
  }
  if (!by_intervals && graph.nodes.size() < kLargestZonotope) aim.rules.push_back(&bench.rule("(zonotope)"));
  return aim;
}

std::vector<generator::Point> points_in(const std::vector<Interval>& sides, Index inputs) {
  if (sides.size() < inputs) return {};
  std::vector<generator::Point> points(3);
  for (const Interval& side : sides) {
    points[0].push_back(half(side.lo + side.hi).rational());
    points[1].push_back(side.lo.rational());
    points[2].push_back(side.hi.rational());
  }
  return points;
}

generator::Proof prove(Bench& bench, const Places& places, const generator::Options& options) {
  Aim aim = aim_of(bench, options);
  const std::vector<Index> constraints = choose_constraints(bench, *aim.rules[0]);
  // No case need be proved more tightly than the model is at some input.
  std::vector<Interval> box(bench.graph().inputs.size());
  for (Index i = 0; i < box.size(); ++i) box[i] = bench.root().facts[i];
  const Index probes = options.enough ? 1 : kProbes;
  for (Index turn = 0; turn < probes && bench.graph().spec == kNone && bench.work() < aim.work / 20; ++turn) {
    aim.enough = std::max(aim.enough, bench.probe(bench.root(), box, *aim.rules[0], turn) * (1 + aim.tolerance));
  }
  // The score of a range is its width, of which a magnitude says nothing.
  if (options.enough && options.claim != generator::Claim::Range)
    aim.enough = std::max(aim.enough, Dyadic::of(*options.enough, false));
  const auto [piece, jump] = decide(bench, aim);
  generator::Proof proof;
  proof.peaks = points_in(piece.peak, bench.graph().inputs.size());
  if (const std::optional<Rejection>& fault = piece.worst.fault) {
    throw generator::Hazard(places.position(fault->offset), generator::obstacle(*fault), proof.peaks);
  }
  if (piece.worst.empty)
    throw frontend::Refusal(places.position(kNone), "the domain is empty: no input satisfies :pre");
  proof.version = 2;
  proof.closed = piece.worst.score < 2 * aim.enough;
  proof.may_be_zero = piece.may_be_zero && bench.claim().may_be_zero;
  proof.constraints.assign(constraints.begin(), constraints.end());
  for (const std::string& line : piece.lines) proof.steps += "  " + line + "\n";
  proof.estimate = {piece.bounds.lo.rational(), piece.bounds.hi.rational()};
  proof.leaves = piece.leaves;
  if (jump != kNone) proof.jump = places.item(bench.graph()[jump].source->offset);
  return proof;
}

}  // namespace
}  // namespace fpcert::cases

namespace fpcert::generator {

Proof search_by_cases(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                      const Limits& limits) {
  std::optional<cases::Bench> bench;
  try {
    bench.emplace(blank_certificate(source, program, options, draft), checker_limits(limits));
    return cases::prove(*bench, cases::Places(source, program, draft.graph, *bench), options);
  } catch (const checker::Rejection& fault) {
    throw Refusal(source.syntax[source.programs[program].item].position, fault.what());
  }
}

}  // namespace fpcert::generator
