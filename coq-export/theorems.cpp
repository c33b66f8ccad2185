#include "coq-export/theorems.hpp"

#include <fmt/core.h>

#include <set>

#include "coq-export/hypotheses.hpp"

namespace fpcert::coq {
namespace {

// Everything of a theorem but its name and its conclusion.
std::string setting(const Certificate& certificate, const Coverage& coverage, const Names& names) {
  std::string text;
  for (const std::string& variable : names.variables) text += " " + variable;
  if (!text.empty()) text = "  forall" + text + " : R,\n";
  for (const std::string& hypothesis : hypotheses_of(certificate, coverage, names).all)
    text += "  " + hypothesis + " ->\n";
  if (!coverage.by_lets) {
    text += "  forall";
    for (std::size_t count = 0; const std::string& name : names.bound())
      text += (++count % 10 == 0 ? "\n    " : " ") + name;
    text += " : R,\n";
  }
  const auto add_run = [&](const char* title, const std::vector<Names::Binding>& run) {
    if (!run.empty()) text += fmt::format("  (* {} *)\n", title);
    for (const auto& [name, value] : run)
      text +=
          fmt::format(fmt::runtime(coverage.by_lets ? "  let {} := {} in\n" : "  {} = {} :> R ->\n"), name, value.text);
  };
  add_run("The program over the reals.", names.real_run);
  add_run("The program in floating point.", names.float_run);
  return text;
}

std::string claim(const Certificate& certificate, const Names& names) {
  const Term& real = names.real[index_of(certificate.graph.result)];
  const Term& rounded = names.rounded[index_of(certificate.graph.result)];
  const Term error = operation_term(Op::Abs, operation_term(Op::Sub, rounded, real), {});
  const Term high = bound_term(certificate.bounds.hi);
  if (certificate.claim == generator::Claim::AbsError) return error.text + " <= " + high.text;
  if (certificate.claim == generator::Claim::RelError) {
    return fmt::format("{} <> 0 /\\ {} <= {}", real.text, error.text,
                       operation_term(Op::Mul, high, operation_term(Op::Abs, real, {})).text);
  }
  return fmt::format("{0} <= {2} <= {1} /\\ {0} <= {3} <= {1}", bound_term(certificate.bounds.lo).text, high.text,
                     real.text, rounded.text);
}

// In the order of `safeguards` in theories/Statement.v.
std::string safety(const Graph& graph, const Coverage& coverage, const Names& names) {
  std::string text;
  const auto add = [&](const std::string& fact) { text += (text.empty() ? "" : " /\\\n  ") + fact; };
  for (const NodeId id : coverage.body) {
    const Node& node = graph[id];
    for (const std::vector<Term>* run : {&names.real, &names.rounded}) {
      if (node.op == Op::Div) add((*run)[index_of(node.operands[1])].text + " <> 0");
      if (node.op == Op::Sqrt) add("0 <= " + (*run)[index_of(node.operands[0])].text);
    }
    if (node.context.exact()) continue;
    add(fmt::format("{} < bpow radix2 {}", operation_term(Op::Abs, names.rounded[index_of(id)], {}).text,
                    node.context.emax + 1));
  }
  return text.empty() ? "True" : text;
}

}  // namespace

std::string notations(const Certificate& certificate, const Coverage& coverage) {
  std::set<std::string> lines;
  const auto add = [&](const std::string& name, const std::string& meaning) {
    lines.insert(fmt::format("Notation {} := ({}).\n", name, meaning));
  };
  for (const generator::Input& input : certificate.graph.inputs) {
    if (input.is_float) add(format_name(input.format), format_meaning(input.format));
  }
  for (const NodeId id : coverage.body) {
    const Node& node = certificate.graph[id];
    if (!node.context.exact() && node.op != Op::Perturb)
      add(rounding_name(node.context), rounding_meaning(node.context));
  }
  std::string text;
  for (const std::string& line : lines) text += line;
  return text;
}

std::string theorems(const Certificate& certificate, const Coverage& coverage) {
  const Names names = users_names(certificate, coverage);
  return fmt::format(
      "(* The claim. *)\n"
      "Theorem {0} :\n{1}  {2}.\nProof. Evidence.prove_claim. Qed.\n\n"
      "(* No rounded value overflows, and in neither run is a divisor zero or a radicand negative. *)\n"
      "Theorem safety :\n{1}  {3}.\nProof. Evidence.prove_safety. Qed.\n",
      certificate.claim == generator::Claim::Range ? "range_bound" : "error_bound",
      setting(certificate, coverage, names), claim(certificate, names), safety(certificate.graph, coverage, names));
}

}  // namespace fpcert::coq
