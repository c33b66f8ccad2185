#include "coq-export/wording.hpp"

#include <fmt/core.h>

#include "coq-export/names.hpp"

namespace fpcert::coq {
namespace {

constexpr Index kMostNames = 400;        // nodes, if each is to have an identifier
constexpr Index kMostCopying = 100'000;  // nodes that Coq copies as it substitutes each let into all that follows
constexpr Index kMostCopies = 4;         // of a literal in a long program
// A longer term gets a name.
constexpr Index kLongestCondition = 160, kLongestInPre = 10'000;

using Kind = Variable::Kind;

std::array<Index, 3> operands_of(const Node& node) { return {node.x, node.y, node.condition}; }

Layout layout_of(const Certificate& certificate) {
  const Graph& graph = certificate.graph;
  Index names = graph.inputs.size();
  Index total = 0;
  std::vector<Index> sizes(graph.nodes.size(), 1);
  for (Index id = graph.body; id < graph.nodes.size(); ++id) {
    if (graph[id].op != Op::Literal && graph[id].op != Op::When && !graph[id].boolean) ++names;
    for (const Index operand : operands_of(graph[id])) sizes[id] += operand == kNone ? 0 : sizes[operand];
    sizes[id] = std::min(graph[id].fused ? 2 * sizes[id] : sizes[id], kMostCopying);
    total += sizes[id];
  }
  if (names > kMostNames) return Layout::Functions;
  return names * total > kMostCopying || certificate.is_about_runs() ? Layout::Equations : Layout::Lets;
}

class Worder {
 public:
  Worder(const Certificate& certificate, Layout layout)
      : certificate_(certificate),
        graph_(certificate.graph),
        identifiers_(certificate),
        wishes_(wished_names(certificate)),
        stems_(graph_.nodes.size()),
        stated_(graph_.body),
        compared_(graph_.nodes.size()),
        uses_(graph_.nodes.size()),
        wording_{layout, {}} {
    wording_.phrases.resize(graph_.nodes.size());
    survey();
  }

  // Nothing if :pre needs names, and the layout has none for it.
  std::optional<Wording> word() {
    for (Index id = 0; id < graph_.inputs.size(); ++id) word_input(id);
    for (Index id = graph_.inputs.size(); id < graph_.nodes.size(); ++id) {
      for (const Index run : {kReal, kFloat}) {
        if (id < graph_.body ? run == kReal && stated_[id] : computes(graph_, run, id)) {
          word_node(id, run);
        } else if (graph_[id].op == Op::Literal && graph_[id].boolean) {
          at(id, run).wording = "Truth";
        }
      }
      if (id < graph_.body && at(id, kReal).equation && !by_functions()) return std::nullopt;
    }
    return std::move(wording_);
  }

 private:
  void survey() {
    for (const Index id : certificate_.conjuncts) stated_[id] = true;
    if (graph_.period != kNone) stated_[graph_.period] = true;
    for (Index id = graph_.body; id-- > 0;) {
      for (const Index operand : operands_of(graph_[id])) {
        if (operand != kNone && stated_[id]) stated_[operand] = true;
      }
    }
    for (const Node& node : graph_.nodes) {
      if (node.op == Op::Negative) compared_[node.x] = true;
    }
    for (const Node& node : graph_.nodes) {
      for (const Index operand : operands_of(node)) {
        if (operand == kNone || operand < graph_.body) continue;
        ++uses_[operand];
        if (node.op != Op::Negative) compared_[operand] = false;
      }
    }
    compared_[graph_.result] = compared_[graph_.reference] = false;
  }

  Phrase& at(Index id, Index run) { return wording_.phrases[id].at(run); }
  [[nodiscard]] bool by_functions() const { return wording_.layout == Layout::Functions; }

  const std::string& stem(Index id) {
    if (!stems_[id].empty()) return stems_[id];
    const char* letters = graph_[id].op == Op::When ? "taken" : graph_[id].boolean ? "test" : "v";
    return stems_[id] = identifiers_.take(wishes_[id].empty() ? fmt::format("{}{}", letters, id) : wishes_[id]);
  }

  // It is called `wish` or, without that, after its node.
  Variable variable(Kind kind, Index run, Index id, const std::string& wish = "") {
    if (by_functions()) return {{(kind == Kind::Number ? "vf" : "pq")[run]}, kind, run, id};
    return {wish.empty() ? stem(id) + (run == kFloat ? "_fp" : "") : identifiers_.take(wish), kind, run, id};
  }

  [[nodiscard]] Term term_of(const Variable& variable) const {
    Term term{variable.name};
    if (certificate_.is_about_runs()) term = applied(term, {{kCall}});
    return by_functions() && variable.node != kNone ? applied(term, {std::to_string(variable.node)}) : term;
  }

  Term any(const Variable& variable) { return term_of(wording_.variables.emplace_back(variable)); }

  Term sign_of_zero(Index id, Index run) {
    return any(variable(Kind::Flag, run, id, fmt::format("negative_zero{}{}", id, run == kFloat ? "_fp" : "")));
  }

