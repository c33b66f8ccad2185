// Runs the certificate's program exactly, with the interpreter that finds witnesses.
#include "cli/replay/samples.hpp"

#include <algorithm>

#include "generator/program/elaborate.hpp"
#include "generator/witness/formats.hpp"
#include "generator/witness/replay.hpp"
#include "generator/witness/sampler.hpp"

namespace fpcert::cli {
namespace {

namespace witness = generator::witness;
using frontend::Rounding;
using generator::Range;

constexpr std::size_t kAttemptsPerSample = 50;  // a precondition may exclude most of its box

// What the bound allows, where the real result is in `real`.
Range allowed_around(const Range& real, const checker::Verdict& verdict, const frontend::Context& format) {
  if (verdict.kind == checker::ClaimKind::Range) return {verdict.claimed.lower, verdict.claimed.upper};
  const mpq_class size = std::max<mpq_class>(-real.lo, real.hi);
  mpq_class slack = verdict.claimed.upper;
  if (verdict.kind == checker::ClaimKind::RelError) slack *= size;
  if (verdict.kind == checker::ClaimKind::UlpError) slack *= witness::ulp_of(size, format);
  return {real.lo - slack, real.hi + slack};
}

class SampleMaker {
 public:
  SampleMaker(const witness::Space& space, const checker::Verdict& verdict, const std::set<std::string>& integers,
              bool exact)
      : space_(space), graph_(space.graph), replay_(space), verdict_(verdict), integers_(integers), exact_(exact) {}

  // Nothing if the trial is outside the domain, or too close to a tie for the interpreter.
  std::optional<Sample> sample_at(witness::Trial trial) {
    Sample sample;
    for (std::size_t i = 0; i < space_.inputs(); ++i) {
      const generator::Input& input = graph_.inputs[i];
      if (integers_.contains(input.name)) {
        trial.inputs[i] = trial.readings[i] = whole_part(generator::Op::Nearest, trial.inputs[i]);
      }
      if (trial.inputs[i] < space_.sides[i].lo || trial.inputs[i] > space_.sides[i].hi) return std::nullopt;
      sample.inputs.push_back(input.format.exact() ? trial.readings[i] : round_to(input.format, trial.readings[i]));
    }
    const witness::Outcome outcome = replay_.run(trial);
    if (!outcome.admitted ||
        (outcome.trouble != witness::Trouble::None && (!exact_ || outcome.run == witness::Run::Float))) {
      return std::nullopt;
    }
    const generator::NodeId reference = graph_.reference != generator::kNoNode ? graph_.reference : graph_.result;
    const Range* value =
        exact_ ? replay_.value(graph_.result, witness::Run::Float) : replay_.value(reference, witness::Run::Real);
    if (value == nullptr) return std::nullopt;
    const Range allowed = exact_ ? *value : allowed_around(*value, verdict_, graph_.result_format);
    sample.least = round_to(witness::with_rounding(graph_.result_format, Rounding::ToPositive), allowed.lo);
    sample.most = round_to(witness::with_rounding(graph_.result_format, Rounding::ToNegative), allowed.hi);
    return sample;
  }

 private:
  const witness::Space& space_;
  const generator::Graph& graph_;
  witness::Replay replay_;
  const checker::Verdict& verdict_;
  const std::set<std::string>& integers_;
  bool exact_;
};

}  // namespace

Samples samples_of(const Subject& subject, const checker::Verdict& verdict, const std::set<std::string>& integers,
                   std::size_t count, const frontend::Limits& limits) {
  const generator::Assumptions& assumptions = subject.options.assumptions;
  const auto [graph, domain] = generator::elaborate(subject.source, 0, assumptions, limits);
  Samples samples;
  samples.exact = !verdict.qualifiers.contains("contraction") && !(graph.uses_libm && assumptions.libm_ulps);
  if (!samples.exact && verdict.qualifiers.contains("modulo")) {
    throw frontend::Refusal({}, "a bound modulo a period does not say between which values a result must lie");
  }
  for (const generator::Input& input : graph.inputs) samples.names.push_back(input.name);
  const std::optional<witness::Space> space = witness::space_of(graph, domain);
  if (space) {
    SampleMaker maker(*space, verdict, integers, samples.exact);
    witness::Sampler sampler(*space);
    const std::size_t wanted = graph.inputs.empty() ? 1 : count;
    for (std::size_t attempt = 0; attempt < kAttemptsPerSample * wanted && samples.all.size() < wanted; ++attempt) {
      const witness::Trial trial = attempt == 0 && subject.witness ? witness::Trial{*subject.witness, subject.readings}
                                   : attempt % 8 == 1              ? sampler.landmark()
                                                                   : sampler.anywhere();
      if (std::optional<Sample> sample = maker.sample_at(trial)) samples.all.push_back(std::move(*sample));
    }
  }
  if (samples.all.empty()) throw frontend::Refusal({}, "no input was found in its domain");
  return samples;
}

}  // namespace fpcert::cli
