#include "coq-export/precondition.hpp"

#include <fmt/core.h>

#include <set>

namespace fpcert::coq {
namespace {

// A node's upper bound, or the negative of its lower one.
using End = std::pair<Index, bool>;

struct Swept {
  mpq_class value;
  End origin;  // of a node that depends on no input
};

// The checker's three sweeps, with where each bound comes from.
std::map<End, Swept> swept_ends(const Certificate& certificate) {
  const Graph& graph = certificate.graph;
  std::map<End, Swept> known;
  for (Index id = 0; id < graph.body; ++id) {
    const auto& constant = certificate.constants[id];
    if (!constant) continue;
    known[{id, true}] = {constant->hi.value, {id, true}};
    known[{id, false}] = {-constant->lo.value, {id, false}};
  }
  const auto relax = [&](const End& lesser, const End& greater) {
    const auto from = known.find(greater);
    if (from == known.end()) return;
    Swept& bound = known.insert({lesser, from->second}).first->second;
    if (from->second.value < bound.value) bound = from->second;
  };
  const auto sweep = [&](Index conjunct) {
    const auto [difference, above, big, small] = graph.comparison(conjunct);
    if (difference == kNone) return;
    relax({big, false}, {small, false});
    relax({small, true}, {big, true});
    if (graph[small].op != Op::Abs) return;
    for (const bool upper : {false, true}) relax({graph[small].x, upper}, {big, true});
  };
  std::ranges::for_each(certificate.conjuncts, sweep);
  std::for_each(certificate.conjuncts.rbegin(), certificate.conjuncts.rend(), sweep);
  std::ranges::for_each(certificate.conjuncts, sweep);
  return known;
}

// By node of :pre: whether it depends on the state or, if not `on_state`, on another input.
std::vector<bool> dependents(const Graph& graph, bool on_state) {
  std::vector<bool> depends(graph.body);
  for (Index id = 0; id < graph.body; ++id) {
    const Node& node = graph[id];
    depends[id] = node.op == Op::Input && graph.next.contains(id) == on_state;
    for (const Index other : {node.x, node.y, node.condition, node.guard}) {
      if (other != kNone && depends[other]) depends[id] = true;
    }
  }
  return depends;
}

std::string end_data(const End& end, const mpq_class& value) {
  const mpq_class number = end.second ? value : -value;
  return fmt::format("side_end {} {} (Ratio ({}) {})", end.first, end.second, number.get_num().get_str(),
                     number.get_den().get_str());
}

class PreconditionWriter {
 public:
  PreconditionWriter(const Certificate& certificate, Wording& wording, bool of_state)
      : certificate_(certificate),
        graph_(certificate.graph),
        wording_(wording),
        of_state_(of_state),
        foreign_(dependents(graph_, !of_state)),
        swept_(swept_ends(certificate)) {}

  Precondition write() {
    std::vector<Index> own;
    for (Index id = 0; id < graph_.body; ++id) {
      if (foreign_[id]) found_.left_out.push_back(fmt::format("id {}", id));
      if (!foreign_[id]) own.push_back(id);
    }
    for (const Index id : own) {
      for (const std::string& fact : wording_.phrases[id][kFloat].assumptions) found_.words.push_back(fact);
    }
    for (const Index id : own) {
      if (graph_[id].op == Op::Input) add_side(id);
    }
    add_hypotheses();
    for (const Index id : own) {
      const std::optional<Equation>& equation = wording_.phrases[id][kReal].equation;
      if (equation) found_.words.push_back(equal(equation->name, equation->value).holds.statement.text);
    }
    if (const auto& period = certificate_.root.period) {
      rest_on({graph_.period, false}, -period->lo.rational());
      rest_on({graph_.period, true}, period->hi.rational());
    }
    found_.enclosed.assign(enclosed_.begin(), enclosed_.end());
    return std::move(found_);
  }

