// The plan of the search: choose a rule, split the box, and where that stalls try lemmas, cuts and polynomial rules.
#include "generator/search/search.hpp"

#include <fmt/core.h>

#include "generator/search/contest.hpp"
#include "generator/search/folding.hpp"
#include "generator/search/transcript.hpp"

namespace fpcert::generator {
namespace {

constexpr std::int64_t kDefaultSplits = 5000;
constexpr std::int64_t kDefaultWork = 250'000'000;  // about a second
constexpr std::int64_t kPatience = 24;
constexpr std::int64_t kLeastAllowance = 2'000'000;
constexpr std::int64_t kMostAffineSize = 2'000'000;  // inputs times nodes
constexpr Slot kLongProgram = 60, kShortBranchingProgram = 400;
constexpr Slot kMostInputsToSplit = 1000;
constexpr int kRoundsOfLemmas = 8;
constexpr Real kBeyondSplits = 1000;  // a factor that the few splits which a long program affords will not gain

bool has_op(const Circuit& circuit, Op op) {
  return std::any_of(circuit.gates.begin(), circuit.gates.end(),
                     [&](const Gate& gate) { return gate.op == op && !gate.constant; });
}

Real size_of(const Branch& branch) { return score(branch.cheap, End::Upper) + score(branch.cheap, End::Lower); }

bool is_wide(const Circuit& circuit) { return std::int64_t{circuit.inputs()} * circuit.size() > kMostAffineSize; }

// The cheapest rule, unless a dearer one does much better on the whole box.
std::pair<Aim, Branch> choose_rule(Workshop& shop, bool try_dearer) {
  const Circuit& circuit = shop.circuit;
  const bool wide = is_wide(circuit);
  const bool automatic = shop.options.method == Method::Auto;
  Aim aim{shop.options.method == Method::Interval || (wide && automatic) ? Rule::Interval : Rule::Affine, End::Upper,
          -kInfinity};
  if (automatic && circuit.size() < kShortBranchingProgram && has_op(circuit, Op::Select)) aim.rule = Rule::Zonotope;
  Branch root = shop.splitters[0].evaluate(circuit.root, aim);
  if (aim.rule == Rule::Zonotope || !automatic || circuit.size() < kLongProgram) return {aim, std::move(root)};
  if (!try_dearer) return {aim, std::move(root)};
  const Aim dearer{Rule::Zonotope, End::Upper, -kInfinity};
  Branch other = shop.splitters[0].evaluate(circuit.root, dearer);
  return size_of(other) < size_of(root) / 4 ? std::pair(dearer, std::move(other)) : std::pair(aim, std::move(root));
}

Effort effort_of(const Options& options) {
  const bool polynomial = options.method == Method::Bernstein || options.method == Method::KrivineStengle;
  const std::int64_t asked = std::min<std::int64_t>(options.max_splits.value_or(kDefaultSplits), 1'000'000);
  // A user who allows more splits than the default gets more work and more patience with them.
  const std::int64_t times = std::max<std::int64_t>(1, (asked + kDefaultSplits - 1) / kDefaultSplits);
  const std::int64_t work = kDefaultWork * times;
  return {polynomial && !options.max_splits ? 0 : asked, asked, work, work,
          options.max_splits ? kPatience + asked / 16 : kPatience};
}

Stop grow(Workshop& shop, Tree& tree, const Effort& effort) {
  const bool free_choice = shop.options.method == Method::Auto && tree.rule() != Rule::Interval;
  if (shop.options.claim != Claim::Range && free_choice) return grow_with_rivals(shop, tree, effort);
  Effort whole = effort;
  if (shop.options.patient_within) whole.work = whole.work_for_faults = kHurriedWork;
  if (shop.options.claim != Claim::Range) return tree.grow(End::Upper, whole);

  Effort half = whole;
  half.splits /= 2, half.work /= 2;
  const Stop lower = tree.grow(End::Lower, half), stop = std::max(lower, tree.grow(End::Upper, whole));
  if (stop != Stop::Closed && free_choice) {
    const std::int64_t allowance = std::clamp(shop.work() / 2, kLeastAllowance, kDefaultWork / 8);
    for (const End end : {End::Lower, End::Upper}) tree.polish(end, allowance);
  }
  return stop;
}

Proof split_and_polish(Workshop& shop, const Aim& aim, Branch root) {
  const Circuit& circuit = shop.circuit;
  const Options& options = shop.options;
  for (int round = 0; round < kRoundsOfLemmas && root.cheap.kind == Estimate::Kind::Fault; ++round) {
    const Slot fault = root.cheap.fault;
    if (options.method == Method::Interval || !shop.polynomials.settle_signs(root)) break;
    root = shop.splitters[0].reevaluated(root, aim);
    if (root.cheap.fault == fault) break;
  }

  Effort effort = effort_of(options);
  // With so many inputs, the few splits that the budget pays for would change nothing.
  if (circuit.inputs() > kMostInputsToSplit && !options.max_splits) effort.splits = 0;
  // A wave has many equal crests, and the bound does not move until the last of them is split.
  if (has_op(circuit, Op::Sin) || has_op(circuit, Op::Cos)) effort.patience *= 64;
  Tree tree(shop, root, aim);
  const Stop stop = grow(shop, tree, effort);

  Proof proof;
  proof.closed = stop == Stop::Closed;
  proof.cut_short = stop == Stop::OutOfWork;
  proof.constraints = circuit.domain.constraints;
  if (transcribe(circuit, tree, options, proof)) {
    proof.notes.emplace_back(
        options.model == Model::Simple
            ? "sharp: the greatest Bernstein coefficient is at a corner, so the bound is the model's maximum"
            : "sharp: the greatest Bernstein coefficient is at a corner, so no degree gives less without splits");
  }
  if ((stop == Stop::OutOfSplits || stop == Stop::OutOfWork) && effort.splits > 0 && tree.falling()) {
    proof.notes.push_back(
        fmt::format("the search spent its budget of {} before it met the tolerance; the bound is valid, and a larger "
                    "--max-splits may tighten it",
                    stop == Stop::OutOfWork ? "work" : "splits"));
  }
  if (options.claim != Claim::Range && !isfinite(shop.prober.reached(End::Upper))) shop.prober.probe(root, End::Upper);
  if (const Real reached = shop.prober.reached(End::Upper); options.claim != Claim::Range && isfinite(reached))
    proof.reached = to_rational(reached);
  proof.peaks = shop.prober.peaks();
  for (const Point& peak : shop.polynomials.peaks()) proof.peaks.push_back(peak);
  return proof;
}

}  // namespace

Proof search(const Graph& graph, const Domain& domain, const Options& options, const Judge& judge) {
  if (options.claim == Claim::UlpError && graph.result_format.exact()) {
    throw Refusal(graph[graph.result].position,
                  "the result is not rounded to a format, so it has no ulp; claim rel-error");
  }
  const Circuit circuit(graph, domain, options.model);
  const Recurrence recurrence = options.method == Method::Auto ? recurrence_in(circuit) : Recurrence::None;
  const std::optional<Proof> single = recurrence >= Recurrence::Long && judge
                                          ? recurrence_proof(circuit, options.claim, recurrence, judge)
                                          : std::nullopt;
  Workshop shop(circuit, options);
  auto [aim, root] = choose_rule(shop, recurrence == Recurrence::Short || (!single && !is_wide(circuit)));
  if (!single) return split_and_polish(shop, aim, std::move(root));
  if (!(size_of(root) < kBeyondSplits * to_real(single->estimate.hi - single->estimate.lo, true))) return *single;
  return preferred(split_and_polish(shop, aim, std::move(root)), *single);
}

std::vector<Real> contributions(const Graph& graph, const Options& options, const Point& point) {
  Domain domain;
  Cell cell;
  for (const mpq_class& value : point) {
    domain.box.push_back({value, value + 1});  // a side of no width would count as a known value
    cell.box.push_back(Interval::at(to_real(value, false)));
  }
  const Circuit circuit(graph, domain, options.model);
  Analyser analyser(circuit, Claim::AbsError);
  if (analyser.estimate(cell, Rule::Probe).kind != Estimate::Kind::Bounded) return {};
  std::vector<Real> shares(graph.nodes.size());
  for (Slot slot = 0; slot < circuit.size(); ++slot)
    shares[static_cast<std::size_t>(circuit.gates[slot].node)] = analyser.share(slot);
  return shares;
}

}  // namespace fpcert::generator
