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

namespace fpcert::generator {

class Translator {
 public:
  Translator(const Source& source, Builder& builder, Scope& scope, const Limits& limits)
      : source_(source), syntax_(source.syntax), builder_(builder), scope_(scope), limits_(limits) {}

  // A condition in which every context is the exact one.
  NodeId precondition(ItemId item);
  // A number.
  NodeId body(ItemId item, Context context);

  [[nodiscard]] bool branched() const { return branched_; }  // in the body
  [[nodiscard]] const std::set<std::size_t>& called() const { return called_; }

 private:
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
  [[nodiscard]] Context annotated(Items properties, Context context) const;
  void count_unrolling(const char* what);

  void begin(Context context);
  NodeId leaf(Context context);
  void apply(const Operation& operation, Context context);
  void call(std::size_t index, Context context);
  void branch(Context context);
  void assign(const Block& block, std::size_t part, Context context);
  void block(Context context);
  void repeat_while(const std::shared_ptr<Loop>& loop);
  void repeat_for(const std::shared_ptr<Loop>& loop);

  const Source& source_;
  const Syntax& syntax_;
  Builder& builder_;
  Scope& scope_;
  const Limits& limits_;
  std::vector<Task> agenda_;
  std::vector<NodeId> values_;
  ItemId item_ = kNoItem;  // of the task in hand
  bool all_exact_ = false;
  bool branched_ = false;
  std::int64_t unrolled_ = 0;
  std::set<std::size_t> called_;
};

}  // namespace fpcert::generator
