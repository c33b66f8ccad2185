// What must hold though no output is computed from it: an assertion, the index of a write, a value that is taken to be
// finite. Each has a hidden cell that says whether it has failed, which branches and loops treat like any other.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/machine.hpp"

namespace fpcert::frontend::c {

Machine::Demand& Machine::demand(const Value& truth, const std::string& fault) {
  terms.newer = true;
  Demand*& known = demand_at_[{&environment_.unit, offset_, fault}];
  if (known == nullptr) {
    // Like a constant's, the cell has had its first value from the start, wherever it is made.
    const Pointer failed = memory.create("", environment_.types.named("_Bool"), Origin::Constant);
    memory.object(failed).initial[0] = Value::of(0);
    known = &demands_.emplace_back(Demand{failed, terms.position, fault});
  }
  const Action go_on = [] {};
  branch(truth, go_on, [this, known] { memory.write(known->failed.cell, Value::of(1)); });
  return *known;
}

// A program proves that all its values are finite, so it is enough that this one is among them.
void Machine::demand_finite(TermId value) {
  terms.newer = true;
  finite_lines_.insert(terms.position.line);
  if (terms[value].is_input()) return;
  const Value itself = Value::real(value);
  demand(arithmetic_.compare("<=", itself, itself), "may test a value that is not finite").finite.insert(value);
}

TermId Machine::under_demands(TermId result, const std::set<TermId>& ranged, translation::Remarks& remarks) {
  const std::vector<TermId> computed = terms.below(result);
  for (const Demand& one : demands_) {
    if (!one.finite.empty() && std::ranges::includes(computed, one.finite)) continue;
    terms.position = one.position;
    const Value failed = arithmetic_.truth(memory.read(one.failed.cell));
    if (failed == Value::of(0)) continue;
    if (failed.kind == Value::Kind::Integer)
      throw Refusal(one.position, fmt::format("this {}, and does in every call", one.fault));
    const TermId test = arithmetic_.condition(failed);
    if (terms.obstacle_to(test, true) || !std::ranges::includes(ranged, terms.inputs_of(test))) {
      remarks.notes.push_back(
          fmt::format("line {} {}; the claim assumes that it does not, for that rests on values that have no range",
                      one.position.line, one.fault));
      std::string inputs;
      for (const TermId input : terms.inputs_of(test)) {
        if (!ranged.contains(input)) inputs += fmt::format(" `{}`,", memory.leaf(memory.home_of(input)).path);
      }
      remarks.assume(fmt::format("the code that {} never does: that rests on{} which {}", one.fault,
                                 inputs.empty() ? " a value" : inputs,
                                 inputs.empty() ? "is not translated" : "the domain does not bound"));
      continue;
    }
    result = terms.choice(test, terms.new_arms(), terms.fault(one.fault), result);
  }
  return result;
}

}  // namespace fpcert::frontend::c
