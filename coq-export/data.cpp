// Coq recurses on the depth of a term, so long lists and large trees are written as several definitions.
#include "coq-export/data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "coq-export/terms.hpp"

namespace fpcert::coq {
namespace {

constexpr std::size_t kLongestList = 250;     // entries in one definition
constexpr std::size_t kLargestTree = 10'000;  // characters in one definition, unless one step has more

using Texts = std::vector<std::string>;

// The library counts nodes from 1.
std::string name_of(NodeId id) { return std::to_string(id + 1); }

const char* operation_data(Op op) {
  switch (op) {
    case Op::Neg: return "Neg";
    case Op::Abs: return "Abs";
    case Op::Add: return "Add";
    case Op::Sub: return "Sub";
    case Op::Mul: return "Mul";
    case Op::Div: return "Div";
    case Op::Min: return "Min";
    case Op::Max: return "Max";
    case Op::Sqrt: return "Sqrt";
    default: return "Cast";
  }
}

std::string node_data(const Graph& graph, NodeId id) {
  const Node& node = graph[id];
  const auto [x, y, unused] = node.operands;
  if (node.op == Op::Input) {
    const generator::Input& input = graph.inputs[index_of(id)];
    return "Input " + context_data(input.is_float ? input.format : frontend::Context{});
  }
  const std::string context = context_data(node.context);
  if (node.op == Op::Literal) return fmt::format("Literal {} {}", context, number_data(graph.constant(id)->real));
  if (node.op == Op::Perturb)
    return fmt::format("Perturb {} {} {}", context, number_data(graph.inputs[index_of(x)].uncertainty), name_of(x));
  return fmt::format("Apply {} {} {} {}", operation_data(node.op), context, name_of(x),
                     name_of(y == generator::kNoNode ? x : y));
}

class Writer {
 public:
  Writer(const Certificate& certificate, const Coverage& coverage)
      : certificate_(certificate), syntax_(certificate.syntax), graph_(certificate.graph), coverage_(coverage) {
    for (NodeId id = 0; index_of(id) < graph_.inputs.size(); ++id) inputs_[graph_.inputs[index_of(id)].name] = id;
  }

  std::string write() {
    Texts nodes;
    Texts sides;
    Texts constraints;
    for (const NodeId id : coverage_.library)
      nodes.push_back(fmt::format("node {} ({})", name_of(id), node_data(graph_, id)));
    for (const auto& [lo, hi] : certificate_.box)
      sides.push_back(fmt::format("side {} {} {}", sides.size() + 1, number_data(lo), number_data(hi)));
    for (const std::size_t place : certificate_.constraints) {
      const generator::Conjunct& conjunct = graph_.conjuncts[place];
      constraints.push_back(fmt::format("constraint {} {}", name_of(conjunct.difference), conjunct.sign > 0));
    }
    const std::string program = define(list(nodes));
    const std::string box = list(sides);
    const std::string listed = list(constraints);
    const std::string stated = names_;
    const std::string proof = define(tree());
    return fmt::format("{}Definition data := Certificate {} {} {} {}\n  {}\n  {} {}.\nStrategy expand [data{}].\n",
                       text_, program, name_of(graph_.result), claim(), certificate_.simple ? "Simple" : "Binade", box,
                       listed, proof, stated);
  }

 private:
  std::string define(const std::string& term) {
    std::string name = fmt::format("part_{}", ++count_);
    text_ += fmt::format("Definition {} := {}.\n", name, term);
    names_ += " " + name;
    return name;
  }

  std::string list(const Texts& entries, const char* gap = "\n  ") {
    std::string rest = "nil";
    for (std::size_t end = entries.size(); end > 0;) {
      const std::size_t begin = end - std::min(end, kLongestList);
      std::string text = "(";
      for (std::size_t i = begin; i < end; ++i) text += entries[i] + " ::" + gap;
      text += rest + ")";
      rest = begin > 0 ? define(text) : text;
      end = begin;
    }
    return rest;
  }

  template <typename Entry>
  std::string list_of(Items items, const char* gap, Entry entry) {
    Texts entries;
    for (const ItemId item : items) entries.push_back(entry(item));
    return list(entries, gap);
  }

  [[nodiscard]] std::string claim() const {
    const std::string high = number_data(certificate_.bounds.hi);
    if (certificate_.claim == generator::Claim::Range)
      return fmt::format("(Range {} {})", number_data(certificate_.bounds.lo), high);
    return fmt::format("({} {})", certificate_.claim == generator::Claim::AbsError ? "AbsError" : "RelError", high);
  }

  [[nodiscard]] NodeId whole(ItemId item) const {
    return static_cast<NodeId>(certificate_.number(item).get_num().get_si());
  }
  [[nodiscard]] std::string rational(ItemId item) const { return rational_data(certificate_.number(item)); }

  [[nodiscard]] NodeId node(ItemId item) const {
    const auto input = inputs_.find(syntax_.spelling(item));
    return input != inputs_.end() ? input->second : whole(item);
  }

  [[nodiscard]] bool is_given(NodeId id) const { return std::ranges::binary_search(coverage_.library, id); }

