// Makes the nodes of a graph, with the specification's rules for sharing, constants and guards.
#pragma once

#include <gmpxx.h>
#include <algorithm>

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/syntax.hpp"
#include "generator/program/graph.hpp"
#include "generator/vocabulary.hpp"

namespace fpcert::generator {

// A condition that implies big >= small, and whose failure implies the reverse.
struct Comparison {
  NodeId big, small, difference;
  bool strict;  // it is negative(difference), not the negation of that
};

std::optional<Comparison> comparison_of(const Graph& graph, NodeId condition);

class Builder {
 public:
  // As in the checker, a long text earns more work.
  Builder(Graph& graph, const Limits& limits, std::int64_t bytes)
      : graph_(graph), limits_(limits), work_(-std::min(25 * bytes, limits.work * 3 / 2)) {}

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] Position position() const { return position_; }
  [[nodiscard]] bool is_condition(NodeId id) const { return conditions_[static_cast<std::size_t>(id)]; }
  // The value of a constant that is the same 32-bit integer in both runs.
  [[nodiscard]] std::optional<std::int64_t> whole(NodeId id) const;

  // The nodes that follow come from this expression.
  void move_to(ItemId item, Position position);
  // Counts against the work limit.
  void charge(std::int64_t steps);

  NodeId input();
  NodeId literal(const mpq_class& value, Context context);
  NodeId truth(bool value);
  NodeId make(Op op, Context context, NodeId x = kNoNode, NodeId y = kNoNode);
  NodeId library(Op op, Context context, NodeId x, NodeId y = kNoNode);
  NodeId array(std::vector<NodeId> elements);
  NodeId invalid();
  // Says what it means to reach an Invalid, in words that follow the expression: "may convert ...".
  void name_fault(NodeId id, const std::string& words) { graph_.faults.try_emplace(id, words); }
  void use_version_2() { graph_.needs_version_2 = true; }
  NodeId negation(NodeId condition);
  NodeId select(NodeId then, NodeId otherwise, NodeId condition);

  void begin_branch(NodeId condition);
  // The same, for a trip of a loop.
  void begin_trip(NodeId condition, std::int64_t number);
  void end_branch();
  // Whether the branches around this place show that `id` is not negative, in whichever run comes here.
  bool protects(NodeId id);

  // The leaves of a tree of And nodes, from left to right.
  std::vector<NodeId> conjuncts(NodeId condition);
  // No node so far will be reused.
  void stop_sharing();

 private:
  // For a literal, the operands are its value's number and its type.
  struct Key {
    Op op;
    bool library;
    Context context;
    std::array<NodeId, 3> operands;
    bool operator==(const Key&) const = default;
  };
  struct KeyHash {
    std::size_t operator()(const Key& key) const noexcept;
  };

  NodeId share(Key key, const mpq_class* literal_value = nullptr);
  NodeId append(const Key& key, bool is_condition);
  NodeId typed_literal(const mpq_class& value, Context context, bool is_condition);
  [[nodiscard]] std::optional<Constant> fold(const Key& key) const;

  Graph& graph_;
  const Limits& limits_;
  std::int64_t work_;
  ItemId item_ = kNoItem;
  Position position_;
  NodeId guard_ = kNoNode;
  std::vector<bool> conditions_;  // by node
  std::map<mpq_class, NodeId> literal_values_;
  std::unordered_map<Key, NodeId, KeyHash> shared_;
  std::vector<std::pair<NodeId, Key>> guarded_;  // the entries of shared_ that end with a branch, oldest first
};

}  // namespace fpcert::generator
