// The generator's draft is only a proposal. Here it is put to the checker, and amended until that accepts it.
#include "cli/certify.hpp"

#include "cli/sources.hpp"
#include "generator/certificate.hpp"

namespace fpcert::cli {
namespace {

bool claims_too_much(const checker::Verdict& verdict) {
  return verdict.proved &&
         (verdict.proved->upper > verdict.claimed.upper || verdict.proved->lower < verdict.claimed.lower);
}

// The generator allows for more rounding in the checker than there may be.
bool claims_too_little(const checker::Verdict& verdict) {
  return verdict.kind != checker::ClaimKind::Range && 1000 * verdict.proved->upper < 999 * verdict.claimed.upper;
}

// The checker's numbers reach far below those that a certificate may write. This moves such a one up or down.
mpq_class writable(const mpq_class& value, bool up) {
  const mpq_class least = mpq_class(1) >> 30'000;
  if (value == 0 || abs(value) >= least) return value;
  return up == (value > 0) ? mpq_class(sgn(value) * least) : mpq_class(0);
}

}  // namespace

Certified certify(const frontend::Source& source, std::size_t program, const generator::Options& options,
                  const checker::Limits& limits) {
  Certified result;
  result.draft = generator::generate(source, program, options, generator_limits(limits));
  generator::Draft& draft = result.draft;
  Fallbacks& fallbacks = result.fallbacks;
  generator::Range claim = draft.proof.estimate;
  // Each amendment is made at most once.
  while (true) {
    result.text = generator::write_certificate(source, program, options, draft, claim);
    result.verdict = checker::check(result.text, limits);
    const checker::Verdict& verdict = result.verdict;
    if (verdict.accepted && claims_too_little(verdict) && !fallbacks.lowered_claim) {
      claim.hi = writable(verdict.proved->upper * mpq_class(1'000'000'001, 1'000'000'000), true);
      fallbacks.lowered_claim = true;
      continue;
    }
    if (verdict.accepted) return result;
    if (fallbacks.objection.empty()) fallbacks.objection = verdict.message;

    if (claims_too_much(verdict) && !fallbacks.raised_claim) {
      claim = {writable(verdict.proved->lower, false), writable(verdict.proved->upper, true)};
      fallbacks.raised_claim = true;
    } else if (draft.witness && verdict.message.find("witness") != std::string::npos) {
      draft.witness.reset();
      fallbacks.dropped_witness = true;
    } else if (!draft.proof.plain_steps.empty() && !fallbacks.plain_steps) {
      draft.proof.steps = draft.proof.plain_steps;
      fallbacks.plain_steps = true;
    } else {
      throw frontend::Refusal(source.syntax[source.programs[program].item].position,
                              "the checker does not accept the proof that was found: " + verdict.message);
    }
  }
}

}  // namespace fpcert::cli