  // The node of a split or a lemma.
  [[nodiscard]] std::string subject(ItemId item) const {
    const NodeId id = node(item);
    if (!is_given(id)) {
      throw frontend::Refusal(syntax_[item].position,
                              "the Coq export does not cover steps about a test, or about a part of :pre that is no "
                              "listed constraint: write the certificate again with `fpcert gen`");
    }
    return name_of(id);
  }

  [[nodiscard]] std::string generator_of(ItemId item) const {
    const std::string_view word = syntax_.spelling(item);
    if (word[0] == '+' || word[0] == '-')
      return (word[0] == '+' ? "Rising " : "Falling ") + name_of(inputs_.at(word.substr(1)));
    const std::vector<std::size_t>& listed = certificate_.constraints;
    return fmt::format("Listed {}", std::ranges::lower_bound(listed, index_of(whole(item))) - listed.begin() + 1);
  }

  std::string combination(ItemId parent, std::string_view field) {
    return list_of(certificate_.values(parent, field), "\n    ", [this](ItemId product) {
      const Items parts = syntax_.list(product);
      return fmt::format("Product {} {}", rational(parts[0]),
                         list_of(parts.subspan(1), " ", [this](ItemId item) { return generator_of(item); }));
    });
  }

  std::string multiples(ItemId parent, std::string_view field) {
    return list_of(certificate_.values(parent, field), "\n    ", [this](ItemId entry) {
      const Items parts = syntax_.list(entry);
      const std::string term =
          syntax_.head(entry) == "constants" ? "None" : "(of_node " + name_of(node(parts[0])) + ")";
      return fmt::format("Multiple {} {}", term, rational(parts[1]));
    });
  }

  // The Bernstein coefficients are not passed on: the library computes the greatest itself.
  std::string polynomial_rule(ItemId rule) {
    const NodeId order = whole(certificate_.values(rule, "order")[0]);
    if (syntax_.head(rule) == "bernstein") {
      return fmt::format("(ByBernstein {} {})", order,
                         list_of(certificate_.values(rule, "degree"), " ",
                                 [this](ItemId degree) { return fmt::format("{}%nat", whole(degree)); }));
    }
    Texts groups;
    for (const ItemId group : syntax_.list(rule)) {
      if (syntax_.head(group) != "group") continue;
      std::string text = "Group " + rational(certificate_.values(group, "weight")[0]);
      text += " " + multiples(group, "members");
      for (const char* field : {"plus", "minus"}) text += " " + combination(group, field);
      groups.push_back(text.size() > kLargestTree ? define(text) : text);
    }
    const Items scale = certificate_.values(rule, "scale");
    std::string text = fmt::format("(ByKrivineStengle {} (Identities {} {}\n   ", order,
                                   scale.empty() ? rational_data(1) : rational(scale[0]),
                                   rational(certificate_.values(rule, "bound")[0]));
    text += multiples(rule, "signed") + "\n   ";
    text += list(groups, "\n   ") + "\n   ";
    return text + combination(rule, "slack") + "))";
  }

  std::string leaf(ItemId step) {
    const std::string_view rule = syntax_.head(step);
    if (rule == "interval" || rule == "empty") return fmt::format("by_{}", rule);
    if (rule != "affine" && rule != "zonotope") return "(by_polynomial " + polynomial_rule(step) + ")";
    Texts multipliers;
    for (const ItemId entry : certificate_.values(step, "using")) {
      const Items parts = syntax_.list(entry);
      if (const NodeId id = node(parts[0]); is_given(id))
        multipliers.push_back(fmt::format("multiplier {} {}", name_of(id), point_data(certificate_.number(parts[1]))));
    }
    return fmt::format("(by_{} {})", rule, list(multipliers, " "));
  }

  // The steps are in preorder, so from the last one back each finds its subtrees on the stack.
  std::string tree() {
    Texts trees;
    const auto pop = [&trees] {
      std::string last = std::move(trees.back());
      trees.pop_back();
      return last;
    };
    for (std::size_t i = certificate_.steps.size(); i-- > 0;) {
      const ItemId step = certificate_.steps[i];
      const std::string_view kind = syntax_.head(step);
      const Items parts = syntax_.list(step);
      std::string text;
      if (kind == "split") {
        text =
            fmt::format("(split_at {} {}\n  {}", subject(parts[1]), point_data(certificate_.number(parts[2])), pop());
        text += " " + pop() + ")";
      } else if (kind == "upper" || kind == "lower") {
        text = fmt::format("({}_lemma {} {}\n  {})", kind, subject(parts[1]), polynomial_rule(parts[2]), pop());
      } else {
        text = leaf(step);
      }
      trees.push_back(text.size() > kLargestTree ? define(text) : text);
    }
    return trees.back();
  }

  const Certificate& certificate_;
  const frontend::Syntax& syntax_;
  const Graph& graph_;
  const Coverage& coverage_;
  std::map<std::string_view, NodeId> inputs_;
  std::string text_, names_;  // the definitions so far, and their names
  std::size_t count_ = 0;
};

}  // namespace

std::string certificate_data(const Certificate& certificate, const Coverage& coverage) {
  return Writer(certificate, coverage).write();
}

}  // namespace fpcert::coq
