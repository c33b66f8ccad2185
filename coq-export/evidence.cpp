#include "coq-export/evidence.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "coq-export/data.hpp"
#include "coq-export/hypotheses.hpp"
#include "generator/program/builder.hpp"

namespace fpcert::coq {
namespace {

using generator::Comparison;

// Finds the conjuncts of :pre from which a side of the box follows, so that Coq need not search among all of them.
class Reasons {
 public:
  explicit Reasons(const Graph& graph) : graph_(graph), closed_(index_of(graph.body)) {
    for (NodeId id = 0; id < graph.body; ++id) {
      bool closed = graph[id].op != Op::Input;
      for (const NodeId operand : graph[id].operands) closed &= operand == generator::kNoNode || is_closed(operand);
      closed_[index_of(id)] = closed;
    }
    for (std::size_t place = 0; place < graph.conjuncts.size(); ++place) {
      const std::optional<Comparison> comparison = generator::comparison_of(graph, graph.conjuncts[place].node);
      if (!comparison) continue;
      const auto [big, small, difference, strict] = *comparison;
      links_.insert({{big, false}, {place, small, false}});
      links_.insert({{small, true}, {place, big, true}});
      if (graph[small].op != Op::Abs) continue;
      for (const bool upper : {false, true}) links_.insert({{graph[small].operands[0], upper}, {place, big, true}});
    }
  }

  struct Found {
    std::set<std::size_t> places;
    std::set<NodeId> irrational;  // the bounds among them that have to be enclosed first
  };

  // Follows comparisons from the input upward, or downward, to what depends on no input.
  [[nodiscard]] Found of(NodeId input, bool upper, const mpq_class& end) const {
    for (auto [link, last] = links_.equal_range({input, upper}); link != last; ++link) {
      const generator::Constant* bound = graph_.constant(link->second.node);
      if (bound != nullptr && link->second.upper == upper && bound->real == end) return {{link->second.place}, {}};
    }
    Found found;
    std::set<End> seen{{input, upper}};
    for (std::vector<End> open{{input, upper}}; !open.empty();) {
      auto [link, last] = links_.equal_range(open.back());
      open.pop_back();
      for (; link != last; ++link) {
        const auto [place, node, next_upper] = link->second;
        found.places.insert(place);
        if (is_closed(node) && graph_.constant(node) == nullptr) found.irrational.insert(node);
        if (graph_.constant(node) == nullptr && seen.insert({node, next_upper}).second)
          open.emplace_back(node, next_upper);
      }
    }
    return found;
  }

 private:
  using End = std::pair<NodeId, bool>;  // a node's upper bound, or its lower one
  // The conjunct at `place` hands on the upper or the lower bound of `node`.
  struct Link {
    std::size_t place;
    NodeId node;
    bool upper;
  };

  [[nodiscard]] bool is_closed(NodeId id) const { return closed_[index_of(id)]; }

