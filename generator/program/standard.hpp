// Where a certificate reads FPCore otherwise than the standard does. The format cannot change, so a new certificate is
// written only if the two readings agree on its program. docs/fpcore.md lists the places.
#pragma once

#include <cstdint>
#include <set>
#include <string_view>
#include <tuple>

#include "generator/program/forms.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::generator {

enum class Reading : std::uint8_t {
  Certificate,  // the format's, as for a certificate that exists
  Agreed,       // the same, but refused wherever the standard's may differ
};

// Each method is told of a rounding or a context that the standard has and a certificate lacks. Under Reading::Agreed
// it throws a Refusal, unless that surely changes nothing.
class Standard {
 public:
  Standard(const Syntax& syntax, const Graph& graph, Reading reading)
      : syntax_(syntax), graph_(graph), binding_(reading == Reading::Agreed) {}

  [[nodiscard]] bool binding() const { return binding_; }

  // An annotation in :pre rounds `value`, which the expression `item` computes.
  void rounds_in_precondition(ItemId item, NodeId value, Context context);
  // A callee rounds its argument, which the caller wrote at `operand`.
  void rounds_argument(ItemId operand, const Program& callee, const Argument& argument, NodeId value, Context context);
  // A call rounds its result, like any operation.
  void rounds_result(ItemId call, NodeId value, Context context);
  // Annotations are lexical, so none around the call reaches into the callee, whose context here is `inner`. What a
  // callee leaves unstated is ours to choose: it may be the default, or come from `overall`, the program's own context.
  void scopes_callee(ItemId call, const Program& callee, Context inner, Context overall) const;

 private:
  bool is_unchanged(NodeId value, Context context);

  const Syntax& syntax_;
  const Graph& graph_;
  bool binding_;
  std::set<std::tuple<NodeId, std::int32_t, std::int32_t>> unchanged_;  // each node with a precision and an emax
};

// For the index of a `for` that is used, at `item`, in the loop's result.
Refusal index_in_result(const Syntax& syntax, ItemId item);

}  // namespace fpcert::generator
