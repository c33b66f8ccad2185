// Turns expressions into nodes, unrolling loops and calls. Work waits on an agenda, never on the call stack.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <set>
#include <vector>

#include "generator/program/builder.hpp"
#include "generator/program/forms.hpp"
#include "generator/program/operations.hpp"
#include "generator/program/scope.hpp"
#include "generator/program/standard.hpp"

namespace fpcert::generator {

class Translator {
 public:
  Translator(const Source& source, Builder& builder, Scope& scope, const Limits& limits, Reading reading)
      : source_(source),
        syntax_(source.syntax),
        builder_(builder),
        scope_(scope),
        limits_(limits),
        standard_(source.syntax, builder.graph(), reading) {}

  // A condition in which every context is the exact one.
  NodeId precondition(ItemId item);
  // A number, read as :pre is.
  NodeId specification(ItemId item);
  // A number.
  NodeId body(ItemId item, Context context);

  [[nodiscard]] bool branched() const { return branched_; }  // in the body
  [[nodiscard]] const std::set<std::size_t>& called() const { return called_; }

 private:
  // Places in a variable's [NAME FIRST NEXT].
  static constexpr std::size_t kFirst = 1, kNext = 2;
  // What the name of an index is bound to in its loop's result, where it may not be used.
  static constexpr NodeId kSpentIndex = -2;

  // An expression to translate, which leaves its node on values_; or an action to take on behalf of one.
  struct Task {
    ItemId item;
    Context context;
    std::function<void()> action;
  };
  struct Loop;

  NodeId run(ItemId item, Context context, bool is_condition);
  // What a task asks for is done in the order of asking, before anything that was waiting.
  void translate(ItemId item, Context context) { agenda_.push_back({item, context, nullptr}); }
  void then(std::function<void()> action) { agenda_.push_back({item_, {}, std::move(action)}); }
  NodeId pop();
  void expect(NodeId value, bool is_condition, ItemId item) const;
  [[nodiscard]] bool is_array(NodeId value) const { return builder_.graph()[value].op == Op::Array; }
  void refuse_array(NodeId value, ItemId item) const;
  [[nodiscard]] Context annotated(Items properties, Context context) const;
  // The context of the nodes for an expression that is written in `stated`.
  [[nodiscard]] Context effective(Context stated) const { return all_exact_ ? kExact : stated; }
  NodeId computed(NodeId value, Context stated);
  void count_unrolling(const char* what);

  void begin(Context context);
  NodeId leaf(Context context);
  void apply(const Operation& operation, Context context);
  void call(std::size_t index, Context context);
  void annotation(Context context);
  void branch(Context context);
  void assign(const Block& block, std::size_t part, Context context);
  void block(Context context);
  void hide_indices(const Loop& loop);
  void repeat_while(const std::shared_ptr<Loop>& loop);
  void begin_trip(const std::shared_ptr<Loop>& loop, NodeId test);
  void stand_still_unless(const Loop& loop, NodeId test, const std::vector<NodeId>& before);
  [[nodiscard]] std::vector<NodeId> variables_of(const Loop& loop);
  void repeat_for(const std::shared_ptr<Loop>& loop);

  const Source& source_;
  const Syntax& syntax_;
  Builder& builder_;
  Scope& scope_;
  const Limits& limits_;
  Standard standard_;
  std::vector<Task> agenda_;
  std::vector<NodeId> values_;
  ItemId item_ = kNoItem;          // of the task in hand
  ItemId cast_operand_ = kNoItem;  // of the latest `cast` to begin
  Context overall_;                // in which :pre or the body began
  bool all_exact_ = false;
  bool branched_ = false;
  std::int64_t unrolled_ = 0;
  std::set<std::size_t> called_;
};

}  // namespace fpcert::generator
