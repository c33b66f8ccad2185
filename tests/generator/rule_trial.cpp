// Wraps a rule's text in the least certificate that makes the checker report the rule's bound.
#include "tests/generator/rule_trial.hpp"

#include <fmt/core.h>

#include <utility>

#include "frontend/syntax/numbers.hpp"
#include "generator/bernstein/rule.hpp"
#include "generator/certificate.hpp"
#include "generator/krivine_stengle/rule.hpp"
#include "generator/program/elaborate.hpp"
#include "tests/catch.hpp"

namespace fpcert::tests {

using namespace generator;

std::optional<RuleTrial> try_rule(const std::string& fpcore, const RuleSettings& settings) {
  // Without rounding, the range that the checker reports is the lemma's own.
  std::string text = fpcore;
  if (settings.lemma != 0 && text.find(":precision") > text.find(":pre "))
    text.insert(text.find(":pre "), ":precision real ");
  const Source source = read_source(text);
  Options options;
  options.assumptions.real_inputs = settings.real_inputs;
  options.model = settings.model;
  options.claim = settings.lemma == 0 ? Claim::AbsError : Claim::Range;
  auto [graph, domain] = elaborate(source, 0, options.assumptions);
  if (!settings.constrained) domain.constraints.clear();
  const std::optional<Summary> summary = summarise(graph, domain, settings.model);
  if (!summary) return {};

  const Goal goal = settings.lemma == 0 ? Goal{} : Goal{graph.result, settings.lemma};
  const RuleRequest request{
      graph, *summary, goal, domain.constraints, settings.degree, true, settings.exact_lp, settings.allowance};
  const auto proof = settings.method == Method::Bernstein ? polynomial::bernstein::prove(request)
                                                          : polynomial::krivine_stengle::prove(request);
  if (!proof) return {};

  Draft draft;
  draft.proof.constraints = domain.constraints;
  draft.proof.steps = settings.lemma == 0 ? proof->text
                                          : fmt::format("({} {} {}) (interval)", settings.lemma > 0 ? "upper" : "lower",
                                                        graph.result, proof->text);
  draft.graph = std::move(graph);
  draft.domain = std::move(domain);
  const mpq_class far = power_of(10, 15'000);
  RuleTrial trial{*proof, checker::check(write_certificate(source, 0, options, draft, {-far, far})), 0};
  if (const auto& proved = trial.verdict.proved) trial.proved = settings.lemma < 0 ? -proved->lower : proved->upper;
  return trial;
}

RuleTrial checked_rule(const std::string& fpcore, const RuleSettings& settings) {
  INFO(fpcore);
  const std::optional<RuleTrial> trial = try_rule(fpcore, settings);
  REQUIRE(trial);
  INFO(trial->proof.text.substr(0, 2000) << "\n" << trial->verdict.message);
  REQUIRE(trial->verdict.accepted);
  const mpq_class gap = trial->proof.bound - trial->proved;
  const double share = trial->proved == 0 ? gap.get_d() : mpq_class(gap / abs(trial->proved)).get_d();
  // A lemma's bound becomes an end of an interval, which is rounded outward and may have been tighter already.
  CHECK(share >= (settings.lemma == 0 ? 0 : -1e-17));
  if (settings.lemma == 0) CHECK(share <= 1e-8);
  return *trial;
}

std::string square_of_sum(int inputs, int copies) {
  std::string names = "x1", pre = "(<= -1 x1 1)", sum = "x1", body = "p";
  for (int i = 2; i <= inputs; ++i) {
    names += fmt::format(" x{}", i);
    pre += fmt::format(" (<= -1 x{} 1)", i);
    sum = fmt::format("(+ {} x{})", sum, i);
  }
  for (int i = 1; i < copies; ++i) body = fmt::format("(+ {} p)", body);
  return fmt::format("(FPCore ({}) :pre (and {}) (let* ([s {}] [p (* s s)]) {}))", names, pre, sum, body);
}

}  // namespace fpcert::tests
