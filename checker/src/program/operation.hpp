// FPCore's built-in operations and constants, as nodes.
#pragma once

#include "program/fpcore.hpp"

namespace fpcert::checker {

// Each function gives the node of the value, or kNone if the name is not built in with so many operands.
class Operations {
 public:
  Operations(const Claim& claim, Graph& graph, Builder& builder) : claim_(claim), graph_(graph), builder_(builder) {}
  Index constant(std::string_view name, const Context& context);
  // `mode` is the one that rint follows. An exact context has none of its own.
  Index apply(std::string_view name, const std::vector<Index>& operands, const Context& context, Rounding mode);
  // An array stands in the graph as a node of its own, which is neither a number nor a condition.
  [[nodiscard]] bool is_array(Index id) const { return arrays_.contains(id); }

 private:
  Index of_version_2(std::string_view name, const std::vector<Index>& operands, const Context& context, Rounding mode);
  Index expanded(const Item& form, Index x);
  Index element(const std::vector<Index>& array, Index index);
  Index search(std::span<const Index> part, Int first, Index index);
  Index branch(Index test, auto then, auto otherwise);
  Index library(Op op, Index x, Index y, const Context& context, Origin origin = {});
  Index arithmetic(std::string_view name, const std::vector<Index>& operands, const Context& context);
  Index raised(Index x, Int exponent);
  Index logic(std::string_view name, const std::vector<Index>& operands);
  Index chain(std::string_view name, const std::vector<Index>& operands);
  Index compare(std::string_view name, Index a, Index b);
  Index both(Index conditions, Index another);

  const Claim& claim_;
  Graph& graph_;
  Builder& builder_;
  std::map<Index, std::vector<Index>> arrays_;
};

// Whether the FPCore standard has such a constant or operation, be it one that the checker knows or not.
bool is_standard_constant(std::string_view name);
bool is_standard_operation(std::string_view name);

}  // namespace fpcert::checker
