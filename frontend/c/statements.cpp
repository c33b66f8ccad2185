// The machine's statements. What is left to do is kept as an agenda, so that when one side of an `if` may jump, each
// side can go on by itself. What follows `if (x < 0) return 0;` is then inside the FPCore `if`, which guards it.
#include <utility>

#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {

LoopParts parts_of(const Node& loop) {
  const auto part = [&loop](std::size_t i) { return loop.inner.at(i).kind.empty() ? nullptr : &loop.inner[i]; };
  if (loop.kind == "ForStmt") return {part(2), part(3), part(4)};
  return loop.kind == "WhileStmt" ? LoopParts{part(0), nullptr, part(1)} : LoopParts{part(1), nullptr, part(0)};
}

void Machine::carry_out(Agenda agenda) {
  while (!agenda.empty()) {
    const Task task = agenda.back();
    const Node& node = *task.node;
    agenda.pop_back();
    at(node, [&] {
      switch (task.kind) {
        case Task::Kind::Run:
          // The paths through a statement that no jump leaves meet again at its end.
          return node.jumps == 0 && !agenda.empty() ? carry_out({task}) : start(node, agenda);
        case Task::Kind::Step:
          if (const Node* step = parts_of(node).step) value(*step);
          return test(node, agenda);
        case Task::Kind::Repeat:
          if (const Node* step = parts_of(node).step) value(*step);
          return end_trip(Exit::None);
        case Task::Kind::Test: return test(node, agenda);
        case Task::Kind::Leave: return leave(node);
        case Task::Kind::Switched: return;
      }
    });
  }
}

void Machine::start(const Node& statement, Agenda& agenda) {
  const std::string& kind = statement.kind;
  if (kind == "CompoundStmt" || kind == "AttributedStmt") {
    agenda.push_back({Task::Kind::Leave, &statement});
    for (std::size_t i = statement.inner.size(); i-- > 0;) agenda.push_back({Task::Kind::Run, &statement.inner[i]});
  } else if (kind == "DeclStmt") {
    for (const Node& declaration : statement.inner) at(declaration, [&] { declare(declaration); });
  } else if (kind == "IfStmt") {
    start_if(statement, agenda);
  } else if (kind == "SwitchStmt") {
    start_switch(statement, agenda);
  } else if (kind == "CaseStmt" || kind == "DefaultStmt") {
    agenda.push_back({Task::Kind::Run, &statement.inner.back()});
  } else if (kind == "ForStmt") {
    agenda.insert(
        agenda.end(),
        {{Task::Kind::Leave, &statement}, {Task::Kind::Test, &statement}, {Task::Kind::Run, &statement.inner.at(0)}});
  } else if (kind == "WhileStmt") {
    agenda.push_back({Task::Kind::Test, &statement});
  } else if (kind == "DoStmt") {
    agenda.insert(agenda.end(), {{Task::Kind::Step, &statement}, {Task::Kind::Run, parts_of(statement).body}});
  } else if (kind == "ReturnStmt" || kind == "BreakStmt" || kind == "ContinueStmt") {
    jump(statement, agenda);
  } else if (!kind.empty() && kind != "NullStmt") {
    value(statement);
  }
}

void Machine::start_if(const Node& statement, Agenda& agenda) {
  const Value truth = arithmetic_.truth(value(statement.inner.at(0)));
  const auto side = [&statement](std::size_t i) {
    return [&statement, i](Agenda& rest) {
      if (i < statement.inner.size()) rest.push_back({Task::Kind::Run, &statement.inner[i]});
    };
  };
  fork(truth, agenda, side(1), side(2));
}

// Each path changes the agenda in its own way, and then carries it out.
void Machine::fork(const Value& truth, Agenda& agenda, const Path& first, const Path& second) {
  if (truth.kind == Value::Kind::Integer) return truth.integer == 1 ? first(agenda) : second(agenda);
  const Agenda rest = std::exchange(agenda, {});
  spend(std::ssize(rest));
  const Node* outer = forked_;
  for (const Task& task : rest) {
    if (task.kind == Task::Kind::Step) forked_ = task.node;
  }
  const auto follow = [&](const Path& path) {
    return [&] {
      Agenda own = rest;
      path(own);
      carry_out(std::move(own));
    };
  };
  branch(truth, follow(first), follow(second));
  forked_ = outer;
}

Value Machine::truth_of_test(const Node& loop) {
  const Node* test = parts_of(loop).test;
  return test == nullptr ? Value::of(1) : arithmetic_.truth(value(*test));
}

void Machine::test(const Node& loop, Agenda& agenda) {
  const LoopParts parts = parts_of(loop);
  const std::size_t mark = memory.begin_trial(), first = terms.size();
  const Value truth = truth_of_test(loop);
  const std::map<Cell, Value> changes = memory.end_trial(mark);
  if (truth.kind != Value::Kind::Integer || (truth.integer == 1 && attempt_.rolled.contains(&loop))) {
    discard_terms(first);
    return roll(loop, agenda);
  }
  for (const auto& [cell, changed] : changes) memory.write(cell, changed);
  if (truth.integer == 0) return;
  count_unrolling();
  agenda.push_back({Task::Kind::Step, &loop});
  if (parts.body->jumps == kContinues) return carry_out({{Task::Kind::Run, parts.body}});
  agenda.push_back({Task::Kind::Run, parts.body});
}

void Machine::jump(const Node& statement, Agenda& agenda) {
  if (!statement.inner.empty()) {
    const Pointer result = frames_.back().result;
    store(result, *memory.object(result).type, value(statement.inner[0]));
  }
  unwind(statement.jumps, agenda);
}

void Machine::unwind(unsigned jumps, Agenda& agenda) {
  while (!agenda.empty()) {
    const Task task = agenda.back();
    if ((task.kind == Task::Kind::Step || task.kind == Task::Kind::Repeat) && jumps == kContinues) return;
    agenda.pop_back();
    if (task.kind == Task::Kind::Repeat) return end_trip(jumps == kBreaks ? Exit::Left : Exit::Returned);
    if ((task.kind == Task::Kind::Step || task.kind == Task::Kind::Switched) && jumps == kBreaks) return;
    if (task.kind == Task::Kind::Leave) leave(*task.node);
  }
}

// GNU's ({ ...; VALUE; })
Value Machine::statement_value(const Node& node) {
  if (node.jumps != 0) throw Obstacle("a jump out of a statement expression is not supported: use a statement");
  terms.newer = true;
  const Node& block = node.inner.at(0);
  const bool has_value = type_of(node).kind != Type::Kind::Void;
  for (std::size_t i = 0; i + (has_value ? 1 : 0) < block.inner.size(); ++i)
    carry_out({{Task::Kind::Run, &block.inner[i]}});
  Value result = has_value ? value(block.inner.back()) : Value();
  leave(block);
  return result;
}

void Machine::leave(const Node& scope) {
  for (const Node& statement : scope.inner) {
    if (statement.kind != "DeclStmt") continue;
    for (const Node& declaration : statement.inner) {
      if (const auto variable = frames_.back().variables.extract(declaration.id)) forget(variable.mapped());
    }
  }
}

}  // namespace fpcert::frontend::c
