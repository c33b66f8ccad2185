// Tries inductions over more and more calls, and splits the ranges of the fixed inputs, while that tightens the bound.
#include "generator/steps/search.hpp"

#include <fmt/core.h>

#include <cmath>

#include "frontend/syntax/numbers.hpp"
#include "generator/cases/bench.hpp"
#include "generator/cases/places.hpp"
#include "generator/certificate.hpp"
#include "generator/numbers/elementary.hpp"
#include "generator/steps/diagnosis.hpp"
#include "generator/steps/sequence.hpp"
#include "generator/unproved.hpp"

namespace fpcert::steps {
namespace {

// Work is in the checker's steps, and these are parts of its limit.
constexpr Int kSearchesPerLimit = 3, kPassesPerLimit = 4, kCostly = 12;
constexpr Int kWorkPerSymbol = 5;  // at a node, for each symbol that folding keeps
constexpr Index kLeastKept = 24, kWidestBasis = 16;
constexpr Real kRemembered = 0.05;  // a coupled state must forget all but this much before an induction can succeed
constexpr double kUnfoldedPart = 0.55;
constexpr Real kWorthwhile = 1.05, kWorthMuchWork = 1.15, kWorthSplitting = 1.1;
constexpr Index kMostLeaves = 32;
constexpr int kMostFailures = 6;

Real size_of(const Interval& bounds) { return real_of((bounds.hi - bounds.lo).rational()); }
Real score_of(const Induction& found) { return found.holds() ? size_of(found.bounds) : generator::kInfinity; }

struct Leaf {
  std::vector<Bounds> box;
  Induction induction = {};
  std::string splits = {};  // the lines that come before it
};

class Search {
 public:
  Search(cases::Bench& bench, const generator::Options& options, Int limit)
      : bench_(bench), graph_(bench.graph()), simulation_(graph_), options_(options), limit_(limit) {}

  std::vector<Leaf> leaves() {
    std::vector<Leaf> all{proved({bench_.root().box})};
    const auto most = static_cast<Index>(options_.max_splits.value_or(kMostLeaves - 1)) + 1;
    while (all.size() < most && bench_.work() < allowance()) {
      const auto worst = std::ranges::max_element(all, {}, [](const Leaf& leaf) { return score_of(leaf.induction); });
      const std::optional<std::pair<Leaf, Leaf>> halves = best_split(*worst);
      if (!halves) break;
      Int work = halves->first.induction.work + halves->second.induction.work - worst->induction.work;
      for (const Leaf& leaf : all) work += leaf.induction.work;
      if (!affordable(work)) break;
      *worst = halves->second;
      all.insert(worst, halves->first);
    }
    return all;
  }

  [[nodiscard]] Region region_of(const Leaf& leaf) const {
    Region region = bench_.root();
    region.box = leaf.box;
    for (Index id = 0; id < leaf.box.size(); ++id) {
      region.facts[id] = {Dyadic::of(leaf.box[id].lower, false), Dyadic::of(leaf.box[id].upper, true)};
    }
    return region;
  }
  [[nodiscard]] const Simulation& simulation() const { return simulation_; }

 private:
  [[nodiscard]] Int allowance() const { return kSearchesPerLimit * limit_; }
  // The rest is for the witness.
  [[nodiscard]] bool affordable(Int work) const { return work < limit_ / 4 * 3; }

  // Without folding, an induction costs about the square of the number of its nodes.
  [[nodiscard]] Index most_unfolded() const {
    return static_cast<Index>(std::sqrt(kUnfoldedPart * static_cast<double>(limit_))) /
           (graph_.nodes.size() - graph_.body);
  }
  // Folding keeps as many symbols as one pass can afford. Nothing if that is too few.
  [[nodiscard]] std::optional<Chords> rule_for(Index calls) const {
    const Index nodes = calls * (graph_.nodes.size() - graph_.body);
    const Index kept = static_cast<Index>(limit_ / kPassesPerLimit / kWorkPerSymbol) / nodes;
    if (calls <= most_unfolded()) return Chords{Symbols::Nodes};
    if (kept < kLeastKept) return std::nullopt;
    return Chords{Symbols::Nodes, {}, {kept, graph_.next.size() <= kWidestBasis ? graph_.next.size() : 0}};
  }

