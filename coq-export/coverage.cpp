#include "coq-export/coverage.hpp"

#include <fmt/core.h>

namespace fpcert::coq {
namespace {

bool is_arithmetic(const Node& node) { return node.op <= Op::Sqrt && node.op != Op::Pi; }
bool is_logical(const Node& node) { return node.op == Op::Negative || node.op == Op::Not || node.op == Op::And; }

// Coq's reals have these with FPCore's meaning, and the `interval` tactic encloses them.
bool can_be_stated(const Node& node) {
  return node.op == Op::Pi || node.op == Op::Exp || node.op == Op::Log || node.op == Op::Sin || node.op == Op::Cos ||
         node.op == Op::Tan || node.op == Op::Atan;
}

[[noreturn]] void refuse(const Certificate& certificate, const Node& node) {
  const frontend::Syntax& syntax = certificate.source.syntax;
  const std::string_view name = syntax.head(node.item).empty() ? syntax.spelling(node.item) : syntax.head(node.item);
  const char* kind = node.op == Op::When || node.op == Op::Select ? "branches"
                     : is_arithmetic(node)                        ? "library functions that are not correctly rounded"
                                                                  : "elementary functions";
  throw frontend::Refusal(
      node.position,
      fmt::format("the Coq export does not cover {} (here `{}`): verify this certificate with `fpcert check`", kind,
                  name));
}

// The nodes of :pre that the roots depend on, themselves included.
std::vector<NodeId> below(const Graph& graph, const std::vector<NodeId>& roots) {
  std::vector<bool> needed(index_of(graph.body));
  for (const NodeId root : roots) needed[index_of(root)] = true;
  for (NodeId id = graph.body; id-- > 0;) {
    for (const NodeId operand : graph[id].operands) {
      if (operand != generator::kNoNode && needed[index_of(id)]) needed[index_of(operand)] = true;
    }
  }
  std::vector<NodeId> nodes;
  for (NodeId id = 0; id < graph.body; ++id) {
    if (needed[index_of(id)]) nodes.push_back(id);
  }
  return nodes;
}

// Tests that constants decide, such as those of a loop, have left nodes behind that compute no number of the program.
std::vector<NodeId> numbers_of_body(const Graph& graph) {
  std::vector<bool> in_test(graph.nodes.size());
  std::vector<bool> used(graph.nodes.size());
  used[index_of(graph.result)] = true;
  for (NodeId id = graph.body; id < graph.size(); ++id) {
    const Node& node = graph[id];
    if (is_logical(node)) in_test[index_of(id)] = true;
    for (const NodeId operand : node.operands) {
      if (operand != generator::kNoNode) (is_logical(node) ? in_test : used)[index_of(operand)] = true;
    }
  }
  std::vector<NodeId> nodes;
  for (NodeId id = graph.body; id < graph.size(); ++id) {
    if (used[index_of(id)] || !in_test[index_of(id)]) nodes.push_back(id);
  }
  return nodes;
}

// Whether the nodes are of a modest size in all, when each is written out in the inputs.
bool can_be_written_out(const Graph& graph, const std::vector<NodeId>& body) {
  constexpr std::int64_t kLargest = 50'000;
  std::vector<std::int64_t> sizes(graph.nodes.size(), 1);
  std::int64_t total = 0;
  for (const NodeId id : body) {
    for (const NodeId operand : graph[id].operands) {
      if (operand != generator::kNoNode) sizes[index_of(id)] += sizes[index_of(operand)];
    }
    total += sizes[index_of(id)];
    if (total > kLargest) return false;
  }
  return true;
}

}  // namespace

Coverage coverage_of(const Certificate& certificate) {
  const Graph& graph = certificate.graph;
  Coverage coverage;
  for (NodeId id = graph.body; id < graph.size(); ++id) {
    const Node& node = graph[id];
    if (node.library || !(is_arithmetic(node) || is_logical(node))) refuse(certificate, node);
  }
  coverage.body = numbers_of_body(graph);
  coverage.by_lets = can_be_written_out(graph, coverage.body);

  std::vector<NodeId> roots;
  roots.reserve(graph.conjuncts.size());
  for (const generator::Conjunct& conjunct : graph.conjuncts) roots.push_back(conjunct.node);
  coverage.precondition = below(graph, roots);
  for (const NodeId id : coverage.precondition) {
    const Node& node = graph[id];
    if (!is_arithmetic(node) && !is_logical(node) && !can_be_stated(node)) refuse(certificate, node);
  }

  roots.clear();
  for (const std::size_t place : certificate.constraints) roots.push_back(graph.conjuncts[place].difference);
  for (const NodeId id : below(graph, roots)) {
    if (!is_arithmetic(graph[id])) refuse(certificate, graph[id]);
    if (graph[id].op != Op::Input) coverage.constraints.push_back(id);
  }

  for (NodeId id = 0; index_of(id) < graph.inputs.size(); ++id) coverage.library.push_back(id);
  coverage.library.insert(coverage.library.end(), coverage.constraints.begin(), coverage.constraints.end());
  coverage.library.insert(coverage.library.end(), coverage.body.begin(), coverage.body.end());
  return coverage;
}

}  // namespace fpcert::coq
