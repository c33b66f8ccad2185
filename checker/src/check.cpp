// From the text of a certificate to a verdict, and the claim in plain words.
#include <set>

#include "proof/certificate.hpp"

namespace fpcert::checker {
namespace {

std::string in_words(ClaimKind kind, const Bounds& bounds) {
  const std::string upper = decimal(bounds.upper, true);
  switch (kind) {
    case ClaimKind::AbsError: return "the absolute error is at most " + upper;
    case ClaimKind::RelError: return "the relative error is at most " + upper;
    case ClaimKind::UlpError: return "the error is at most " + upper + " ulps";
    default: return "both results lie in [" + decimal(bounds.lower, false) + ", " + upper + "]";
  }
}

std::string statement(const Claim& claim, const Graph& graph, const Verdict& verdict) {
  std::set<Context> contexts;
  for (const Input& input : graph.inputs) contexts.insert(input.format);
  for (const Node& node : graph.nodes) contexts.insert(node.context);
  std::string formats, text = "verified: " + in_words(claim.kind, claim.bounds);
  for (const Context& each : contexts) formats += each.exact() ? "" : (formats.empty() ? "" : ", ") + name_of(each);
  const auto line = [&](const char* label, const std::string& words) { text += "\n  " + (label + words); };
  const std::string name = verdict.name.empty() ? "" : "\"" + printable(verdict.name) + "\" = ";
  line("program: ", name + claim.program.body->excerpt(200));
  line("domain:  ", claim.program.pre == nullptr ? "no precondition" : claim.program.pre->excerpt(600));
  line("format:  ", formats.empty() ? "real" : formats);
  line("inputs:  ", claim.real_inputs ? "real numbers, rounded on entry" : "floating-point values of their format");
  for (const auto& [input, stated] : claim.uncertainty) {
    line("assumes: ", std::string(input) + " is read to within " + (*stated.second)[1].excerpt(kNone));
  }
  if (claim.libm != nullptr) {
    line("assumes: ", claim.libm_ulps ? "library functions are within " + (*claim.libm)[1][1].excerpt(kNone) + " ulps"
                                      : "library functions are correctly rounded");
  }
  if (claim.kind == ClaimKind::UlpError) line("ulps:    ", "of the real result, in " + name_of(graph.result_format));
  line("safe:    ", "no overflow, no division by zero and no invalid operation");
  if (verdict.may_diverge) line("note:    ", "the two runs may take different branches; the bound includes the jump");
  const std::string upper = " and " + decimal(claim.bounds.upper, true);
  if (verdict.attained) line("witness: ", "the worst error is between " + decimal(*verdict.attained, false) + upper);
  return text;
}

}  // namespace

std::string decimal(const mpq_class& value, bool up) {
  if (value == 0) return "0.000000e+00";
  if (value < 0) return "-" + decimal(-value, !up);
  Int exponent = exponent_of(value) * 30103 / 100000 - 2;  // at most log10 of the value
  while (value >= power(10, exponent + 1)) ++exponent;
  const mpq_class units = value * power(10, 6 - exponent);
  const std::string digits = mpz_class(mpz_class(units) + (up && units.get_den() != 1 ? 1 : 0)).get_str();
  if (digits.size() > 7) ++exponent;
  return digits.substr(0, 1) + "." + digits.substr(1, 6) + (exponent < 0 ? "e-" : "e+") +
         (std::abs(exponent) < 10 ? "0" : "") + std::to_string(std::abs(exponent));
}

void locate(const Rejection& rejection, std::string_view text, Verdict& verdict) {
  verdict.accepted = false;
  verdict.cause = rejection.cause;
  verdict.message = rejection.what();
  if (rejection.offset == kNone) return;
  const std::string_view before = text.substr(0, rejection.offset);
  verdict.line = 1 + std::ranges::count(before, '\n');
  verdict.column = static_cast<Int>(before.size() - before.rfind('\n'));
}

Verdict check(std::string_view text, const Limits& limits, std::optional<Syntax>& syntax, std::optional<Claim>& read) {
  Verdict verdict;
  Budget budget{limits};
  try {
    const Claim& claim = read.emplace(read_claim(syntax.emplace(text, budget), budget));
    verdict.name = claim.program.title();
    verdict.kind = claim.kind;
    verdict.claimed = claim.bounds;
    const Graph graph = elaborate(claim, budget);
    claim.stated->require(claim.libm != nullptr || !graph.calls_library, "the claim must state the accuracy of libm");
    const Proof proof = read_proof(*syntax->top[2], graph, budget);
    replay(root_region(graph, proof, budget), proof, claim.kind, verdict);
    if (verdict.proved->lower < claim.bounds.lower || verdict.proved->upper > claim.bounds.upper) {
      const std::string shown = in_words(claim.kind, *verdict.proved);
      throw Rejection(Cause::Bound, "the claim is not proved: the proof shows only that " + shown,
                      claim.stated->offset);
    }
    if (proof.witness) verdict.attained = attained(graph, *proof.witness, claim.kind, budget);
    claim.stated->require(!verdict.attained || *verdict.attained <= claim.bounds.upper,
                          "the proof holds but an input refutes the claim: this is a bug in the checker");
    verdict.message = statement(claim, graph, verdict);
    verdict.accepted = true;
    verdict.cause = Cause::None;
  } catch (const Rejection& rejection) {
    locate(rejection, text, verdict);
  }
  return verdict;
}

Verdict check(std::string_view certificate, const Limits& limits) {
  std::optional<Syntax> syntax;
  std::optional<Claim> claim;
  return check(certificate, limits, syntax, claim);
}

}  // namespace fpcert::checker