  // The numbers of calls to try. A condition on the state is read after a call, where a clamp has had its effect.
  [[nodiscard]] std::vector<Index> lengths(const Dynamics& dynamics) const {
    const auto steps = static_cast<Index>(bench_.claim().steps);
    std::vector<Index> all{std::min<Index>(graph_.always == kNone ? 1 : 2, steps)};
    const bool forgets = dynamics.coupled_growth < 1 - kNeutral && dynamics.growth < 1 + kNeutral;
    for (Index calls = 8; forgets && calls < steps && rule_for(calls);) {
      if (whole_power(dynamics.coupled_growth, static_cast<std::uint64_t>(calls)) < kRemembered) all.push_back(calls);
      // Folding may loosen the bound, so the longest induction that needs none is worth a trial of its own.
      const bool last_unfolded = 5 * calls < 4 * most_unfolded() && most_unfolded() < 2 * calls;
      calls = last_unfolded ? most_unfolded() : 2 * calls;
    }
    if (steps > all.back() && bench_.claim().steps < limit_ && rule_for(steps)) all.push_back(steps);
    return all;
  }

  [[nodiscard]] Leaf proved(Leaf leaf) const {
    const Region region = region_of(leaf);
    const Dynamics dynamics(region, simulation_);
    Induction& best = leaf.induction;
    int failures = 0;
    for (const Index calls : lengths(dynamics)) {
      if (failures >= kMostFailures && std::cmp_less(calls, bench_.claim().steps)) continue;
      const Chords rule = rule_for(calls).value_or(Chords{Symbols::Nodes, {}, {kLeastKept, 0}});
      const Induction found = seek_invariant(region, bench_.claim(), dynamics, calls, rule, allowance());
      failures += found.holds() ? 0 : 1;
      if (best.calls > 0 && !affordable(found.work)) continue;
      const bool stalled = best.holds() && score_of(best) < kWorthwhile * score_of(found);
      if (score_of(found) < score_of(best) || (!best.holds() && (found.invariant || !best.invariant))) best = found;
      const Real slack = found.work < limit_ / kCostly ? kWorthwhile : kWorthMuchWork;
      const bool tight = score_of(best) <= slack * size_of(found.of_first_calls);
      if ((stalled && found.holds()) || tight || found.fault_in_first_calls || bench_.work() >= allowance()) break;
    }
    return leaf;
  }

  // Near the geometric mean of the ends, since a small coefficient matters in proportion to itself.
  static std::optional<mpq_class> middle_of(const Bounds& side) {
    const Real low = real_of(side.lower), high = real_of(side.upper);
    const Real mean = low * high > 0 ? copysign(sqrt(low * high), low) : (low + high) / 2;
    const mpq_class at = rational_of(rounded_to(mean, {10, -1000}));
    return side.lower < at && at < side.upper ? std::optional(at) : std::nullopt;
  }

  // A leaf without a proof is split on its widest fixed input, even if its halves have none yet.
  [[nodiscard]] std::optional<std::pair<Leaf, Leaf>> best_split(const Leaf& leaf) const {
    std::optional<std::pair<Leaf, Leaf>> best;
    std::pair<Real, Real> to_beat{score_of(leaf.induction) / kWorthSplitting, 0};
    for (const auto& [id, next] : graph_.next) {
      const Bounds& side = leaf.box[id];
      const std::optional<mpq_class> at = graph_[next].x == id ? middle_of(side) : std::nullopt;
      if (!at || bench_.work() >= allowance()) continue;
      Leaf lower{leaf.box, {}, leaf.splits}, upper{leaf.box};
      lower.splits += fmt::format("  (split {} {})\n", graph_.inputs[id].name, frontend::exact_text(*at));
      lower.box[id].upper = upper.box[id].lower = *at;
      const std::pair halves{proved(lower), proved(upper)};
      const std::pair<Real, Real> rank{std::max(score_of(halves.first.induction), score_of(halves.second.induction)),
                                       real_of((side.lower - side.upper) / (abs(side.lower) + abs(side.upper)))};
      if (rank < to_beat) std::tie(to_beat, best) = std::pair(rank, halves);
    }
    return best;
  }

