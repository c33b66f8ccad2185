// The generator's draft is only a proposal. Here it is put to the checker, and amended until that accepts it.
#include "cli/certify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <vector>

#include "cli/sources.hpp"
#include "generator/certificate.hpp"
#include "generator/unproved.hpp"

namespace fpcert::cli {
namespace {

using checker::Cause;

constexpr int kMostDigits = 1000;  // enough to write any binary64 number exactly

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

mpq_class magnitude_of(const checker::Bounds& bounds) { return std::max<mpq_class>(-bounds.lower, bounds.upper); }

// The fewest digits with which a magnitude, rounded up, keeps within each ceiling for which any number of them will do.
int digits_within(const mpq_class& magnitude, const std::vector<mpq_class>& ceilings) {
  const auto written = [&](int digits) { return checker::number(checker::decimal(magnitude, true, digits)); };
  int digits = checker::kUsualDigits;
  for (const mpq_class& ceiling : ceilings) {
    if (written(kMostDigits) > ceiling) continue;
    while (written(digits) > ceiling) ++digits;
  }
  return digits;
}

// A way to search, and what the user is told if its proof is the one that is written.
struct Approach {
  generator::Options options;
  std::string note;
};

// What is left to try when the checker accepts no form of this proof. Each is simpler than the one before.
std::vector<Approach> simpler_than(const generator::Proof& proof, generator::Options options) {
  if (options.assumptions.over_steps) return {};
  std::vector<Approach> approaches;
  if (options.newest_format >= 2) {
    options.cases = generator::Cases::Always;
    if (proof.version == 1) approaches.push_back({options, "the proof is by cases"});
    options.cases = generator::Cases::Fewest;
    approaches.push_back({options, "the proof tells apart as few cases as it can"});
  }
  options.method = generator::Method::Interval;
  options.witness_effort = 0;
  approaches.push_back({options, "the proof is by intervals, and has no witness"});
  return approaches;
}

class Certifier {
 public:
  Certifier(const frontend::Source& source, std::size_t program, const checker::Limits& limits,
            std::vector<mpq_class> ceilings)
      : source_(source), program_(program), limits_(limits), ceilings_(std::move(ceilings)) {}

  // Its verdict may be a rejection. Throws a frontend::Refusal if the search finds no proof.
  [[nodiscard]] Certified attempt(generator::Options options) const {
    Certified result = submitted(options);
    // The generator only estimates what a proof costs to check. One with fewer leaves is looser, but cheaper.
    while (result.verdict.cause == Cause::Limit) {
      const std::int64_t splits = std::min(result.draft.proof.leaves - 1, options.max_splits.value_or(INT64_MAX));
      if (splits <= 0) break;
      options.max_splits = splits / 2;
      const std::string note = fmt::format("the search was held to --max-splits {}, because with more its proof is {}",
                                           *options.max_splits, generator::over_limit(result.verdict.message));
      try {
        result = submitted(options);
      } catch (const frontend::Refusal&) {
        break;  // those splits were needed
      }
      // The search's own advice, to raise that option, would not help.
      std::erase_if(result.draft.notes,
                    [](const std::string& own) { return own.find("--max-splits") != std::string::npos; });
      result.draft.notes.push_back(note);
      if (result.draft.proof.leaves > splits) break;  // its leaves are cases, not splits
    }
    return result;
  }

 private:
  // Whether the proof meets a ceiling that the claim does not.
  [[nodiscard]] bool misses_a_ceiling(const checker::Verdict& verdict) const {
    return verdict.accepted && std::ranges::any_of(ceilings_, [&](const mpq_class& ceiling) {
             return magnitude_of(*verdict.proved) <= ceiling && ceiling < magnitude_of(verdict.claimed);
           });
  }