  const Graph& graph_;
  std::vector<bool> closed_;  // by node: it depends on no input
  std::multimap<End, Link> links_;
};

// The `premises` of theories/Statement.v, in their order, each with its proof.
struct Premises {
  std::vector<std::pair<std::string, std::string>> facts;
  bool encloses = false;  // some proof uses Coq Interval
};

Premises premises_of(const Certificate& certificate, const Names& names, const Hypotheses& hypotheses) {
  const Graph& graph = certificate.graph;
  Premises premises;
  const auto spell = [&](const mpq_class& bound) {
    premises.facts.emplace_back(real_term(bound).text + " = " + bound_term(bound).text, "derive I");
  };
  if (certificate.claim == generator::Claim::Range) spell(certificate.bounds.lo);
  spell(certificate.bounds.hi);
  for (const std::size_t i : hypotheses.of_nodes)
    premises.facts.emplace_back(hypotheses.all[i], fmt::format("exact H{}", i));

  const auto derive = [&](const std::string& fact, const Reasons::Found& found) {
    std::string proof;
    std::string parts = "I";
    for (const std::size_t place : found.places)
      parts = fmt::format("(conj H{} {})", hypotheses.of_conjuncts[place], parts);
    for (const NodeId id : found.irrational) {
      proof += fmt::format("interval_intro ({}) with (i_prec 320) as E{}; ", hypotheses.terms[index_of(id)].text, id);
      parts = fmt::format("(conj E{} {})", id, parts);
      premises.encloses = true;
    }
    premises.facts.emplace_back(fact, proof + "derive " + parts);
  };
  const Reasons reasons(graph);
  for (NodeId id = 0; index_of(id) < graph.inputs.size(); ++id) {
    const auto& [lo, hi] = certificate.box[index_of(id)];
    derive(real_term(lo).text + " <= " + names.real[index_of(id)].text, reasons.of(id, false, lo));
    derive(names.real[index_of(id)].text + " <= " + real_term(hi).text, reasons.of(id, true, hi));
  }
  for (const std::size_t place : certificate.constraints) {
    const generator::Conjunct& conjunct = graph.conjuncts[place];
    const std::string& difference = hypotheses.terms[index_of(conjunct.difference)].text;
    derive(conjunct.sign > 0 ? "0 <= " + difference : difference + " <= 0", {{place}, {}});
  }
  return premises;
}

std::string domain_lemma(const std::string& binders, const Premises& premises) {
  std::string statement;
  std::string proof;
  for (const auto& [fact, tactic] : premises.facts) {
    const bool last = &fact == &premises.facts.back().first;
    statement += "  " + fact + (last ? ".\n" : " /\\\n");
    proof += last ? "  " + tactic + ".\n" : "  split; [" + tactic + " |].\n";
  }
  return fmt::format("Lemma domain{} :\n{}Proof.\n{}Qed.\n", binders, statement, proof);
}

// The part of the trie that holds `entries`, whose names have all lost as many bits. Its depth is at most 32.
std::string table(const std::vector<std::pair<NodeId, const std::string*>>& entries) {
  if (entries.empty()) return "Nothing";
  std::string here = "0 0";
  std::array<std::vector<std::pair<NodeId, const std::string*>>, 2> halves;
  for (const auto& [name, values] : entries) {
    if (name == 1) {
      here = *values;
    } else {
      halves.at(index_of(name % 2)).emplace_back(name / 2, values);
    }
  }
  return fmt::format("\n    (At {} {} {})", here, table(halves[0]), table(halves[1]));
}

// Names every value, those of the constraints too, and poses their table as `values`.
std::string naming_tactic(const Graph& graph, const Coverage& coverage, Names names, const std::string& arguments) {
  std::string text = "  intros" + arguments;
  for (const std::string& name : names.bound()) text += " " + name;
  text += ";\n";
  for (const NodeId id : coverage.constraints) {
    const auto [x, y, unused] = graph[id].operands;
    const Term value = graph[id].op == Op::Literal
                           ? real_term(graph.constant(id)->real)
                           : operation_term(graph[id].op, names.real[index_of(x)],
                                            names.real[index_of(y == generator::kNoNode ? x : y)]);
    names.real[index_of(id)] = names.rounded[index_of(id)] = {fmt::format("p{}", id)};
    text += fmt::format("  pose (p{} := {});\n", id, value.text);
  }
  std::vector<std::string> values;
  std::vector<std::pair<NodeId, const std::string*>> entries;
  values.reserve(coverage.library.size());
  for (const NodeId id : coverage.library) {
    values.push_back(names.real[index_of(id)].within(Level::Numeral) + " " +
                     names.rounded[index_of(id)].within(Level::Numeral));
    entries.emplace_back(id + 1, &values.back());
  }
  return text + "  pose (values :=" + table(entries) + ");\n";
}

}  // namespace

std::string evidence(const Certificate& certificate, const Coverage& coverage) {
  const Names names = numbered_names(certificate, coverage);
  const Hypotheses hypotheses = hypotheses_of(certificate, coverage, names);
  const Premises premises = premises_of(certificate, names, hypotheses);
  std::string binders;
  std::string arguments;
  for (const std::string& variable : names.variables) {
    binders += " (" + variable + " : R)";
    arguments += " " + variable;
  }
  for (std::size_t i = 0; i < hypotheses.all.size(); ++i) {
    binders += fmt::format("\n  (H{} : {})", i, hypotheses.all[i]);
    arguments += fmt::format(" H{}", i);
  }
  return fmt::format(
      "{}Module Evidence.\nImport Script{}.\n{}\n"
      "Lemma checked : accepts data = true.\nProof. vm_cast_no_check (eq_refl true). Qed.\n\n{}\n"
      "Ltac prove part :=\n{}  conclude part data checked values {}%positive ({}) ({}) (domain{}).\n"
      "Ltac prove_claim := prove claim_holds.\nLtac prove_safety := prove safety_holds.\nEnd Evidence.\n",
      premises.encloses ? "From Interval Require Tactic.\n" : "", premises.encloses ? " Interval.Tactic" : "",
      certificate_data(certificate, coverage), domain_lemma(binders, premises),
      naming_tactic(certificate.graph, coverage, names, arguments),
      (coverage.by_lets ? certificate.graph.size() : certificate.graph.body) + 1,
      bound_term(certificate.bounds.lo).text, bound_term(certificate.bounds.hi).text, arguments);
}

}  // namespace fpcert::coq
