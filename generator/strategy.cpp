// Older checkers read only version 1, so a proof in version 2 is taken only if it is clearly better.
#include "generator/strategy.hpp"

#include <algorithm>

#include "generator/cases/search.hpp"
#include "generator/certificate.hpp"
#include "generator/search/price.hpp"

namespace fpcert::generator {
namespace {

constexpr NodeId kLargestTriedBothWays = 3000;
constexpr int kOnCourse = 30;  // a factor that splits alone soon close
constexpr std::int64_t kTrialSplits = 2;

mpq_class size_of(const Proof& proof) { return proof.estimate.hi - proof.estimate.lo; }

// Whether the bound is within this factor of its floor, the most that the model was seen to give at one input.
bool is_near_floor(const Proof& proof, double factor) { return size_of(proof) < factor * proof.reached; }

// Whether more work on the older proof could not make it the better one. It would not make up for much, nor for less if
// the newer proof is near the best that either model allows.
bool is_beyond_reach(const Proof& newer, const std::optional<Proof>& older) {
  if (!older) return newer.closed;
  return (newer.closed ? 2 : 30) * size_of(newer) < size_of(*older) || size_of(newer) < 1.2 * older->reached;
}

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
  const double gain_needed = graph.has_branch || !older.constraints.empty() ? 0.9 : 0.5;
  const mpq_class most = shorter && options.weighs_size() ? weight_of(bytes_of(older.steps)) : gain_needed;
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

// The two searches for one program.
class Strategist {
 public:
  Strategist(const Source& source, std::size_t program, const Options& options, const Draft& draft,
             const Limits& limits)
      : source_(source), program_(program), options_(options), draft_(draft), graph_(draft.graph), limits_(limits) {}

  [[nodiscard]] Proof best_proof() const {
    if (graph_.needs_version_2 || !options_.qualifiers.empty() || options_.cases != Cases::WhereBetter) {
      if (options_.newest_format >= 2) return by_cases(options_);
      throw Refusal(source_.syntax[source_.programs[program_].item].position,
                    "version 1 of the format cannot state this program or this claim: leave out --format 1");
    }
    const bool free_choice =
        options_.newest_format >= 2 && options_.method == Method::Auto && options_.model == Model::Binade;
    return free_choice && graph_.size() <= kLargestTriedBothWays ? either_way() : by_splits(options_);
  }

 private:
  [[nodiscard]] checker::Verdict judge(const Proof& proof) const {
    return verdict_on(proof, source_, program_, options_, draft_, limits_);
  }
  [[nodiscard]] Proof by_cases(const Options& options) const {
    return search_by_cases(source_, program_, options, draft_, limits_);
  }
  [[nodiscard]] Proof by_splits(const Options& options) const {
    const Judge judge_of_folds = [&](const Proof& proof) { return judge(proof); };
    Proof proof = search(graph_, draft_.domain, options, options.newest_format >= 2 ? judge_of_folds : Judge());
    // An error in the last bit of the search's estimate can hide a jump.
    const auto proved = has_any(graph_, {Op::Select}) ? judge(proof).proved : std::nullopt;
    if (proved && proved->upper - proved->lower > 2 * size_of(proof)) proof.estimate = {proved->lower, proved->upper};
    return proof;
  }

  // For a proof near its floor, which version 2 can beat only in size. A split there costs as much as dozens here, so
  // it gets a few, and more only if the file would be long and those few came near.
  [[nodiscard]] Proof shortened(const Proof& older) const {
    Options brief = options_;
    brief.enough = std::max(options_.enough.value_or(0), older.estimate.hi);
    for (const std::int64_t splits : {kTrialSplits, older.leaves / 4}) {
      brief.max_splits = splits;
      const std::optional<Proof> newer = Attempt([&] { return by_cases(brief); }).proof;
      if (newer && is_clearly_better(*newer, older, graph_, options_)) return *newer;
      if (!newer || bytes_of(older.steps) <= kLongFile || size_of(*newer) > 3 * size_of(older)) break;
    }
    return older;
  }

  [[nodiscard]] Proof either_way() const {
    const bool branches = has_any(graph_, {Op::Select}), drops = !draft_.domain.unusable.empty();
    const bool chooses = branches || has_any(graph_, {Op::Min, Op::Max});
    const bool has_facts = chooses || drops || !draft_.domain.constraints.empty();
    const bool may_gain = has_facts || has_any(graph_, {Op::Abs, Op::Div, Op::Sqrt});
    // Most programs have a proof in version 1 that is soon found, and that nothing would improve.
    Options hurried = options_;
    hurried.patient_within = has_facts ? 1 : kOnCourse;
    Attempt older([&] { return by_splits(hurried); });
    if (older.proof && !older.proof->cut_short) {
      const Proof& proof = *older.proof;
      const bool near = proof.closed || is_near_floor(proof, has_facts ? 1.1 : 2);
      const bool good = (near && !branches) || is_enough(proof, options_);
      if (!may_gain || (good && proof.leaves <= kManyLeaves)) return proof;
      if (good && !has_facts && options_.claim != Claim::Range) return shortened(proof);
    }

    std::optional<Proof> candidate;
    if (may_gain || !older.proof || options_.claim != Claim::AbsError) {
      const bool little_to_gain =
          older.proof && is_near_floor(*older.proof, 2) && !chooses && !drops && options_.weighs_size();
      candidate = Attempt([&] { return by_cases(little_to_gain ? hurried : options_); }).proof;
    }
    if ((!older.proof || older.proof->cut_short) && !(candidate && is_beyond_reach(*candidate, older.proof)))
      older = Attempt([&] { return by_splits(options_); });
    if (candidate && (!older.proof || is_clearly_better(*candidate, *older.proof, graph_, options_))) return *candidate;
    const bool as_tight = candidate && 100 * size_of(*candidate) <= 102 * size_of(*older.proof);
    if (as_tight && candidate->jump != kNoItem && sets_jump_apart(judge(*candidate))) return *candidate;
    if (!older.proof) std::rethrow_exception(older.refusal);
    return *older.proof;
  }

  const Source& source_;
  std::size_t program_;
  const Options& options_;
  const Draft& draft_;
  const Graph& graph_;
  const Limits& limits_;
};

}  // namespace

Proof find_proof(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                 const Limits& limits) {
  Proof proof = Strategist(source, program, options, draft, limits).best_proof();
  if (proof.leaves > kManyLeaves) {
    proof.steps = packed(proof.steps);
    proof.plain_steps = packed(proof.plain_steps);
  }
  return proof;
}

}  // namespace fpcert::generator
