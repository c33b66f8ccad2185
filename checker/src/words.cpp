// Verdicts in plain words. A reader must be able to tell from them what was proved, without opening the certificate.
#include "check.hpp"

namespace fpcert::checker {
namespace {

constexpr Index kBodyLength = 200;
constexpr int kMostDigits = 40;

std::string formats_of(const Graph& graph) {
  std::set<Context> contexts;
  for (const Input& input : graph.inputs) contexts.insert(input.format);
  for (const Node& node : graph.nodes) contexts.insert(node.context);
  std::string names;
  for (const Context& context : contexts) {
    if (!context.exact()) names += (names.empty() ? "" : ", ") + name_of(context);
  }
  if (names.empty()) return "real";
  return graph.remarks.computes_in_real ? names + ", and real, in which nothing is rounded" : names;
}

std::string program_lines(const Claim& claim, const Graph& graph) {
  const Program& program = claim.program;
  const std::string title = program.title().empty() ? "" : "\"" + printable(program.title()) + "\" = ";
  std::string text = line("program:", title + program.body->excerpt(kBodyLength));
  for (const auto& [name, callee] : claim.callees) {
    std::string heading = std::string(name) + " " + callee.arguments->excerpt(kNone);
    if (callee.precision != nullptr) heading += " :precision " + callee.precision->excerpt(kNone);
    if (callee.round != nullptr) heading += " :round " + callee.round->excerpt(kNone);
    text += line("callee:", heading + " = " + callee.body->excerpt(kBodyLength));
  }
  for (const std::string_view name : graph.remarks.hidden) {
    text += line("warning:", std::string(name) + " is the program's own name here, and hides FPCore's built-in");
  }
  return text;
}

std::string domain_lines(const Claim& claim, const Graph& graph, const Verdict& verdict) {
  const Item* pre = claim.program.pre;
  std::string text = line("domain:", pre == nullptr ? "no precondition" : pre->excerpt(kNone));
  if (!graph.next.empty()) {
    text += line("state:", "each run carries its own to the next call: " + claim.program.state->excerpt(kBodyLength));
    text += line("initial:", "the same floats in both runs, with " + claim.program.initial->excerpt(kNone));
  }
  if (graph.always != kNone) text += line("always:", "in floating point, " + claim.program.always->excerpt(kNone));
  if (graph.remarks.annotation_in_pre) text += line("note:", ":pre is read over the reals, without its annotations");
  if (!verdict.inhabited) text += line("warning:", "no input is known to satisfy :pre, so the domain may be empty");
  return text;
}

std::string input_lines(const Claim& claim, const Graph& graph) {
  const bool any_format = std::ranges::any_of(graph.inputs, [](const Input& input) { return !input.format.exact(); });
  std::string kind = claim.real_inputs ? "real numbers, rounded on entry" : "floating-point values of their format";
  if (!any_format && !graph.inputs.empty()) kind = "real numbers, not rounded on entry";
  std::string text = line("inputs:", kind);
  for (Index i = 0; i < graph.inputs.size(); ++i) {
    const Input& input = graph.inputs[i];
    const bool annotated = (*claim.program.arguments)[i].is_list();
    if (!annotated && !input.format.exact() && !input.format.integer()) continue;
    const std::string format = input.format.exact() ? "real, and is not rounded on entry" : name_of(input.format);
    text += line("input:", std::string(input.name) + " is " + format);
  }
  for (const auto& [name, uncertainty] : claim.uncertainty) {
    text += line("assumes:", std::string(name) + " is read to within " + (*uncertainty.entry)[1].excerpt(kNone));
  }
  return text;
}

}  // namespace

std::string line(std::string label, const std::string& words) {
  label.resize(std::max<Index>(label.size() + 1, 9), ' ');
  return "\n  " + label + words;
}

std::string in_words(ClaimKind kind, const Bounds& bounds, int digits) {
  const std::string upper = decimal(bounds.upper, true, digits);
  switch (kind) {
    case ClaimKind::AbsError: return "the absolute error is at most " + upper;
    case ClaimKind::RelError: return "the relative error is at most " + upper;
    case ClaimKind::UlpError: return "the error is at most " + upper + " ulps";
    default: return "both results lie in [" + decimal(bounds.lower, false, digits) + ", " + upper + "]";
  }
}

std::string in_words(const Claim& claim, const Graph& graph, const Verdict& verdict) {
  std::string text = "verified: " + in_words(claim.kind, claim.bounds, verdict.digits);
  for (const auto& [name, value] : claim.qualifiers) text += ", " + name + " " + printable(value);
  text += program_lines(claim, graph);
  if (claim.spec != nullptr) text += line("spec:", claim.spec->excerpt(kNone));
  text += domain_lines(claim, graph, verdict);
  text += line("format:", formats_of(graph));
  text += input_lines(claim, graph);
  if (claim.libm != nullptr) {
    const std::string accuracy =
        claim.libm_ulps ? "within " + (*claim.libm)[1][1].excerpt(kNone) + " ulps" : "correctly rounded";
    text += line("assumes:", "library functions are " + accuracy);
  }
  if (claim.kind == ClaimKind::UlpError)
    text += line("ulps:", "of the real result, in " + name_of(graph.result_format));
  if (claim.may_be_zero) {
    const bool ulps = claim.kind == ClaimKind::UlpError;
    text += line("zero:", ulps ? "where the real result is 0, an ulp is the least float"
                               : "where the real result is 0, so is the error");
  }
  text += line("safe:", "no overflow, no division by zero and no invalid operation");
  if (verdict.may_diverge)
    text += line("note:", "the two runs may take different branches; the bound includes the jump");
  if (verdict.parts) {
    const auto& [roundoff, approximation] = *verdict.parts;
    text += line("parts:", "roundoff " + decimal(roundoff, true) + ", approximation " + decimal(approximation, true));
  }
  if (verdict.alike) text += line("alike:", "where they decide alike, " + in_words(claim.kind, {0, *verdict.alike}));
  if (verdict.attained) {
    const std::string least = decimal(*verdict.attained, false),
                      most = decimal(claim.bounds.upper, true, verdict.digits);
    text += line("witness:", "the worst error is between " + least + " and " + most);
  }
  return text;
}

std::string describe(const Finding& finding) {
  const Verdict& verdict = finding.verdict;
  std::string place = printable(finding.file);
  if (verdict.line != 0) place += ":" + std::to_string(verdict.line) + ":" + std::to_string(verdict.column);
  return place + (verdict.accepted ? ": " : ": rejected: ") + verdict.message;
}

std::string decimal(const mpq_class& value, bool up, int digits) {
  const auto places = static_cast<Index>(digits - 1);
  if (value == 0) return "0." + std::string(places, '0') + "e+00";
  if (value < 0) return "-" + decimal(-value, !up, digits);
  Int exponent = exponent_of(value) * 30103 / 100000 - 2;  // at most log10 of the value
  while (value >= power(10, exponent + 1)) ++exponent;
  const mpq_class units = value * power(10, digits - 1 - exponent);  // its whole part has `digits` digits
  mpz_class whole(units);
  if (up && whole != units) ++whole;
  const std::string text = whole.get_str();
  if (std::ssize(text) > digits) ++exponent;
  const std::string sign = exponent < 0 ? "-" : "+", padding = std::abs(exponent) < 10 ? "0" : "";
  return text.substr(0, 1) + "." + text.substr(1, places) + "e" + sign + padding + std::to_string(std::abs(exponent));
}

int digits_apart(const mpq_class& low, const mpq_class& high) {
  int digits = kUsualDigits;
  while (digits < kMostDigits && number(decimal(low, true, digits)) >= number(decimal(high, false, digits))) ++digits;
  return digits;
}

int digits_of(const Item& bound) {
  const Index point = bound.text.find('.'), mark = bound.text.find('e');
  const bool scientific = point < mark && mark != kNone && bound.text.find_first_of("xX") == kNone;
  return scientific ? std::max(kUsualDigits, static_cast<int>(mark - point)) : kUsualDigits;
}

}  // namespace fpcert::checker
