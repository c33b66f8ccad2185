#include "coq-export/names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "coq-export/glossary.hpp"

namespace fpcert::coq {
namespace {

constexpr std::size_t kLongestName = 60;

// Coq's keywords once Reals and Flocq are loaded, and what the statement of a theorem refers to.
constexpr std::string_view kReserved =
    " as at by cofix else end exists exists2 fix for forall fun if in let match mod return then using where with IF"
    " Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type Variable Admitted"
    " R Rabs Rmin Rmax IZR PI sqrt exp ln sin cos tan asin acos atan tanh erf atan2 bpow radix2 True False"
    " bool true false negb Rlt_bool Rle_bool Req_bool"
    " round generic_format FLT_exp Znearest ZnearestE ZnearestA Zceil Zfloor Ztrunc ";

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_loop(std::string_view head) { return head == "while" || head == "while*" || head == "for" || head == "for*"; }

// By expression: the variable that a `let` or a loop binds to it.
std::map<const Item*, std::string_view> bound_expressions(const checker::Syntax& syntax) {
  std::map<const Item*, std::string_view> names;
  for (const Item& item : syntax.arena) {
    const bool loops = is_loop(item.head());
    if (item.items.size() != (loops ? 4 : 3) || !(loops || item.head() == "let" || item.head() == "let*")) continue;
    for (const Item* variable : item[loops ? 2 : 1].items) {
      for (Index i = 1; i < variable->items.size(); ++i) {
        const Item* value = variable->items[i];
        while (value->head() == "!") value = value->items.back();
        names[value] = variable->head();
      }
    }
  }
  return names;
}

// An expression may make several nodes in a row, and the last of its own type is its value. The nodes of a loop or a
// call itself are not its value, and what opens a branch or passes on the state may follow any expression.
std::vector<bool> values_of_expressions(const Certificate& certificate) {
  static const std::set<std::string_view> conditions{"<", ">", "<=", ">=", "==", "!=", "and", "or", "not"};
  const Graph& graph = certificate.graph;
  std::set<Index> passed_on;
  for (const auto& [input, next] : graph.next) passed_on.insert(next);
  std::vector<bool> is_value(graph.nodes.size());
  const Item* last = nullptr;
  for (Index id = graph.nodes.size(); id-- > graph.body;) {
    const Node& node = graph[id];
    if (node.source != last) last = nullptr;
    if (node.source == last || one_of(node.op, {Op::When, Op::Literal}) || passed_on.contains(id)) continue;
    const std::string_view head = node.source->head();
    if (is_loop(head) || certificate.claim.callees.contains(head) || node.boolean != conditions.contains(head))
      continue;
    is_value[id] = true;
    last = node.source;
  }
  return is_value;
}

}  // namespace

Identifiers::Identifiers(const Certificate& certificate) {
  const Graph& graph = certificate.graph;
  std::set<Context> contexts{graph.result_format};
  for (const checker::Input& input : graph.inputs) contexts.insert(input.format);
  for (const Node& node : graph.nodes) {
    contexts.insert(node.context);
    if (node.op == Op::Pow) taken_.insert("power");
    if (node.library) taken_.insert("Z");
  }
  for (const Context& context : contexts)
    taken_.insert({format_name(context), "round_" + context_name(context), "ulp_" + format_name(context)});
  if (graph.period != kNone) taken_.insert({"k", "Z"});
  if (certificate.is_about_runs()) taken_.insert({"n", "S", "nat"});
}

std::string Identifiers::take(std::string_view wish) {
  std::string stem(wish.substr(0, kLongestName));
  std::ranges::replace_if(
      stem, [](char c) { return !is_letter(c) && !is_digit(c); }, '_');
  if (!is_letter(stem[0])) stem.insert(0, "x");
  std::string name = stem;
  while (!is_free(name) || !is_free(name + "_fp")) name = fmt::format("{}_{}", stem, ++copies_[stem]);
  taken_.insert({name, name + "_fp"});
  return name;
}

bool Identifiers::is_free(const std::string& name) const {
  return !taken_.contains(name) && kReserved.find(" " + name + " ") == std::string_view::npos;
}

Texts wished_names(const Certificate& certificate) {
  const Graph& graph = certificate.graph;
  Texts names(graph.nodes.size());
  for (const auto& [input, next] : graph.next) names[next] = std::string(graph.inputs[input].name) + "_next";
  names[graph.reference] = "spec";
  names[graph.result] = "result";
  const std::map<const Item*, std::string_view> bound = bound_expressions(certificate.syntax);
  const std::vector<bool> is_value = values_of_expressions(certificate);
  for (Index id = 0; id < graph.nodes.size(); ++id) {
    if (id < graph.inputs.size()) names[id] = graph.inputs[id].name;
    if (is_value[id] && bound.contains(graph[id].source)) names[id] = bound.at(graph[id].source);
  }
  return names;
}

std::string comment_text(std::string_view text) {
  std::string safe(text.substr(0, kLongestName));
  std::ranges::replace_if(
      safe, [](char c) { return !is_letter(c) && !is_digit(c) && c != ' ' && c != '-' && c != ','; }, '_');
  return safe;
}

}  // namespace fpcert::coq
