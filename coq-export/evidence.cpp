#include "coq-export/evidence.hpp"

#include <fmt/core.h>

#include "coq-export/data.hpp"

namespace fpcert::coq {
namespace {

// By node, a name.
using Directory = std::vector<std::pair<Index, std::string>>;

// Its depth is the logarithm of its size.
std::string search_tree(std::span<const Directory::value_type> entries) {  // NOLINT(misc-no-recursion)
  if (entries.size() == 1) return "(Only " + entries[0].second + ")";
  const Index half = entries.size() / 2;
  return fmt::format("\n    (Fork {} {} {})", entries[half].first, search_tree(entries.first(half)),
                     search_tree(entries.subspan(half)));
}

// The tactic's own names for a theorem's variables, which can hide nothing that it refers to.
class Binders {
 public:
  Binders(bool runs, bool functions) : runs_(runs), functions_(functions) {}

  std::string add(const Variable& variable) {
    const std::string name = fmt::format("x{}", ++count_);
    const std::string term = runs_ ? "(" + name + " n)" : name;
    if (variable.node == kNone) {
      routines_ += (variable.kind == Variable::Kind::Calls ? term : "(fun _ => " + term + ")") + " :: ";
    } else {
      directories_.at(variable.run + (variable.kind == Variable::Kind::Flag ? 2 : 0)).emplace_back(variable.node, term);
    }
    return " " + name;
  }

  // In the order of a theorem's quantifiers, which are by kind.
  std::string add_by_kind(const std::vector<Variable>& variables) {
    std::map<Variable::Kind, std::string> by_kind;
    for (const Variable& variable : variables) by_kind[variable.kind] += add(variable);
    std::string names;
    for (const auto& [kind, alike] : by_kind) names += alike;
    return names;
  }

  // The library's `names`, or a sequence of them.
  std::string names() {
    std::string text = runs_ ? "(fun n : nat => names_of" : "(names_of";
    for (Index place = 0; Directory & entries : directories_) {
      std::ranges::sort(entries);
      const char* nothing = place++ < 2 ? " (fun _ => R0)" : " (fun _ => true)";
      text += entries.empty() ? nothing : functions_ ? " " + entries[0].second : " (look " + search_tree(entries) + ")";
    }
    return text + "\n    (" + routines_ + "nil))";
  }

 private:
  bool runs_, functions_;
  Index count_ = 0;
  std::array<Directory, 4> directories_;  // the numbers of each run, and then its flags
  std::string routines_;
};

// Takes the theorem's names, and leaves the comparison of all else to the kernel.
std::string tactics(const Certificate& certificate, Layout layout, const Setting& setting) {
  Binders binders(certificate.is_about_runs(), layout == Layout::Functions);
  std::string parameters;
  std::string text;
  if (layout == Layout::Functions) {
    for (const Variable& variable : setting.variables) parameters += binders.add(variable);
  } else {
    std::string hypotheses;
    for (Index i = 0; i < setting.initial.words.size() + setting.hypotheses.size(); ++i)
      hypotheses += fmt::format(" H{}", i);
    std::vector<Variable> defined;
    for (const std::vector<Equation>& run : setting.equations) {
      for (const Equation& equation : run) defined.push_back(equation.variable);
    }
    std::string names = binders.add_by_kind(setting.variables) + hypotheses;
    for (const Variable& variable : defined) names += layout == Layout::Lets ? binders.add(variable) : "";
    if (layout != Layout::Lets) names += binders.add_by_kind(defined);
    if (!names.empty()) text += "  intros" + names + ";\n";
    if (!hypotheses.empty()) text += "  revert" + hypotheses + ";\n";
  }
  const char* theorem = certificate.is_about_runs() ? "by_induction"
                        : layout == Layout::Lets    ? "by_lets"
                                                    : "by_equations";
  const std::string proof = fmt::format("({} data said checked worded enclosed part", theorem);
  text += layout == Layout::Lets ? fmt::format("  conclude_by_lets {}) said {}.\n", proof, binders.names())
                                 : fmt::format("  exact_no_check {} {}).\n", proof, binders.names());
  text = "Ltac prove part" + parameters + " :=\n" + text;
  constexpr std::array<const char*, 3> kParts{"claim", "safety", "always"};
  for (Index part = 0; part < (certificate.graph.always == kNone ? 2 : 3); ++part)
    text += fmt::format("Ltac prove_{0}{1} := prove {2}%nat{1}.\n", kParts.at(part), parameters, part);
  return text;
}

}  // namespace

std::string evidence(const Certificate& certificate, const Wording& wording, const Setting& setting) {
  const bool encloses = !setting.initial.enclosed.empty() || !setting.inputs.enclosed.empty();
  std::string defined;
  for (const std::string& name : wording.glossary.defined()) defined += " " + name;
  return fmt::format(
      "{0}Module Evidence.\nImport Vocabulary.\n{1}\n"
      "Lemma checked : accepts{2} data = true.\nProof. vm_cast_no_check (eq_refl true). Qed.\n\n"
      "Definition said := Eval vm_compute in {3}said_of data.\nStrategy expand [said{6}].\n"
      "Lemma worded : {3}sentences_of data = Found said.\nProof. vm_cast_no_check (eq_refl (Found said)). Qed.\n"
      "Lemma enclosed : forall e, Forall (holds e) ({3}obligations said).\nProof. {4}. Qed.\n\n{5}End Evidence.\n",
      encloses ? "From Fpcert Require Irrational.\n" : "", certificate_data(certificate, wording, setting),
      certificate.is_about_runs() ? "_run" : "", certificate.is_about_runs() ? "run_" : "",
      encloses ? "Irrational.enclose" : "exact (fun e => Forall_nil _)", tactics(certificate, wording.layout, setting),
      defined);
}

}  // namespace fpcert::coq