 private:
  // The library computes a rational constant itself.
  void rest_on(const End& origin, const mpq_class& value) {
    if (!graph_[origin.first].constant) enclosed_.insert(end_data(origin, value));
  }

  // An end that the sweeps do not give is for the checker to prove, from theirs or else from that of the format.
  void add_side(Index id) {
    const checker::Bounds& side = certificate_.proof.box[id];
    const Context& format = graph_.inputs[id].format;
    std::string text = fmt::format("side {}", id);
    bool needs_format = false;
    for (const bool upper : {false, true}) {
      mpq_class known = upper ? side.upper : -side.lower;
      const auto swept = swept_.find({id, upper});
      if (swept == swept_.end() || swept->second.value > known) {
        found_.implied.push_back(
            fmt::format("side_end {} {} {}", id, upper, point_data(upper ? side.upper : side.lower)));
        known = swept == swept_.end() ? checker::scaled(1, format.emax() + 1) : swept->second.value;
      }
      if (swept != swept_.end()) rest_on(swept->second.origin, known);
      needs_format |= swept == swept_.end();
      text += " " + point_data(upper ? known : -known);
    }
    found_.sides.push_back(text);
    if (!needs_format || !graph_.inputs[id].is_float) return;  // a real input may lie beyond its format
    found_.finite_inputs.push_back(fmt::format("finite_input {} {}", id, context_data(format)));
    found_.words.push_back(wording_.glossary.finite(format, wording_.phrases[id][kReal].term));
  }

  [[nodiscard]] const Condition& condition(Index id) const { return wording_.phrases[id][kReal].condition; }

  // Two comparisons of one expression as a chain, `0 <= x <= 1`, if they are that; otherwise nothing.
  [[nodiscard]] std::string chain(Index first, Index second) const {
    const checker::Comparison a = graph_.comparison(first), b = graph_.comparison(second);
    if (a.difference == kNone || b.difference == kNone || a.big != b.small) return {};
    for (const Index id : {first, second}) {
      const Index test = graph_[id].op == Op::Not ? graph_[id].x : id;
      if (wording_.phrases[test][kReal].wording != "Inline" || graph_[id].source != graph_[first].source) return {};
    }
    const Term& last = wording_.phrases[b.big][kReal].term;
    return condition(first).holds.statement.text + (b.above ? " <= " : " < ") + last.within(Level::Sum);
  }

  void add_hypotheses() {
    const std::vector<bool> on_state = dependents(graph_, true);
    std::vector<std::pair<Index, std::string>> own;
    for (Index place = 0; place < certificate_.conjuncts.size(); ++place) {
      const Index id = certificate_.conjuncts[place];
      const bool listed = certificate_.proof.constraints.contains(place) && !certificate_.is_about_runs();
      if (on_state[id] == of_state_) own.emplace_back(id, fmt::format("(conjunct {} {})", id, listed));
    }
    for (Index i = 0; i < own.size(); ++i) {
      const auto& [id, data] = own[i];
      const bool last = i + 1 == own.size();
      const auto equation = last ? std::nullopt : equality(condition(id), condition(own[i + 1].first));
      const std::string both = equation ? equation->holds.statement.text : last ? "" : chain(id, own[i + 1].first);
      if (both.empty()) {
        found_.words.push_back(condition(id).holds.statement.text);
        found_.hypotheses.push_back("Alone " + data);
      } else {
        found_.words.push_back(both);
        found_.hypotheses.push_back(
            fmt::format("Together {} {} {}", equation ? "Equality" : "Inline", data, own[++i].second));
      }
    }
  }

  const Certificate& certificate_;
  const Graph& graph_;
  Wording& wording_;
  bool of_state_;
  std::vector<bool> foreign_;  // by node of :pre
  std::map<End, Swept> swept_;
  std::set<std::string> enclosed_;
  Precondition found_;
};

}  // namespace

Precondition precondition_of(const Certificate& certificate, Wording& wording, bool of_state) {
  return PreconditionWriter(certificate, wording, of_state).write();
}

}  // namespace fpcert::coq
