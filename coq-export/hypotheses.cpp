// The graph has only `negative`, `not` and `and`. This gives :pre its comparisons and its `or` back.
#include "coq-export/hypotheses.hpp"

#include <fmt/core.h>

#include "generator/program/builder.hpp"

namespace fpcert::coq {
namespace {

using generator::Comparison;
using generator::comparison_of;

// The written form of every node of :pre and, for a condition, of its negation.
class Wording {
 public:
  Wording(const Certificate& certificate, const Coverage& coverage, const Names& names)
      : certificate_(certificate), graph_(certificate.graph), terms_(index_of(graph_.body)), negations_(terms_.size()) {
    std::int64_t length = 0;
    for (const NodeId id : coverage.precondition) {
      if (graph_[id].op == Op::Input) {
        terms_[index_of(id)] = names.real[index_of(id)];
      } else {
        word(id);
      }
      length += std::ssize(term(id).text);
      if (length > certificate.limits.size) {
        throw frontend::past_limit(graph_[id].position, ":pre is too long when it is written out", "size",
                                   certificate.limits.size);
      }
    }
  }

  [[nodiscard]] const Term& term(NodeId id) const { return terms_[index_of(id)]; }
  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }

  // Two conditions as one equation or one chain, `0 <= x <= 1`, if they are that; otherwise nothing.
  [[nodiscard]] std::string joined(NodeId first, NodeId second) const {
    const std::optional<Comparison> a = comparison_of(graph_, first);
    const std::optional<Comparison> b = comparison_of(graph_, second);
    if (!a || !b || a->big != b->small) return {};
    if (is_equation(first, second)) return term(a->small).text + " = " + term(a->big).text;
    if (graph_[first].item != graph_[second].item || points_down(first)) return {};
    return term(first).text + (b->strict ? " < " : " <= ") + term(b->big).text;
  }

 private:
  [[nodiscard]] bool points_down(NodeId id) const {
    return certificate_.source.syntax.head(graph_[id].item).starts_with('>');
  }

  [[nodiscard]] bool is_equation(NodeId first, NodeId second) const {
    const std::optional<Comparison> a = comparison_of(graph_, first);
    const std::optional<Comparison> b = comparison_of(graph_, second);
    return a && b && !a->strict && !b->strict && a->big == b->small && a->small == b->big;
  }

  [[nodiscard]] Term compared(NodeId id, NodeId small, NodeId big, bool strict) const {
    if (points_down(id)) return {term(big).text + (strict ? " > " : " >= ") + term(small).text, Level::Comparison};
    return {term(small).text + (strict ? " < " : " <= ") + term(big).text, Level::Comparison};
  }

  void word(NodeId id) {
    const Node& node = graph_[id];
    Term& holds = terms_[index_of(id)];
    Term& fails = negations_[index_of(id)];
    const NodeId x = node.operands[0] == generator::kNoNode ? id : node.operands[0];
    const NodeId y = node.operands[1] == generator::kNoNode ? x : node.operands[1];
    if (const std::optional<Comparison> comparison = comparison_of(graph_, id)) {
      holds = compared(id, comparison->small, comparison->big, comparison->strict);
      fails = compared(id, comparison->big, comparison->small, !comparison->strict);
    } else if (node.op == Op::Literal) {
      const mpq_class& value = graph_.constant(id)->real;
      const std::string_view word = certificate_.source.syntax.symbol(node.item);
      holds = word == "TRUE" || word == "FALSE" ? Term{value != 0 ? "True" : "False"} : real_term(value);
      fails = {value != 0 ? "False" : "True"};
    } else if (node.op == Op::Not) {
      holds = negations_[index_of(x)];
      fails = term(x);
    } else if (node.op == Op::And && is_equation(x, y)) {
      const Node& difference = graph_[graph_[graph_[y].operands[0]].operands[0]];
      holds = {joined(x, y), Level::Comparison};
      fails = {term(difference.operands[0]).text + " <> " + term(difference.operands[1]).text, Level::Comparison};
    } else if (node.op == Op::And) {
      holds = {term(x).within(Level::Conjunction) + " /\\ " + term(y).within(Level::Conjunction), Level::Conjunction};
      fails = {negations_[index_of(x)].text + " \\/ " + negations_[index_of(y)].text, Level::Disjunction};
    } else {
      holds = operation_term(node.op, term(x), term(y));
    }
  }

  const Certificate& certificate_;
  const Graph& graph_;
  std::vector<Term> terms_, negations_;
};

}  // namespace

Hypotheses hypotheses_of(const Certificate& certificate, const Coverage& coverage, const Names& names) {
  const Graph& graph = certificate.graph;
  Hypotheses hypotheses;
  const auto assume = [&](std::string text) {
    hypotheses.of_nodes.push_back(hypotheses.all.size());
    hypotheses.all.push_back(std::move(text));
  };
  for (std::size_t i = 0; i < graph.inputs.size(); ++i) {
    if (graph.inputs[i].is_float) assume(format_name(graph.inputs[i].format) + " " + names.real[i].text);
  }

  const Wording wording(certificate, coverage, names);
  for (std::size_t place = 0; place < graph.conjuncts.size();) {
    const NodeId condition = graph.conjuncts[place].node;
    const std::string both =
        place + 1 < graph.conjuncts.size() ? wording.joined(condition, graph.conjuncts[place + 1].node) : "";
    place += both.empty() ? 1U : 2U;
    hypotheses.of_conjuncts.resize(place, hypotheses.all.size());
    hypotheses.all.push_back(both.empty() ? wording.term(condition).text : both);
  }
  hypotheses.terms = wording.terms();

  for (const NodeId id : coverage.body) {
    const Node& node = graph[id];
    if (node.op != Op::Perturb) continue;
    const std::string& reading = names.rounded[index_of(id)].text;
    assume(fmt::format("Rabs ({} - {}) <= {}", reading, names.real[index_of(id)].text,
                       real_term(graph.inputs[index_of(node.operands[0])].uncertainty).text));
    if (!node.context.exact()) assume(format_name(node.context) + " " + reading);
  }
  return hypotheses;
}

}  // namespace fpcert::coq
