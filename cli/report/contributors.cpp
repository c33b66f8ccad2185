// Gathers the nodes' shares by the expression that made them, and names each so that a reader can find it.
#include "cli/report/contributors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "cli/infix.hpp"
#include "cli/report/approximation.hpp"
#include "cli/terminal.hpp"
#include "frontend/syntax/printer.hpp"
#include "generator/witness/path.hpp"

namespace fpcert::cli {
namespace {

using frontend::ItemId;
using generator::NodeId;
using generator::Op;

constexpr std::size_t kListed = 5;
constexpr std::size_t kWidth = 60;
constexpr int kDeepest = 6;

// Stops soon after kWidth bytes, so the cost does not depend on the size of the expression.
std::string to_depth(const frontend::Syntax& syntax, ItemId item, int depth) {
  if (syntax[item].kind != frontend::ItemKind::List) return frontend::excerpt(syntax, item, kWidth / 2);
  if (depth == 0) return "...";
  std::string text;
  for (const ItemId entry : syntax.list(item)) {
    if (text.size() > kWidth) return "(" + text + " ...)";
    text += (text.empty() ? "" : " ") + to_depth(syntax, entry, depth - 1);
  }
  return "(" + text + ")";
}

// The operations of a long sum all begin alike, so depth is given up rather than the end of the text.
std::string outline(const frontend::Syntax& syntax, ItemId item) {
  const bool in_infix = is_from_c(syntax.text);
  for (int depth = kDeepest;; --depth) {
    std::string text =
        (in_infix ? infix_outline(syntax, item, depth) : std::nullopt).value_or(to_depth(syntax, item, depth));
    if (text.size() <= kWidth || depth == 1) return text;
  }
}

struct Group {
  NodeId first = 0;
  int nodes = 0;
  Real error = 0;
};

std::string remark_on(const frontend::Syntax& syntax, const generator::Graph& graph, const Group& group) {
  const generator::Node& node = graph[group.first];
  if (node.op == Op::Perturb) return "uncertainty of the input";
  if (node.op == Op::Select) return "jump between branches";
  if (node.op == Op::Cast && syntax.head(node.item) != "cast") {
    const Op operand = graph[node.operands[0]].op;
    if (operand == Op::Input || operand == Op::Perturb) return "input, rounded on entry";
  }
  if (graph.constant(group.first) != nullptr) return "constant";
  return group.nodes > 1 ? fmt::format("{} roundings", group.nodes) : "";
}

// By node. The model knows only version 1's operations, so it is given one path through a newer program.
std::vector<Real> shares_at(const generator::Graph& graph, const generator::Options& options,
                            const generator::Point& point) {
  if (graph.spec != generator::kNoNode) return shares_at(without_spec(graph), options, point);
  if (!graph.needs_version_2) return generator::contributions(graph, options, point);
  const std::optional<generator::Graph> path = generator::path_at(graph, point);
  return path ? generator::contributions(*path, options, point) : std::vector<Real>();
}

}  // namespace

std::vector<Contributor> top_contributors(const frontend::Syntax& syntax, const generator::Graph& graph,
                                          const generator::Options& options, const generator::Point& point) {
  const std::vector<Real> shares = shares_at(graph, options, point);
  std::map<std::pair<ItemId, bool>, Group> by_item;  // an input's uncertainty is kept apart from its rounding
  Real total = 0;
  for (NodeId id = 0; id < std::ssize(shares); ++id) {
    const Real share = shares[static_cast<std::size_t>(id)];
    if (!(share > 0) || graph[id].item == frontend::kNoItem) continue;
    Group& group = by_item.try_emplace({graph[id].item, graph[id].op == Op::Perturb}, Group{id}).first->second;
    ++group.nodes;
    group.error += share;
    total += share;
  }
  if (!isfinite(total)) return {};

  std::vector<Group> groups;
  groups.reserve(by_item.size());
  for (const auto& entry : by_item) groups.push_back(entry.second);
  std::ranges::stable_sort(groups, std::greater(), &Group::error);
  groups.resize(std::min(groups.size(), kListed));
  std::vector<Contributor> contributors;
  for (const Group& group : groups) {
    const generator::Node& node = graph[group.first];
    contributors.push_back({outline(syntax, node.item), remark_on(syntax, graph, group), node.position, group.error,
                            static_cast<double>(100 * group.error / total)});
  }
  return contributors;
}

Parting parting_of(const frontend::Syntax& syntax, const generator::Graph& graph, NodeId decision) {
  const generator::Node& node = graph[decision];
  return {is_whole(node.op) ? "rounding to a whole number" : "test", outline(syntax, node.item), node.position};
}

std::vector<std::string> explanation(const std::string& file, const frontend::Syntax& syntax,
                                     const generator::Draft& draft, const generator::Options& options) {
  generator::Point point;
  const char* where = "the middle of the box";
  if (draft.witness) {
    point = draft.witness->inputs;
    where = "the witness";
  } else if (!draft.proof.peaks.empty()) {
    point = draft.proof.peaks.front();
    where = "the model's peak";
  } else {
    for (const generator::Range& side : draft.domain.box) point.emplace_back((side.lo + side.hi) / 2);
  }
  const std::vector<Contributor> contributors = top_contributors(syntax, draft.graph, options, point);
  std::vector<std::string> lines;
  if (draft.witness && draft.witness->parting != generator::kNoNode) {
    const Parting parting = parting_of(syntax, draft.graph, draft.witness->parting);
    lines.push_back(fmt::format("  explain: at the witness the two runs part at the {} {}: {}", parting.kind,
                                printable(place(file, parting.position)), printable(parting.expression)));
  }
  const generator::Point& readings =
      draft.witness && !draft.witness->readings.empty() ? draft.witness->readings : point;
  if (const std::optional<Parts> parts = Approximation(draft.graph, options).at(point, readings)) {
    lines.push_back(fmt::format("  explain: at {}, {}", where, parts->in_words()));
  }
  lines.push_back(contributors.empty()
                      ? fmt::format("  explain: the model charges no rounding at {}", where)
                      : fmt::format("  explain: estimated shares of the {} bound at {}", shared_error(options), where));
  for (const Contributor& one : contributors) {
    lines.push_back(fmt::format("    {:5.1f}%  {}  {}: {}{}", one.percent, printed(one.error, 'e', 2),
                                printable(place(file, one.position)), printable(one.expression),
                                one.remark.empty() ? "" : "  [" + one.remark + "]"));
  }
  return lines;
}

}  // namespace fpcert::cli
