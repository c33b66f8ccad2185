// The machine's loops whose number of trips depends on the inputs. Each becomes a `while` of FPCore.
//
// One trip is tried, with a variable in each cell that the loop is known to write. If it writes others, it is tried
// again. Once it does not, the cells that were left alone hold the same in every trip, so that trip stands for all.
//
// FPCore's test changes nothing, and is the only way out. A loop that needs more is flagged: C's test moves into the
// trip, and a variable `done` says how the trip ended.
#include <fmt/core.h>

#include <utility>

#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {

void Machine::roll(const Node& node, Agenda& agenda) {
  Rolled loop;
  loop.node = &node;
  loop.flagged = (parts_of(node).body->jumps & (kBreaks | kReturns)) != 0;
  loop.done = memory.create("done", environment_.types.named("int"), Origin::Local);
  const auto code = [](Exit exit) { return Value::of(static_cast<int>(exit)); };
  memory.write(loop.done.cell, code(Exit::None));
  loop.existing = memory.size();

  std::map<Cell, Value> next;
  const TermId first_term = terms.size();
  for (bool settled = false; !settled;) {
    arithmetic_.forget_drops(first_term);
    const bool flagged = loop.flagged;
    const std::size_t known = loop.first.size();
    next = try_trip(loop);
    for (const Cell cell : loop.written) loop.first.emplace(cell, memory.read(cell));
    settled = loop.flagged == flagged && loop.first.size() == known;
  }
  const bool leaves = !loop.flagged || loop.exits.contains(Exit::Left), returns = loop.exits.contains(Exit::Returned);
  if (!leaves && !returns) throw Obstacle("this loop never ends");
  close_loop(loop, next);

  if (!returns) return;
  const Value returned =
      leaves ? arithmetic_.compare("==", memory.read(loop.done.cell), code(Exit::Returned)) : Value::of(1);
  const Path go_back = [this](Agenda& rest) { unwind(kReturns, rest); };
  const Path go_on = [this](Agenda&) { forget(frames_.back().result); };
  fork(returned, agenda, go_back, go_on);
}

// Gives what the cells hold after the trip, and leaves them as they were.
std::map<Cell, Value> Machine::try_trip(Rolled& loop) {
  count_unrolling();
  const std::size_t outer = terms.branch;
  loop.mark = memory.begin_trial();
  loop.exits.clear();
  loop.variables.clear();
  for (const auto& [cell, first] : loop.first) {
    if (first.is_number()) memory.write(cell, loop_variable(loop, cell, first));
  }
  loop.arms = terms.new_arms();
  terms.branch = loop.arms;
  trips_.push_back(&loop);
  if (loop.flagged) {
    loop.truth = arithmetic_.compare("==", memory.read(loop.done.cell), Value::of(0));
    terms.branch = loop.arms + 1;
    const Action go_on = [&] { run_body(*loop.node); };
    branch(truth_of_test(*loop.node), go_on, [this] { end_trip(Exit::Left); });
  } else {
    const std::size_t mark = memory.begin_trial();
    loop.truth = truth_of_test(*loop.node);
    loop.flagged = loop.truth.kind == Value::Kind::Integer;
    for (const auto& entry : memory.end_trial(mark)) loop.flagged |= !memory.is_temporary(entry.first, loop.existing);
    terms.branch = loop.arms + 1;
    if (!loop.flagged) run_body(*loop.node);
  }
  trips_.pop_back();
  terms.branch = outer;
  return memory.end_trial(loop.mark);
}

void Machine::run_body(const Node& loop) {
  const Task body{Task::Kind::Run, parts_of(loop).body}, repeat{Task::Kind::Repeat, &loop};
  if (body.node->jumps != kContinues) return carry_out({repeat, body});
  carry_out({body});
  carry_out({repeat});
}

// A cell that has no value before the loop has none at the start of any trip. After the loop it has one if every way
// out gives it one. So it is filled with 0 on the paths after which it cannot be read, to be merged with the others.
void Machine::end_trip(Exit exit) {
  Rolled& loop = *trips_.back();
  loop.exits.insert(exit);
  if (loop.flagged) memory.write(loop.done.cell, Value::of(static_cast<int>(exit)));
  const std::vector<Cell> cells = memory.written_since(loop.mark);
  spend(std::ssize(cells));
  for (const Cell cell : cells) {
    if (!memory.is_temporary(cell, loop.existing)) loop.written.insert(cell);
  }
  for (const auto& [cell, first] : loop.first) {
    const bool is_result = cell.object == frames_.back().result.cell.object;
    const bool unread = exit == Exit::None || (exit == Exit::Left && is_result);
    if (first.kind == Value::Kind::None && unread) memory.write(cell, arithmetic_.zero(*memory.leaf(cell).type));
  }
}

Value Machine::loop_variable(Rolled& loop, Cell cell, const Value& first) {
  const Type& type = *memory.leaf(cell).type;
  const TermId variable = terms.variable(arithmetic_.term_of(arithmetic_.whole(first)), type.format);
  loop.variables[cell] = variable;
  if (!type.is_integer()) return Value::real(variable);
  terms[variable].range = type.range;
  return Value::count(variable);
}

void Machine::close_loop(Rolled& loop, const std::map<Cell, Value>& next) {
  std::vector<TermId> variables;
  for (const auto& [cell, first] : loop.first) {
    const Value after = next.contains(cell) ? next.at(cell) : first;
    if (first.kind == Value::Kind::None) {
      if (!loop.flagged || !after.is_number()) continue;
      loop_variable(loop, cell, arithmetic_.zero(*memory.leaf(cell).type));
    } else if (!after.is_number()) {
      if (after == first) continue;
      throw Obstacle(fmt::format("the number of trips depends on the inputs, so `{}` must stay as it is: use an index",
                                 memory.leaf(cell).path));
    }
    variables.push_back(loop.variables.at(cell));
    terms[variables.back()].next = arithmetic_.term_of(after);
  }
  const TermId whole = terms.loop(arithmetic_.condition(loop.truth), loop.arms, variables);
  for (const auto& [cell, variable] : loop.variables) {
    const TermId last = terms.final_value(whole, variable);
    memory.write(cell, terms[variable].range ? Value::count(last) : Value::real(last));
  }
}

}  // namespace fpcert::frontend::c
