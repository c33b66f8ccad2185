// The generator's draft is only a proposal. Here it is put to the checker, and amended until that accepts it.
#include "cli/certify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "cli/sources.hpp"
#include "generator/cases/search.hpp"
#include "generator/certificate.hpp"

namespace fpcert::cli {
namespace {

using checker::Cause;

bool claims_too_little(const checker::Verdict& verdict) {
  return verdict.accepted && verdict.kind != checker::ClaimKind::Range &&
         1000 * verdict.proved->upper < 999 * verdict.claimed.upper;
}

// The checker's numbers reach far below those that a certificate may write. This moves such a one up or down.
mpq_class writable(const mpq_class& value, bool up) {
  const mpq_class least = mpq_class(1) >> 30'000;
  if (value == 0 || abs(value) >= least) return value;
  return up == (value > 0) ? mpq_class(sgn(value) * least) : mpq_class(0);
}

// What the checker proved, as a claim.
generator::Range claim_of(const checker::Verdict& verdict) {
  return {writable(verdict.proved->lower, false), writable(verdict.proved->upper, true)};
}

// Amends the draft until the checker accepts it, or nothing is left to amend. Each amendment is made at most once.
void submit(const frontend::Source& source, std::size_t program, const generator::Options& options,
            const checker::Limits& limits, Certified& result) {
  generator::Draft& draft = result.draft;
  const checker::Verdict& verdict = result.verdict;
  generator::Range claim = draft.proof.estimate;
  for (bool restated = false;;) {
    result.text = generator::write_certificate(source, program, options, draft, claim);
    result.verdict = checker::check(result.text, limits);
    if (!restated && (verdict.cause == Cause::Bound || claims_too_little(verdict))) {
      claim = claim_of(verdict);
      restated = true;
      continue;
    }
    if (verdict.accepted) return;

    result.fallbacks.objection = verdict.message;
    if (draft.witness && verdict.cause == Cause::Witness) {
      draft.witness.reset();
      result.fallbacks.dropped_witness = true;
    } else if (!draft.proof.plain_steps.empty() && !result.fallbacks.plain_steps) {
      draft.proof.steps = draft.proof.plain_steps;
      result.fallbacks.plain_steps = true;
    } else {
      return;
    }
  }
}

// The first search only estimates, and on a rare program it sees an exact 0 that the checker does not. The search by
// cases tries each step on the checker's own model.
void submit_by_cases(const frontend::Source& source, std::size_t program, const generator::Options& options,
                     const checker::Limits& limits, Certified& result) try {
  generator::Draft& draft = result.draft;
  generator::Proof proof = generator::search_by_cases(source, program, options, draft, generator_limits(limits));
  std::erase_if(draft.notes, [&](const std::string& note) { return std::ranges::count(draft.proof.notes, note) > 0; });
  draft.notes.push_back("the proof is by cases, because the checker did not accept the first: " +
                        result.verdict.message);
  draft.proof = std::move(proof);
  result.fallbacks = {};
  submit(source, program, options, limits, result);
} catch (const frontend::Refusal&) {
  return;  // the first objection stands
}

}  // namespace

Certified certify(const frontend::Source& source, std::size_t program, const generator::Options& options,
                  const checker::Limits& limits) {
  Certified result;
  result.draft = generator::generate(source, program, options, generator_limits(limits));
  submit(source, program, options, limits, result);

  // The generator only estimates what a proof costs to check. One with fewer leaves is looser, but cheaper.
  const checker::Verdict first = result.verdict;
  generator::Options fewer = options;
  while (result.verdict.cause == Cause::Limit && result.draft.proof.leaves > 1) {
    const std::int64_t splits = std::min(result.draft.proof.leaves - 1, fewer.max_splits.value_or(INT64_MAX));
    if (splits == 0) break;
    fewer.max_splits = splits / 2;
    result.fallbacks = {};
    try {
      result.draft = generator::generate(source, program, fewer, generator_limits(limits));
    } catch (const frontend::Refusal&) {
      break;  // those splits were needed
    }
    if (result.draft.proof.leaves > splits) break;  // its leaves are cases, not splits
    result.draft.notes.push_back(
        fmt::format("the proof has at most {} splits, because with more, {}", *fewer.max_splits, first.message));
    submit(source, program, fewer, limits, result);
  }
  if (!result.verdict.accepted && result.draft.proof.version == 1 && options.newest_format >= 2)
    submit_by_cases(source, program, options, limits, result);
  if (result.verdict.accepted) return result;
  throw Unaccepted(source.syntax[source.programs[program].item].position,
                   "the checker does not accept the proof that was found: " + first.message);
}

}  // namespace fpcert::cli
