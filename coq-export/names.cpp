#include "coq-export/names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>

namespace fpcert::coq {
namespace {

constexpr std::size_t kLongestName = 60;

// Coq's keywords once Reals and Flocq are loaded, and what the statement of a theorem refers to.
constexpr std::string_view kReserved =
    " as at by cofix else end exists exists2 fix for forall fun if in let match mod return then using where with IF"
    " Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type Variable Admitted"
    " R Rabs Rmin Rmax IZR PI sqrt exp ln sin cos tan atan bpow radix2 True False"
    " round generic_format FLT_exp Znearest ZnearestE ZnearestA Zceil Zfloor Ztrunc ";

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Hands out identifiers, each once.
class Identifiers {
 public:
  void reserve(const std::string& name) { taken_.insert(name); }

  // As like `wish` as can be. The same with "_fp" added is set aside too.
  std::string take(std::string_view wish) {
    std::string stem(wish.substr(0, kLongestName));
    std::ranges::replace_if(
        stem, [](char c) { return !is_letter(c) && !is_digit(c); }, '_');
    if (!is_letter(stem[0])) stem.insert(0, "x");
    std::string name = stem;
    while (!is_free(name) || !is_free(name + "_fp")) name = fmt::format("{}_{}", stem, ++copies_[stem]);
    taken_.insert({name, name + "_fp"});
    return name;
  }

 private:
  [[nodiscard]] bool is_free(const std::string& name) const {
    return !taken_.contains(name) && kReserved.find(" " + name + " ") == std::string_view::npos;
  }

  std::set<std::string> taken_;
  std::map<std::string, std::size_t> copies_;
};

// By expression: the variable that a `let` or a loop binds to it.
std::map<ItemId, std::string_view> bound_expressions(const frontend::Syntax& syntax) {
  std::map<ItemId, std::string_view> names;
  for (ItemId item = 0; index_of(item) < syntax.items.size(); ++item) {
    const std::string_view head = syntax.head(item);
    const bool is_loop = head == "while" || head == "while*" || head == "for" || head == "for*";
    if (syntax.list(item).size() != (is_loop ? 4 : 3) || !(is_loop || head == "let" || head == "let*")) continue;
    for (const ItemId variable : syntax.list(syntax.list(item)[is_loop ? 2 : 1])) {
      if (syntax.head(variable).empty()) continue;
      for (ItemId value : syntax.list(variable).subspan(1)) {
        while (syntax.head(value) == "!") value = syntax.list(value).back();
        names[value] = syntax.head(variable);
      }
    }
  }
  return names;
}

// `wish` gives what to call a node, or nothing if its number will do.
Names names_of(const Certificate& certificate, const Coverage& coverage,
               const std::function<std::string(NodeId)>& wish) {
  const Graph& graph = certificate.graph;
  Identifiers identifiers;
  const auto reserve = [&](const frontend::Context& context) {
    identifiers.reserve(format_name(context));
    identifiers.reserve(rounding_name(context));
  };
  for (const generator::Input& input : graph.inputs) reserve(input.format);
  for (const NodeId id : coverage.body) reserve(graph[id].context);
  const auto take = [&](NodeId id) {
    const std::string name = wish(id);
    return identifiers.take(name.empty() ? fmt::format("v{}", id) : name);
  };

  Names names;
  names.real.resize(graph.nodes.size());
  names.rounded.resize(graph.nodes.size());
  for (NodeId id = 0; index_of(id) < graph.inputs.size(); ++id)
    names.real[index_of(id)] = names.rounded[index_of(id)] = {names.variables.emplace_back(take(id))};

  for (const NodeId id : coverage.body) {
    const Node& node = graph[id];
    Term& real = names.real[index_of(id)];
    Term& rounded = names.rounded[index_of(id)];
    if (node.op == Op::Literal) {
      real = real_term(graph.constant(id)->real);
      rounded = rounded_term(node.context, real);
      continue;
    }
    const std::size_t x = index_of(node.operands[0]);
    const std::size_t y = node.operands[1] == generator::kNoNode ? x : index_of(node.operands[1]);
    if (node.op == Op::Perturb) {
      real = names.real[x];
      rounded = {names.variables.emplace_back(identifiers.take(real.text + "_reading"))};
      continue;
    }
    // An input that is rounded on entry takes the input's own name, in the floating-point run.
    const Node& operand = graph[node.operands[0]];
    const NodeId source = operand.op == Op::Perturb ? operand.operands[0] : node.operands[0];
    const bool on_entry = graph[source].op == Op::Input && graph[source].item == node.item;
    const std::string name = on_entry ? names.real[x].text : take(id);
    real = node.op == Op::Cast ? names.real[x] : Term{name};
    rounded = {name + "_fp"};
    if (node.op != Op::Cast) names.real_run.push_back({name, operation_term(node.op, names.real[x], names.real[y])});
    names.float_run.push_back(
        {rounded.text, rounded_term(node.context, operation_term(node.op, names.rounded[x], names.rounded[y]))});
  }
  return names;
}

}  // namespace

std::vector<std::string> Names::bound() const {
  std::vector<std::string> all;
  for (const std::vector<Binding>* run : {&real_run, &float_run}) {
    for (const Binding& binding : *run) all.push_back(binding.name);
  }
  return all;
}

Names users_names(const Certificate& certificate, const Coverage& coverage) {
  const Graph& graph = certificate.graph;
  // An expression may make several nodes in a row, and the last is its value.
  const auto is_value = [&](NodeId id) { return id + 1 == graph.size() || graph[id + 1].item != graph[id].item; };
  const std::map<ItemId, std::string_view> bound = bound_expressions(certificate.source.syntax);
  return names_of(certificate, coverage, [&](NodeId id) {
    if (graph[id].op == Op::Input) return graph.inputs[index_of(id)].name;
    const auto found = bound.find(graph[id].item);
    return std::string(found != bound.end() && is_value(id) ? found->second : id == graph.result ? "result" : "");
  });
}

Names numbered_names(const Certificate& certificate, const Coverage& coverage) {
  return names_of(certificate, coverage, [](NodeId /*id*/) { return std::string(); });
}

std::string comment_text(std::string_view text) {
  std::string safe(text.substr(0, kLongestName));
  std::ranges::replace_if(
      safe, [](char c) { return !is_letter(c) && !is_digit(c) && c != ' ' && c != '-' && c != ','; }, '_');
  return safe;
}

}  // namespace fpcert::coq
