#include "coq-export/theorems.hpp"

#include <fmt/core.h>

#include "coq-export/names.hpp"

namespace fpcert::coq {
namespace {

constexpr Index kPiece = 100;  // as `pieces` of theories/script/Phrase.v has it
constexpr std::array<const char*, 2> kRunTitles{"The program over the reals.", "The program in floating point."};

std::string at_call(const std::string& text, const char* index) {
  std::string placed;
  for (const char c : text) {
    if (c == kCall) placed += index;
    if (c != kCall) placed += c;
  }
  return placed;
}

std::string conjunction(std::span<const std::string> facts) {
  std::string text;
  for (const std::string& fact : facts) text += (text.empty() ? "" : " /\\\n  ") + fact;
  return text.empty() ? "True" : text;
}

std::string accuracy(const Certificate& certificate, Glossary& glossary, const Routine& routine) {
  const bool general = routine.function == Op::Cast;
  const Term x{"x"};
  const Term exact = glossary.operation(routine.function, x, x);
  const Term given = applied(general ? applied(routine.name, {"call"}) : routine.name, x);
  const Term most =
      infix(Op::Mul, real_term(certificate.claim.libm_ulps.value()), glossary.ulp(routine.context, exact));
  return fmt::format("(forall {}, {} /\\\n    {} <= {})", general ? "(call : Z) (x : R)" : "x : R",
                     glossary.in_format(routine.context, given), magnitude(infix(Op::Sub, given, exact)).text,
                     most.text);
}

std::string claim_of(const Certificate& certificate, Wording& wording) {
  const checker::Claim& claim = certificate.claim;
  const Graph& graph = certificate.graph;
  const Term& real = wording.phrases[graph.reference][kReal].term;
  const Term& rounded = wording.phrases[graph.result][kFloat].term;
  const Term error = infix(Op::Sub, rounded, real);
  const Term high = bound_term(claim.bounds.upper);
  if (claim.kind == checker::ClaimKind::Range) {
    return fmt::format("{0} <= {2} <= {1} /\\ {0} <= {3} <= {1}", bound_term(claim.bounds.lower).text, high.text,
                       real.text, rounded.text);
  }
  if (graph.period != kNone) {
    const Term turns = infix(Op::Mul, applied("IZR", {"k"}), wording.phrases[graph.period][kReal].term);
    return fmt::format("exists k : Z, {} <= {}", magnitude(infix(Op::Sub, error, turns)).text, high.text);
  }
  if (claim.kind == checker::ClaimKind::AbsError) return magnitude(error).text + " <= " + high.text;
  const bool ulps = claim.kind == checker::ClaimKind::UlpError;
  const Term unit = ulps ? wording.glossary.ulp(graph.result_format, real) : magnitude(real);
  return fmt::format("{}{} <= {}", claim.may_be_zero ? "" : real.text + " <> 0 /\\ ", magnitude(error).text,
                     infix(Op::Mul, high, unit).text);
}

class TheoremWriter {
 public:
  TheoremWriter(const Certificate& certificate, Wording& wording, const Setting& setting)
      : certificate_(certificate),
        graph_(certificate.graph),
        wording_(wording),
        setting_(setting),
        runs_(certificate.is_about_runs()),
        long_(wording.layout == Layout::Functions) {}

  std::string write() {
    if (long_) open_section();
    const std::string setting = long_ ? long_setting() : short_setting();
    Texts safeguards;
    for (const auto& node : wording_.phrases) {
      for (const Phrase& phrase : node)
        safeguards.insert(safeguards.end(), phrase.safeguards.begin(), phrase.safeguards.end());
    }
    const std::string safe = long_ ? gathered("safe", safeguards) : conjunction(safeguards);
    std::string arguments;
    for (const Variable& variable : setting_.variables) arguments += long_ ? " " + variable.name : "";
    const auto theorem = [&](const char* comment, const char* name, const std::string& conclusion, const char* part) {
      text_ += fmt::format("\n(* {} *)\nTheorem {} :\n{}  {}.\nProof. Evidence.prove_{}{}. Qed.\n", comment, name,
                           setting, at_call(conclusion, "n"), part, arguments);
    };
    theorem("The claim.", certificate_.claim.kind == checker::ClaimKind::Range ? "range_bound" : "error_bound",
            claim_of(certificate_, wording_), "claim");
    theorem("No rounded value overflows, and each operation that a run carries out is defined.", "safety", safe,
            "safety");
    if (graph_.always != kNone) {
      theorem("The condition :fpcert-always, of the floating-point run.", "always_holds",
              wording_.phrases[graph_.always][kFloat].condition.holds.statement.text, "always");
    }
    return long_ ? text_ + "End Theorems.\n" : text_;
  }

