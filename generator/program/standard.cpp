// Shows that a rounding changes nothing, or says how to write the program so that both readings agree.
#include "generator/program/standard.hpp"

#include <fmt/core.h>

#include <vector>

#include "frontend/syntax/printer.hpp"

namespace fpcert::generator {
namespace {

// Whether every value of `narrow` is one of `wide`.
bool is_subformat(Context narrow, Context wide) {
  if (wide.exact() || narrow.exact()) return wide.exact();
  return narrow.precision <= wide.precision && narrow.emax <= wide.emax && narrow.quantum() >= wide.quantum();
}

bool is_value_of(const mpq_class& value, Context format) {
  const mpq_class overflow = mpq_class(1) << (static_cast<mp_bitcnt_t>(format.emax) + 1);
  return round_to(format, value) == value && abs(value) < overflow;
}

// Whether the operation's exact result is one of its first two operands, but for the sign.
bool passes_an_operand(Op op) {
  return op == Op::Cast || op == Op::Neg || op == Op::Abs || op == Op::Min || op == Op::Max || op == Op::Select;
}

bool rounds_alike(Context a, Context b) { return a == b || (a.exact() && b.exact()); }

bool mentions(const Syntax& syntax, ItemId root, std::string_view name) {
  for (ItemId id = root; id < syntax[root].after; ++id) {
    if (syntax.symbol(id) == name) return true;
  }
  return false;
}

}  // namespace

// Whether, in the floating-point run, the node surely has a value of the context's format.
bool Standard::is_unchanged(NodeId value, Context context) {
  if (context.exact()) return true;
  decltype(unchanged_) seen;
  for (std::vector<NodeId> pending{value}; !pending.empty();) {
    const NodeId id = pending.back();
    pending.pop_back();
    const Node& node = graph_[id];
    if (is_truth_value(node.op) || node.op == Op::Invalid || is_subformat(node.context, context)) continue;
    const std::tuple key{id, context.precision, context.emax};
    if (unchanged_.contains(key) || !seen.insert(key).second) continue;

    if (const Constant* constant = graph_.constant(id)) {
      if (!is_value_of(constant->rounded, context)) return false;
    } else if (node.op == Op::Input) {
      const Input& input = graph_.inputs[static_cast<std::size_t>(id)];
      if (!input.is_float || !is_subformat(input.format, context)) return false;
    } else if (node.op == Op::Element) {
      const std::vector<NodeId>& elements = graph_.arrays.at(node.operands[1]);
      pending.insert(pending.end(), elements.begin(), elements.end());
    } else if (passes_an_operand(node.op) && !node.library && is_subformat(context, node.context)) {
      pending.push_back(node.operands[0]);
      if (node.operands[1] != kNoNode) pending.push_back(node.operands[1]);
    } else {
      return false;
    }
  }
  unchanged_.merge(seen);
  return true;
}

void Standard::rounds_in_precondition(ItemId item, NodeId value, Context context) {
  if (!binding_ || graph_[value].op == Op::Array || syntax_.head(item) == "ref") return;
  const bool follows_mode = syntax_.head(item) == "nearbyint" || syntax_.head(item) == "rint";
  if (follows_mode && graph_.needs_version_2 && context.rounding != Rounding::NearestEven) {
    throw Refusal(syntax_[item].position,
                  fmt::format("in :pre a certificate ignores the :round that applies to `{}`: write floor, ceil, trunc "
                              "or round instead",
                              excerpt(syntax_, item)));
  }
  if (is_unchanged(value, context)) return;
  throw Refusal(syntax_[item].position,
                fmt::format("FPCore rounds `{}` here, but a certificate reads all of :pre over the reals: remove the "
                            ":precision that applies to it, and write a rounded bound as its exact value, such as "
                            "0x1.99999ap-4",
                            excerpt(syntax_, item)));
}

void Standard::rounds_argument(ItemId operand, const Program& callee, const Argument& argument, NodeId value,
                               Context context) {
  if (!binding_ || is_unchanged(value, context) || !mentions(syntax_, callee.body, argument.name)) return;
  throw Refusal(syntax_[operand].position,
                fmt::format("FPCore rounds `{0}` to the precision of `{1}`, but a certificate passes it unrounded: in "
                            "`{1}`, declare the argument as (! :precision FORMAT {2}), which both round to FORMAT",
                            excerpt(syntax_, operand), callee.identifier, argument.name));
}

void Standard::rounds_result(ItemId call, NodeId value, Context context) {
  if (!binding_ || is_unchanged(value, context)) return;
  throw Refusal(syntax_[call].position,
                fmt::format("FPCore rounds the result of `{0}` to its caller's precision, but a certificate does not: "
                            "write (cast {1}) to round it, or put the call in a `!` with the precision of `{0}`",
                            syntax_.head(call), excerpt(syntax_, call)));
}

void Standard::scopes_callee(ItemId call, const Program& callee, Context inner, Context overall) const {
  if (!binding_) return;
  for (const Context start : {overall, kBinary64}) {
    if (rounds_alike(inner, annotate(syntax_, callee.properties, start))) return;
  }
  throw Refusal(syntax_[call].position,
                fmt::format("in FPCore the :precision or :round around this call does not reach into `{0}`, but in a "
                            "certificate it does: give `{0}` its own :precision and :round",
                            callee.identifier));
}

Refusal index_in_result(const Syntax& syntax, ItemId item) {
  return {syntax[item].position,
          fmt::format("in FPCore `{}` is the loop's index here, but in a certificate the result of a `for` cannot see "
                      "its index: write the count in its place, or rename the index if you mean another value",
                      syntax.symbol(item))};
}

}  // namespace fpcert::generator
