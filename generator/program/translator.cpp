// Names, annotations, calls and branches, as section 2 of the specification translates them.
#include "generator/program/translator.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/syntax/context.hpp"
#include "frontend/syntax/printer.hpp"
#include "frontend/syntax/reader.hpp"

namespace fpcert::generator {
namespace {

Refusal wrong_count(const Syntax& syntax, ItemId item, std::size_t fewest, std::size_t most) {
  const std::size_t given = syntax.list(item).size() - 1;
  const std::size_t wanted = given < fewest ? fewest : most;
  const char* qualifier = fewest == most ? "" : given < fewest ? "at least " : "at most ";
  return {syntax[item].position, fmt::format("`{}` takes {}{} operand{}, not {}", syntax.head(item), qualifier, wanted,
                                             wanted == 1 ? "" : "s", given)};
}

}  // namespace

NodeId Translator::precondition(ItemId item) {
  all_exact_ = true;
  return run(item, kExact, true);
}

NodeId Translator::specification(ItemId item) {
  all_exact_ = true;
  return run(item, kExact, false);
}

NodeId Translator::body(ItemId item, Context context) {
  all_exact_ = branched_ = false;
  return run(item, context, false);
}

NodeId Translator::run(ItemId item, Context context, bool is_condition) {
  overall_ = context;
  translate(item, context);
  while (!agenda_.empty()) {
    const Task task = std::move(agenda_.back());
    agenda_.pop_back();
    const std::ptrdiff_t waiting = std::ssize(agenda_);
    item_ = task.item;
    builder_.move_to(item_, syntax_[item_].position);
    if (task.action) {
      task.action();
    } else {
      begin(task.context);
    }
    builder_.charge(8 * (std::ssize(agenda_) - waiting));
    std::reverse(agenda_.begin() + waiting, agenda_.end());
  }
  expect(values_.back(), is_condition, item);
  return pop();
}

NodeId Translator::pop() {
  const NodeId value = values_.back();
  values_.pop_back();
  return value;
}

void Translator::refuse_array(NodeId value, ItemId item) const {
  if (!is_array(value)) return;
  throw Refusal(syntax_[item].position,
                fmt::format("`{}` is an array, which can only be bound to a name or indexed: take an element with "
                            "(ref ARRAY INDEX)",
                            excerpt(syntax_, item)));
}

void Translator::expect(NodeId value, bool is_condition, ItemId item) const {
  refuse_array(value, item);
  if (builder_.is_condition(value) == is_condition) return;
  throw Refusal(syntax_[item].position,
                fmt::format("`{}` is {}", excerpt(syntax_, item),
                            is_condition ? "a number, where a condition is needed: compare it with something"
                                         : "a condition, where a number is needed: choose one with `if`"));
}

Context Translator::annotated(Items properties, Context context) const {
  builder_.charge(std::ssize(properties));
  const Context inner = annotate(syntax_, properties, context);
  if (inner.integer()) builder_.use_version_2();
  return inner;
}

// Passes on the value that the expression in hand has just computed.
NodeId Translator::computed(NodeId value, Context stated) {
  if (all_exact_) standard_.rounds_in_precondition(item_, value, stated);
  return value;
}

void Translator::count_unrolling(const char* what) {
  if (++unrolled_ > limits_.unrolling) throw past_limit(builder_.position(), what, "unrolling", limits_.unrolling);
}

void Translator::begin(Context context) {
  const std::string_view head = syntax_.head(item_);
  const Items parts = syntax_.list(item_);
  const Operation* operation = head.empty() ? nullptr : find_operation(head);
  const auto [first_callee, last_callee] = source_.identifiers.equal_range(head);
  if (operation == nullptr && first_callee == last_callee) {
    operation = find_newer_operation(head);
    if (operation != nullptr) builder_.use_version_2();
  }
  const std::ptrdiff_t meanings = std::distance(first_callee, last_callee) + (operation != nullptr ? 1 : 0);
  if (head.empty() || head == "digits") {
    values_.push_back(leaf(context));
  } else if (head == "!") {
    annotation(context);
  } else if (head == "if") {
    if (parts.size() != 4) throw wrong_count(syntax_, item_, 3, 3);
    translate(parts[1], context);
    then([this, context] { branch(context); });
  } else if (head == "let" || head == "let*" || head == "while" || head == "while*" || head == "for" ||
             head == "for*") {
    block(context);
  } else if (meanings == 0) {
    throw unknown_operation(syntax_, item_);
  } else if (meanings > 1) {
    const Position other = syntax_[source_.programs[first_callee->second].item].position;
    throw Refusal(builder_.position(),
                  fmt::format("`{}` has two meanings: rename the program at {}:{}", head, other.line, other.column));
  } else if (operation != nullptr) {
    apply(*operation, context);
  } else {
    call(first_callee->second, context);
  }
}

void Translator::annotation(Context context) {
  const Items parts = syntax_.list(item_);
  if (parts.size() < 2) throw Refusal(builder_.position(), "this `!` is malformed: write (! PROPERTY... EXPRESSION)");
  const Items properties = parts.subspan(1, parts.size() - 2);
  translate(parts.back(), annotated(properties, context));
  for (std::size_t i = 0; i < properties.size(); i += 2) {
    const ItemId words = properties[i + 1];
    if (syntax_.symbol(properties[i]) != ":fpcert-fault" || syntax_[words].kind != ItemKind::String) continue;
    then([this, words] {
      if (builder_.graph()[values_.back()].op != Op::Invalid) return;
      builder_.name_fault(values_.back(), string_value(syntax_.spelling(words)));
    });
  }
}

NodeId Translator::leaf(Context context) {
  if (syntax_[item_].kind == ItemKind::Number) {
    builder_.charge(std::ssize(syntax_.spelling(item_)));
    return computed(builder_.literal(*read_number(syntax_.spelling(item_), limits_), effective(context)), context);
  }
  if (syntax_.head(item_) == "digits") {
    return computed(builder_.literal(digits_of(syntax_, item_, limits_), effective(context)), context);
  }
  const std::string_view name = syntax_.symbol(item_);
  if (const NodeId* value = scope_.find(name)) {
    if (*value == kSpentIndex) throw index_in_result(syntax_, item_);
    return *value;
  }
  if (name == "TRUE" || name == "FALSE") return builder_.truth(name == "TRUE");
  if (name == "PI") return computed(builder_.make(Op::Pi, effective(context)), context);
  if (name == "E") return computed(builder_.make(Op::Exp, effective(context), builder_.literal(1, kExact)), context);
  if (name == "NAN") return builder_.invalid();
  const NodeId constant = newer_constant(builder_, effective(context), name);
  if (constant == kNoNode) throw unknown_name(syntax_, item_);
  return computed(constant, context);
}

void Translator::apply(const Operation& operation, Context context) {
  const Items items = syntax_.list(item_).subspan(1);
  if (items.size() < operation.fewest || items.size() > operation.most) {
    throw wrong_count(syntax_, item_, operation.fewest, operation.most);
  }
  if (operation.name == "cast") cast_operand_ = items[0];
  for (const ItemId item : items) translate(item, context);
  then([this, &operation, items, context] {
    const Operands operands = std::span(values_).last(items.size());
    const bool indexes = operation.name == "ref";
    if (indexes && !is_array(operands[0])) {
      throw Refusal(
          syntax_[items[0]].position,
          fmt::format("`{}` is not an array: write (ref (array ELEMENT...) INDEX)", excerpt(syntax_, items[0])));
    }
    for (std::size_t i = indexes ? 1 : 0; i < items.size(); ++i) {
      expect(operands[i], operation.takes_conditions, items[i]);
    }
    const NodeId value = computed(operation.make(builder_, effective(context), operands), context);
    values_.resize(values_.size() - items.size());
    values_.push_back(value);
  });
}

void Translator::call(std::size_t index, Context context) {
  const Program& callee = source_.programs[index];
  const Items items = syntax_.list(item_).subspan(1);
  std::vector<Argument> arguments = arguments_of(syntax_, callee);
  if (items.size() != arguments.size()) throw wrong_count(syntax_, item_, arguments.size(), arguments.size());
  count_unrolling("there are too many calls, or they loop without end");
  called_.insert(index);
  const Context inner = annotated(callee.properties, context);
  standard_.scopes_callee(item_, callee, inner, overall_);
  const bool is_cast = item_ == cast_operand_;  // then both readings round the result, and doing so twice adds nothing
  for (const ItemId item : items) translate(item, context);
  then([this, &callee, items, arguments = std::move(arguments), inner, context, is_cast] {
    const Scope::Mark outer = scope_.mark();
    scope_.hide_all();
    for (std::size_t i = 0; i < items.size(); ++i) {
      NodeId value = values_[values_.size() - items.size() + i];
      refuse_array(value, items[i]);
      if (arguments[i].annotated) {
        expect(value, false, items[i]);
        const Context format = annotated(arguments[i].properties, inner);
        value = computed(builder_.make(Op::Cast, effective(format), value), format);
      } else {
        standard_.rounds_argument(items[i], callee, arguments[i], value, inner);
      }
      scope_.bind(arguments[i].name, value);
    }
    values_.resize(values_.size() - items.size());
    translate(callee.body, inner);
    then([this, outer, context, is_cast] {
      scope_.restore(outer);
      refuse_array(values_.back(), item_);
      if (!is_cast) standard_.rounds_result(item_, values_.back(), context);
    });
  });
}

void Translator::branch(Context context) {
  const Items parts = syntax_.list(item_);
  const NodeId condition = pop();
  expect(condition, true, parts[1]);
  if (const std::optional<std::int64_t> decided = builder_.whole(condition)) {
    translate(parts[*decided != 0 ? 2 : 3], context);
    return;
  }
  branched_ = true;
  builder_.begin_branch(condition);
  translate(parts[2], context);
  then([this, condition] {
    builder_.end_branch();
    builder_.begin_branch(builder_.negation(condition));
  });
  translate(parts[3], context);
  then([this, condition, parts] {
    builder_.end_branch();
    const NodeId otherwise = pop();
    refuse_array(values_.back(), parts[2]);
    expect(otherwise, builder_.is_condition(values_.back()), parts[3]);
    values_.back() = join_branches(builder_, condition, values_.back(), otherwise);
  });
}

}  // namespace fpcert::generator