  void word_input(Index id) {
    Phrase &real = at(id, kReal), &rounded = at(id, kFloat);
    real.term = rounded.term = any(variable(Kind::Number, kReal, id));
    real.wording = rounded.wording = "Inline";
    const checker::Input& input = graph_.inputs[id];
    if (input.is_float) rounded.assumptions.push_back(wording_.glossary.in_format(input.format, real.term));
    if (!graph_.next.contains(id)) return;
    rounded.term = any(variable(Kind::Number, kFloat, id));
    rounded.wording = "Equality";
    rounded.assumptions.push_back(equal(rounded.term, real.term).holds.statement.text);
  }

  void word_node(Index id, Index run) {
    const Node& node = graph_[id];
    at(id, run).wording = "Inline";
    if (node.op == Op::When) {
      word_branch(id, run);
    } else if (node.boolean) {
      word_condition(id, run);
    } else {
      word_number(id, run);
    }
    if (id >= graph_.body) safeguard(id, run);
  }

  void name_condition(Index id, Index run, const char* wording) {
    Phrase& phrase = at(id, run);
    const Variable name = variable(Kind::Flag, run, id);
    phrase.equation = {name, term_of(name), phrase.condition.holds.truth, graph_[id].op == Op::When};
    phrase.condition = flag(term_of(name));
    phrase.wording = wording;
  }

  void word_branch(Index id, Index run) {
    const Node& node = graph_[id];
    const Condition& own = at(node.x, run).condition;
    Condition& taken = at(id, run).condition =
        node.guard == kNone ? own : conjoined(at(node.guard, run).condition, own);
    if (node.guard != kNone && taken.holds.truth.text.size() > kLongestCondition)
      name_condition(id, run, "NamedBranch");
  }

  Condition comparison(Index id, Index run) {
    const Node& node = graph_[id];
    const bool downward = node.source->head().starts_with('>');
    if (downward) at(id, run).wording = "Downward";
    if (at(node.x, run).equation) return below(at(node.x, run).term, real_term(0), downward);
    return below(at(graph_[node.x].x, run).term, at(graph_[node.x].y, run).term, downward);
  }

  // `may_be_equation` is false if it is to have a name, which leaves no room for another wording.
  Condition condition_of(Index id, Index run, bool may_be_equation) {
    const Node& node = graph_[id];
    if (node.op == Op::Literal) {
      at(id, run).wording = "Truth";
      return always(node.constant->real != 0);
    }
    const Phrase &x = at(node.x, run), &y = at(node.y == kNone ? node.x : node.y, run);
    switch (node.op) {
      case Op::Negative: return comparison(id, run);
      case Op::Not: return x.condition.negated();
      case Op::SignBit:
        return flag(chosen(equal(x.term, real_term(0)).holds.truth, sign_of_zero(id, run),
                           below(x.term, real_term(0)).holds.truth));
      case Op::Select:
        return flag(
            chosen(at(node.condition, run).condition.holds.truth, x.condition.holds.truth, y.condition.holds.truth));
      default: break;
    }
    const std::optional<Condition> equation = may_be_equation ? equality(x.condition, y.condition) : std::nullopt;
    if (equation) at(id, run).wording = "Equality";
    return equation ? *equation : conjoined(x.condition, y.condition);
  }

  void word_condition(Index id, Index run) {
    const Node& node = graph_[id];
    Phrase& phrase = at(id, run);
    const bool wished = !wishes_[id].empty();
    phrase.condition = condition_of(id, run, !wished);
    const bool grows = one_of(node.op, {Op::And, Op::Select}) && phrase.wording == "Inline";
    const Index longest = id < graph_.body ? kLongestInPre : kLongestCondition;
    if (wished || (grows && phrase.condition.holds.truth.text.size() > longest)) name_condition(id, run, "Named");
  }

  Term exact_term(Index id, Index run) {
    const Node& node = graph_[id];
    if (node.op == Op::Literal) return real_term(node.constant->real);
    const Term x = node.x == kNone ? Term{} : at(node.x, run).term;
    const Term y = node.y == kNone ? x : at(node.y, run).term;
    if (node.op == Op::Select) return chosen(at(node.condition, run).condition.holds.truth, x, y);
    if (node.op == Op::Atan2) return wording_.glossary.angle(sign_of_zero(id, run), x, y);
    return wording_.glossary.operation(node.op, x, y);
  }

  Index routine_of(const Node& node) {
    const Op function = function_name(node.op).empty() ? Op::Cast : node.op;
    std::vector<Routine>& all = wording_.routines;
    for (Index place = 0; place < all.size(); ++place) {
      if (all[place].function == function && all[place].context == node.context) return place;
    }
    const bool general = function == Op::Cast;
    const std::string wish = (general ? "libm" : function_name(function)) + "_" + context_name(node.context);
    all.push_back({any({identifiers_.take(wish), general ? Kind::Calls : Kind::Function}), function, node.context});
    return all.size() - 1;
  }