  cases::Bench& bench_;
  const Graph& graph_;
  Simulation simulation_;
  const generator::Options& options_;
  Int limit_;
};

std::string text_of(const Graph& graph, const Induction& found) {
  const auto [kept, basis] = found.rule.folding;
  const std::string fold = kept == 0 ? "" : fmt::format(" (fold {} {})", kept, basis);
  std::string text = fmt::format("  (induction {} (zonotope{})", found.calls, fold);
  for (const auto& [id, held] : *found.invariant) {
    text += fmt::format("\n    ({} {} {} {})", graph.inputs[id].name, frontend::exact_text(held.real.lo.rational()),
                        frontend::exact_text(held.real.hi.rational()), frontend::exact_text(held.error.rational()));
  }
  return text + ")\n";
}

// An overflow is the usual end of a search that finds nothing, so only in the first calls is it the operation's fault.
[[noreturn]] void refuse(const Region& region, const Claim& claim, const Dynamics& dynamics, const Induction& failed,
                         const cases::Places& places) {
  if (failed.fault && !failed.invariant) {
    const std::string what = generator::obstacle(*failed.fault);
    const bool settles = dynamics.growth < 1 - kNeutral;
    if (what.ends_with("may overflow") ? failed.fault_in_first_calls && (settles || failed.calls <= 2)
                                       : failed.fault_in_first_calls || settles) {
      const frontend::Position position = places.position(failed.fault->offset);
      if (failed.fault->cause == Cause::Unsafe) throw generator::Hazard(position, what, {});
      throw frontend::Refusal(position, generator::unproved(what));
    }
  }
  throw frontend::Refusal(places.position(kNone), why_not(region, claim, dynamics, failed));
}

// An error that only its variable's range holds back is true, but of no use in an endless run.
void remark_on(const Region& region, const Claim& claim, const Dynamics& dynamics, const Induction& found,
               const cases::Places& places, std::vector<std::string>& notes) {
  if (claim.kind == ClaimKind::Range || found.unsettled.empty()) return;
  const std::vector<std::string> drifts = drifts_in(region, found);
  if (claim.steps == INT64_MAX) {
    if (dynamics.growth > 1 + kNeutral) throw frontend::Refusal(places.position(kNone), instability(dynamics));
    if (!drifts.empty()) throw frontend::Refusal(places.position(kNone), drifts[0] + "; give --steps N");
  }
  for (const std::string& drift : drifts)
    notes.push_back(drift + ", so the bound grows with --steps; a witness has a few thousand calls at most");
  if (drifts.empty())
    notes.emplace_back("could not prove that errors in the state decay, so the bound may be little more than a range");
}

generator::Proof prove(cases::Bench& bench, const cases::Places& places, const generator::Options& options, Int limit) {
  Search search(bench, options, limit);
  const std::vector<Leaf> leaves = search.leaves();
  const Leaf& worst = *std::ranges::max_element(leaves, {}, [](const Leaf& leaf) { return score_of(leaf.induction); });
  const Region region = search.region_of(worst);
  const Dynamics dynamics(region, search.simulation());
  const Claim& claim = bench.claim();
  if (!worst.induction.holds()) refuse(region, claim, dynamics, worst.induction, places);

  generator::Proof proof;
  proof.version = 2;
  proof.leaves = std::ssize(leaves);
  remark_on(region, claim, dynamics, worst.induction, places, proof.notes);
  Interval bounds = worst.induction.bounds;
  for (const Leaf& leaf : leaves) {
    proof.steps += leaf.splits + text_of(bench.graph(), leaf.induction);
    bounds = hull(bounds, leaf.induction.bounds);
  }
  proof.estimate = {bounds.lo.rational(), bounds.hi.rational()};
  if (claim.kind == ClaimKind::Range || options.witness_effort == 0) return proof;
  const Sequence sequence = find_sequence(region, claim, search.simulation(), dynamics, options.witness_effort);
  if (sequence.empty()) return proof;
  proof.plain_steps = proof.steps;
  proof.steps.insert(0, field_of(sequence));
  return proof;
}

}  // namespace
}  // namespace fpcert::steps

namespace fpcert::generator {

Proof search_by_induction(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                          const Limits& limits) {
  try {
    cases::Bench bench(blank_certificate(source, program, options, draft), checker_limits(limits));
    return steps::prove(bench, cases::Places(source, program, draft.graph, bench), options, limits.work);
  } catch (const checker::Rejection& fault) {
    throw Refusal(source.syntax[source.programs[program].item].position, fault.what());
  }
}

}  // namespace fpcert::generator
