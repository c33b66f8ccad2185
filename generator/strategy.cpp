// Older checkers read only version 1, so a proof in version 2 is taken only if it is clearly better.
#include "generator/strategy.hpp"

#include <algorithm>

#include "generator/cases/search.hpp"
#include "generator/certificate.hpp"
#include "generator/search/price.hpp"

namespace fpcert::generator {
namespace {

constexpr NodeId kLargestTriedBothWays = 3000;

mpq_class size_of(const Proof& proof) { return proof.estimate.hi - proof.estimate.lo; }

bool has_any(const Graph& graph, std::initializer_list<Op> ops) {
  return std::any_of(graph.nodes.begin() + graph.body, graph.nodes.end(),
                     [&](const Node& node) { return node.constant < 0 && std::ranges::count(ops, node.op) > 0; });
}

bool is_enough(const Proof& proof, const Options& options) {
  return options.enough && -*options.enough <= proof.estimate.lo && proof.estimate.hi <= *options.enough;
}

bool is_clearly_better(const Proof& newer, const Proof& older, const Graph& graph, const Options& options) {
  const bool shorter = older.leaves > kManyLeaves && 4 * newer.leaves < older.leaves;
  if (is_enough(older, options)) return is_enough(newer, options) && shorter;
  const double gain_needed = graph.has_branch ? 0.9 : 0.5;
  const mpq_class most = shorter && options.weighs_size() ? weight_of(older.steps.size()) : gain_needed;
  return is_enough(newer, options) || size_of(newer) < most * size_of(older);
}

// Only version 2 gives the bound for runs that decide alike, which is worth having if it is much less.
bool sets_jump_apart(const checker::Verdict& verdict) {
  return verdict.alike && verdict.proved->upper > 4 * *verdict.alike;
}

// A proof, or why there is none.
struct Attempt {
  std::optional<Proof> proof;
  std::exception_ptr refusal;

  explicit Attempt(auto search) {
    try {
      proof = search();
    } catch (const Refusal&) {
      refusal = std::current_exception();
    }
  }
};

Proof best_proof(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                 const Limits& limits) {
  const Graph& graph = draft.graph;
  const auto by_cases = [&] { return search_by_cases(source, program, options, draft, limits); };
  const Judge judge = [&](const Proof& proof) { return verdict_on(proof, source, program, options, draft, limits); };
  const auto by_splits = [&](const Options& with) {
    Proof proof = search(graph, draft.domain, with, options.newest_format >= 2 ? judge : Judge());
    // An error in the last bit of the search's estimate can hide a jump.
    const auto proved = has_any(graph, {Op::Select}) ? judge(proof).proved : std::nullopt;
    if (proved && proved->upper - proved->lower > 2 * size_of(proof)) proof.estimate = {proved->lower, proved->upper};
    return proof;
  };
  if (graph.needs_version_2 || !options.qualifiers.empty()) {
    if (options.newest_format >= 2) return by_cases();
    throw Refusal(source.syntax[source.programs[program].item].position,
                  "version 1 of the format cannot state this program or this claim: leave out --format 1");
  }
  const bool free_choice =
      options.newest_format >= 2 && options.method == Method::Auto && options.model == Model::Binade;
  if (!free_choice || graph.size() > kLargestTriedBothWays) return by_splits(options);

  // Most programs have a proof in version 1 that is soon found, and that nothing would improve.
  Options hurried = options;
  hurried.hurried = true;
  Attempt older([&] { return by_splits(hurried); });
  const bool may_gain = has_any(graph, {Op::Select, Op::Min, Op::Max, Op::Abs, Op::Div, Op::Sqrt}) ||
                        !draft.domain.unusable.empty() || !draft.domain.constraints.empty();
  if (older.proof && !older.proof->cut_short) {
    const bool good = older.proof->closed && older.proof->leaves <= kManyLeaves && !has_any(graph, {Op::Select});
    if (good || !may_gain || (is_enough(*older.proof, options) && older.proof->leaves <= kManyLeaves))
      return *older.proof;
  }

  const bool worth_trying = may_gain || !older.proof || options.claim != Claim::AbsError;
  const std::optional<Attempt> newer = worth_trying ? std::optional(Attempt(by_cases)) : std::nullopt;
  const std::optional<Proof> candidate = newer ? newer->proof : std::nullopt;
  // More splits would not make up for much, nor for less if the newer proof is near the best that its model allows.
  const int lead = candidate && candidate->closed ? 2 : 30;
  const bool beyond_reach = candidate && (!older.proof || lead * size_of(*candidate) < size_of(*older.proof));
  if (!beyond_reach && (!older.proof || older.proof->cut_short)) older = Attempt([&] { return by_splits(options); });
  if (candidate && (!older.proof || is_clearly_better(*candidate, *older.proof, graph, options))) return *candidate;
  const bool as_tight = candidate && 100 * size_of(*candidate) <= 102 * size_of(*older.proof);
  if (as_tight && candidate->jump != kNoItem && sets_jump_apart(judge(*candidate))) return *candidate;
  if (!older.proof) std::rethrow_exception(older.refusal);
  return *older.proof;
}

}  // namespace

Proof find_proof(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                 const Limits& limits) {
  Proof proof = best_proof(source, program, options, draft, limits);
  if (proof.leaves > kManyLeaves) {
    proof.steps = packed(proof.steps);
    proof.plain_steps = packed(proof.plain_steps);
  }
  return proof;
}

}  // namespace fpcert::generator