  Term rounded_term(Index id, const Term& exact) {
    const Node& node = graph_[id];
    if (node.library) {
      const Routine& routine = wording_.routines[routine_of(node)];
      if (routine.function != Op::Cast) return applied(routine.name, at(node.x, kFloat).term);
      return applied(applied(routine.name, {fmt::format("{}%Z", id)}), exact);
    }
    Term rounded = wording_.glossary.rounded(node.context, exact);
    if (!node.fused || node.context.exact()) return rounded;
    return chosen(any(variable(Kind::Flag, kFloat, id, fmt::format("fused{}", id))), exact, rounded);
  }

  void word_reading(Index id) {
    const Node& node = graph_[id];
    Phrase& phrase = at(id, kFloat);
    phrase.term = any(variable(Kind::Number, kFloat, id, stem(node.x) + "_reading"));
    phrase.assumptions.push_back(magnitude(infix(Op::Sub, phrase.term, at(node.x, kFloat).term)).text +
                                 " <= " + real_term(graph_.inputs[node.x].uncertainty).text);
    if (!node.context.exact()) phrase.assumptions.push_back(wording_.glossary.in_format(node.context, phrase.term));
  }

  void word_number(Index id, Index run) {
    const Node& node = graph_[id];
    if (node.op == Op::Perturb && run == kFloat) return word_reading(id);
    Phrase& phrase = at(id, run);
    phrase.term = exact_term(id, run);
    if (run == kFloat) phrase.term = rounded_term(id, phrase.term);
    const bool is_plain = one_of(node.op, {Op::Invalid, Op::Perturb}) || compared_[id] ||
                          (node.op == Op::Literal && (!by_functions() || uses_[id] <= kMostCopies)) ||
                          (node.op == Op::Cast && run == kReal);
    if (is_plain || (id < graph_.body && phrase.term.text.size() <= kLongestInPre)) return;

    // An input that is rounded on entry takes the input's own name, in the floating-point run.
    const Index source = node.op != Op::Cast ? id : graph_[node.x].op == Op::Perturb ? graph_[node.x].x : node.x;
    if (graph_[source].op == Op::Input && graph_[source].source == node.source && !graph_.next.contains(source))
      stems_[id] = stem(source);
    const Variable name = variable(Kind::Number, run, id);
    phrase.equation = {name, term_of(name), phrase.term};
    phrase.term = term_of(name);
    phrase.wording = run == kFloat && node.library ? fmt::format("(Calling {})", routine_of(node)) : "Named";
  }

  // As `defined` of theories/program/Operation.v has it. Empty if the operation is total.
  std::string definedness(const Node& node, Index run) {
    if (node.x == kNone) return node.op == Op::Invalid ? "False" : "";
    const Term& operand = at(node.x, run).term;
    const std::string x = operand.within(Level::Sum);
    const std::string y = at(node.y == kNone ? node.x : node.y, run).term.within(Level::Sum);
    switch (node.op) {
      case Op::Div: return y + " <> 0";
      case Op::Sqrt: return "0 <= " + x;
      case Op::Log: return "0 < " + x;
      case Op::Tan: return applied("cos", operand).text + " <> 0";
      case Op::Asin:
      case Op::Acos: return "(-1 <= " + x + " <= 1)";
      case Op::Atan2: return fmt::format("({} <> 0 \\/ {} <> 0)", x, y);
      case Op::Pow: return fmt::format("(0 < {0} \\/ {0} = 0 /\\ 0 < {1})", x, y);
      default: return "";
    }
  }

  void safeguard(Index id, Index run) {
    const Node& node = graph_[id];
    const auto add = [&](const std::string& fact) {
      const std::string guard = node.guard == kNone ? "" : at(node.guard, run).condition.holds.statement.text;
      at(id, run).safeguards.push_back(guard.empty() ? fact : fmt::format("({} -> {})", guard, fact));
    };
    if (const std::string defined = definedness(node, run); !defined.empty()) add(defined);
    if (run == kFloat && !node.context.exact()) add(wording_.glossary.finite(node.context, at(id, run).term));
  }

  const Certificate& certificate_;
  const Graph& graph_;
  Identifiers identifiers_;
  Texts wishes_, stems_;
  std::vector<bool> stated_;    // by node of :pre: a theorem has its words
  std::vector<bool> compared_;  // by node: it is a comparison's difference, and needs no name
  std::vector<Index> uses_;     // by node of the body
  Wording wording_;
};

}  // namespace

bool computes(const Graph& graph, Index run, Index id) {
  return graph.spec == kNone || (run == kReal) == (id >= graph.spec);
}

Wording wording_of(const Certificate& certificate) {
  std::optional<Wording> wording = Worder(certificate, layout_of(certificate)).word();
  return wording ? std::move(*wording) : Worder(certificate, Layout::Functions).word().value();
}

}  // namespace fpcert::coq