 private:
  [[nodiscard]] std::string type_of(const Variable& variable) const {
    constexpr std::array<const char*, 4> kTypes{"R", "bool", "R -> R", "Z -> R -> R"};
    return fmt::format("{}{}{}", runs_ ? "nat -> " : "", long_ && variable.node != kNone ? "int -> " : "",
                       kTypes.at(static_cast<Index>(variable.kind)));
  }

  // One `forall` for each type.
  [[nodiscard]] std::string quantified(const std::vector<Variable>& variables, Index in_a_line) const {
    std::map<Variable::Kind, std::vector<const Variable*>> by_kind;
    for (const Variable& variable : variables) by_kind[variable.kind].push_back(&variable);
    std::string text;
    for (const auto& [kind, alike] : by_kind) {
      text += "  forall";
      for (Index count = 0; const Variable* variable : alike)
        text += (++count % in_a_line == 0 ? "\n    " : " ") + variable->name;
      text += " : " + type_of(*alike[0]) + ",\n";
    }
    return text;
  }

  [[nodiscard]] std::string supposing(const std::string& fact) const {
    return runs_ ? "  (forall n : nat, " + at_call(fact, "n") + ") ->\n" : "  " + fact + " ->\n";
  }

  // How the calls of a run follow each other, and which of them the claim is about.
  [[nodiscard]] std::string links() const {
    if (!runs_) return "";
    std::string text = "  (* Each run passes on its own state. *)\n";
    for (const Index run : {kReal, kFloat}) {
      for (const auto& [input, next] : graph_.next) {
        text += supposing(at_call(wording_.phrases[input].at(run).term.text, "(S n)") + " = " +
                          wording_.phrases[next].at(run).term.text);
      }
    }
    const checker::Int calls = certificate_.claim.steps;
    return text + "  forall n : nat," + (calls == INT64_MAX ? "\n" : fmt::format(" (Z.of_nat n < {})%Z ->\n", calls));
  }

  [[nodiscard]] std::string short_setting() const {
    const bool by_lets = wording_.layout == Layout::Lets;
    std::vector<Variable> defined;
    for (const std::vector<Equation>& run : setting_.equations) {
      for (const Equation& equation : run) defined.push_back(equation.variable);
    }
    std::string text = quantified(setting_.variables, kNone);
    if (runs_) text += "  (* The state before the first call. *)\n";
    for (const std::string& fact : setting_.initial.words) text += "  " + at_call(fact, "0%nat") + " ->\n";
    if (runs_ && !setting_.hypotheses.empty()) text += "  (* What each call is given. *)\n";
    for (const std::string& fact : setting_.hypotheses) text += supposing(fact);
    if (!by_lets) text += quantified(defined, 10);
    for (const Index run : {kReal, kFloat}) {
      if (!setting_.equations.at(run).empty()) text += fmt::format("  (* {} *)\n", kRunTitles.at(run));
      for (const auto& [variable, name, value, of_branch] : setting_.equations.at(run)) {
        const char* type = variable.kind == Variable::Kind::Number ? "R" : "bool";
        text += by_lets ? fmt::format("  let {} := {} in\n", name.text, value.text)
                        : supposing(fmt::format("{} = {} :> {}", name.text, value.within(Level::Sum), type));
      }
    }
    return text + links();
  }

  void open_section() {
    text_ =
        "\nSection Theorems.\n(* By its number, a node has the value v over the reals, and f in floating point. "
        "Conditions and\n"
        "   choices have p and q. The theorems hold for all of these variables. *)\n";
    for (const Variable& variable : setting_.variables)
      text_ += fmt::format("Variable {} : {}.\n", variable.name, type_of(variable));
    text_ += "(* The inputs:";
    for (Index id = 0; id < graph_.inputs.size(); ++id)
      text_ += fmt::format("{}{} is {}.", id % 6 == 0 ? "\n   " : " ", id, comment_text(graph_.inputs[id].name));
    text_ += " *)\n";
  }