  // Amends a draft until the checker accepts it, or nothing is left to amend. Each amendment is made at most once.
  [[nodiscard]] Certified submitted(const generator::Options& options) const {
    Certified result;
    generator::Draft& draft = result.draft = generator::generate(source_, program_, options, generator_limits(limits_));
    const checker::Verdict& verdict = result.verdict;
    generator::Range claim = draft.proof.estimate;
    int digits = checker::kUsualDigits;
    for (bool restated = false;;) {
      result.text = generator::write_certificate(source_, program_, options, draft, claim, digits);
      result.verdict = checker::check(result.text, limits_);
      if (!restated && (verdict.cause == Cause::Bound || claims_too_little(verdict) || misses_a_ceiling(verdict))) {
        claim = claim_of(verdict);
        digits = digits_within(magnitude_of({claim.lo, claim.hi}), ceilings_);
        restated = true;
        continue;
      }
      if (verdict.accepted) return result;

      result.fallbacks.objection = verdict.message;
      if (draft.witness && verdict.cause == Cause::Witness) {
        draft.witness.reset();
        result.fallbacks.dropped_witness = true;
      } else if (!draft.proof.plain_steps.empty() && !result.fallbacks.plain_steps) {
        draft.proof.steps = draft.proof.plain_steps;
        result.fallbacks.plain_steps = true;
      } else {
        return result;
      }
    }
  }

  const frontend::Source& source_;
  std::size_t program_;
  const checker::Limits& limits_;
  std::vector<mpq_class> ceilings_;  // a claim is not to pass one of these for want of digits
};

std::vector<mpq_class> ceilings_for(const generator::Options& options, const std::optional<mpq_class>& required) {
  std::vector<mpq_class> ceilings;
  if (required) ceilings.push_back(*required);
  const auto modulo = options.qualifiers.find("modulo");
  if (modulo == options.qualifiers.end()) return ceilings;
  if (const std::optional<mpq_class> period = checker::number(modulo->second)) ceilings.emplace_back(*period / 2);
  return ceilings;
}

// For want of a better reason. A limit is the user's to raise; any other objection is to the generator's work.
std::string why_unproved(const checker::Verdict& verdict, const generator::Options& options) {
  if (verdict.cause == Cause::Limit)
    return generator::unproved("each proof that was found is " + generator::over_limit(verdict.message));
  const char* goal = verdict.cause == Cause::Unsafe ? "that no operation overflows or is undefined" : "a bound";
  const char* remedy = "another --model";
  if (options.newest_format < 2) remedy = "without --format 1";
  if (options.assumptions.over_steps) remedy = "fewer --steps";
  return fmt::format("could not prove {}: narrow the domain, or try {}", goal, remedy);
}

}  // namespace

Certified certify(const frontend::Source& source, std::size_t program, const generator::Options& options,
                  const checker::Limits& limits, const std::optional<mpq_class>& required) {
  const Certifier certifier(source, program, limits, ceilings_for(options, required));
  Certified first = certifier.attempt(options);
  if (first.verdict.accepted) return first;

  const bool too_costly = first.verdict.cause == Cause::Limit;
  const std::string reason = too_costly ? ", because a fuller one is " + generator::over_limit(first.verdict.message)
                                        : ", because the usual search could not prove a bound";
  std::optional<frontend::Refusal> refusal;
  for (const Approach& approach : simpler_than(first.draft.proof, options)) {
    try {
      Certified result = certifier.attempt(approach.options);
      if (!result.verdict.accepted) continue;
      result.draft.notes.push_back(approach.note + reason);
      result.fallbacks.replaced = !too_costly;
      return result;
    } catch (const frontend::Refusal& refused) {
      // The search by cases tries each step on the checker's own model, so it can say what stands in the way.
      if (!refusal && !too_costly) refusal = refused;
    }
  }
  const frontend::Position position = source.syntax[source.programs[program].item].position;
  throw Unaccepted(refusal.value_or(frontend::Refusal(position, why_unproved(first.verdict, options))));
}

}  // namespace fpcert::cli
