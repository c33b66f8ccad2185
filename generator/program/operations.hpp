// FPCore's operations, and the nodes that each stands for.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "generator/program/builder.hpp"

namespace fpcert::generator {

using Operands = std::span<const NodeId>;

struct Operation {
  std::string_view name;
  std::size_t fewest, most;  // operands
  NodeId (*make)(Builder& builder, Context context, Operands operands);
  bool takes_conditions = false;
};

// Null if there is none of that name.
const Operation* find_operation(std::string_view name);
// The same among those that version 2 adds. A program of that name takes precedence over these.
const Operation* find_newer_operation(std::string_view name);

// A constant that version 2 adds; kNoNode if there is none of that name.
NodeId newer_constant(Builder& builder, Context context, std::string_view name);

// The value of an `if` whose branches have both been translated: a minimum or maximum if it is a clamp.
NodeId join_branches(Builder& builder, NodeId condition, NodeId then, NodeId otherwise);

}  // namespace fpcert::generator