  // Defines `name` as all of the facts.
  std::string gathered(const std::string& name, const Texts& facts) {
    const auto define = [this](const std::string& part, std::span<const std::string> all) {
      text_ +=
          fmt::format("Definition {}{} :=\n  {}.\n", part, runs_ ? " (n : nat)" : "", at_call(conjunction(all), "n"));
      return runs_ ? applied(part, {{kCall}}).text : part;
    };
    text_ += "\n";
    if (facts.size() <= kPiece) return define(name, facts);
    Texts parts;
    for (Index first = 0; first < facts.size(); first += kPiece) {
      const auto piece = std::span(facts).subspan(first, std::min(kPiece, facts.size() - first));
      parts.push_back(define(fmt::format("{}_{}", name, parts.size() + 1), piece));
    }
    return define(name, parts);
  }

  std::string long_setting() {
    const auto enclosed = [](Texts facts) {
      for (std::string& fact : facts) fact = fmt::format("({})", fact);
      return facts;
    };
    std::string text;
    if (runs_) text = "  " + at_call(gathered("initial_state", enclosed(setting_.initial.words)), "0%nat") + " ->\n";
    text += supposing(gathered("precondition", enclosed(setting_.hypotheses)));
    for (const Index run : {kReal, kFloat}) {
      Texts facts;
      for (const Equation& equation : setting_.equations.at(run))
        facts.push_back(equal(equation.name, equation.value).holds.statement.text);
      text += supposing(gathered(run == kReal ? "real_run" : "float_run", facts));
    }
    return text + links();
  }

  const Certificate& certificate_;
  const Graph& graph_;
  Wording& wording_;
  const Setting& setting_;
  bool runs_, long_;
  std::string text_;
};

// Each function once, and the routines last, in their order.
std::vector<Variable> functions_of(const std::vector<Variable>& variables,
                                   const std::array<std::vector<Equation>, 2>& equations) {
  std::map<std::string, Variable> by_name;
  std::vector<Variable> routines;
  for (const Variable& variable : variables) {
    if (variable.node == kNone) routines.push_back(variable);
    if (variable.node != kNone) by_name.emplace(variable.name, variable);
  }
  for (const std::vector<Equation>& run : equations) {
    for (const Equation& equation : run) by_name.emplace(equation.variable.name, equation.variable);
  }
  std::vector<Variable> functions;
  for (const char* name : {"v", "f", "p", "q"}) {
    if (by_name.contains(name)) functions.push_back(by_name.at(name));
  }
  functions.insert(functions.end(), routines.begin(), routines.end());
  return functions;
}

}  // namespace

Setting::Setting(const Certificate& certificate, Wording& wording)
    : inputs(precondition_of(certificate, wording, false)), variables(wording.variables), hypotheses(inputs.words) {
  const Graph& graph = certificate.graph;
  if (certificate.is_about_runs()) initial = precondition_of(certificate, wording, true);
  std::array<std::vector<Equation>, 2> anywhere;
  for (Index id = 0; id < graph.nodes.size(); ++id) {
    for (const Index run : {kReal, kFloat}) {
      const Phrase& phrase = wording.phrases[id].at(run);
      if (phrase.equation) anywhere.at(run).push_back(*phrase.equation);
      if (id < graph.body) continue;
      hypotheses.insert(hypotheses.end(), phrase.assumptions.begin(), phrase.assumptions.end());
      if (phrase.equation) equations.at(run).push_back(*phrase.equation);
    }
  }
  for (const Routine& routine : wording.routines)
    hypotheses.push_back(accuracy(certificate, wording.glossary, routine));
  for (std::vector<Equation>& run : equations)
    std::stable_partition(run.begin(), run.end(), [](const Equation& equation) { return !equation.of_branch; });
  if (wording.layout == Layout::Functions) variables = functions_of(wording.variables, anywhere);
}

std::string theorems(const Certificate& certificate, Wording& wording, const Setting& setting) {
  return TheoremWriter(certificate, wording, setting).write();
}

}  // namespace fpcert::coq
