// The machine's statements. What is left to do is kept as an agenda, so that when one side of an `if` may jump, each
// side can go on by itself. What follows `if (x < 0) return 0;` is then inside the FPCore `if`, which guards it.
#include <utility>

#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {
namespace {

struct Loop {
  const Node *test, *step, *body;
};

Loop parts_of(const Node& loop) {
  const auto part = [&loop](std::size_t i) { return loop.inner.at(i).kind.empty() ? nullptr : &loop.inner[i]; };
  if (loop.kind == "ForStmt") return {part(2), part(3), part(4)};
  return loop.kind == "WhileStmt" ? Loop{part(0), nullptr, part(1)} : Loop{part(1), nullptr, part(0)};
}

}  // namespace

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
        case Task::Kind::Test: return test(node, agenda);
        case Task::Kind::Leave: return leave(node);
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
  const auto add_side = [&statement](Agenda& rest, std::size_t i) {
    if (i < statement.inner.size()) rest.push_back({Task::Kind::Run, &statement.inner[i]});
  };
  if (truth.kind == Value::Kind::Integer) return add_side(agenda, truth.integer == 1 ? 1 : 2);
  const Agenda rest = std::exchange(agenda, {});
  spend(std::ssize(rest));
  const auto side = [&](std::size_t i) {
    return [&, i] {
      Agenda own = rest;
      add_side(own, i);
      carry_out(std::move(own));
    };
  };
  branch(truth, side(1), side(2));
}

void Machine::test(const Node& loop, Agenda& agenda) {
  const Loop parts = parts_of(loop);
  const Value truth = parts.test == nullptr ? Value::of(1) : arithmetic_.truth(value(*parts.test));
  if (truth.kind != Value::Kind::Integer) {
    throw Obstacle(
        "the number of iterations is not fixed: count them with an integer up to a constant, or fix the "
        "count in the precondition, as in `n == 8`");
  }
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
  while (!agenda.empty()) {
    const Task task = agenda.back();
    if (task.kind == Task::Kind::Step && statement.jumps == kContinues) return;
    agenda.pop_back();
    if (task.kind == Task::Kind::Step && statement.jumps == kBreaks) return;
    if (task.kind == Task::Kind::Leave) leave(*task.node);
  }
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
