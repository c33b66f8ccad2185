// A fixed input is a variable of the state whose next value is itself, and whose range is its initial condition.
#include "frontend/c/state.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/linker.hpp"

namespace fpcert::frontend::c {

std::optional<Pointer> Machine::first_values(Cell cell) {
  const auto found =
      std::ranges::find(persistent_, cell.object, [](const auto& one) { return one.second.cell.object; });
  if (found == persistent_.end()) return std::nullopt;
  const Types* types = memory.object({cell}).types;
  const auto is_its_file = [types](const Module* module) { return &module->types == types; };
  std::optional<Symbol> symbol = Symbol{*std::ranges::find_if(linked_, is_its_file), found->first};
  if (found->first->detail == "extern" && !found->first->initialised) {
    symbol = linker_ != nullptr ? linker_->definition(found->first->name, *linked_[0]) : std::nullopt;
  }
  if (!symbol || symbol->node->kind != "VarDecl") return std::nullopt;
  const Node& definition = *symbol->node;
  Pointer copy;
  within(*symbol, [&] {
    at(definition, [&] {
      copy = memory.create("", type_of(definition), Origin::Local);
      initialise(copy, type_of(definition), definition.initialised ? &definition.inner.at(0) : nullptr);
    });
  });
  return copy;
}

namespace {

using translation::Format;
using translation::Ranges;
using Inputs = std::set<TermId>;

class Carrier {
 public:
  Carrier(Machine& machine, const Precondition& precondition, translation::Remarks& remarks)
      : machine_(machine), terms_(machine.terms), precondition_(precondition), remarks_(remarks) {
    for (const Cell cell : machine.memory.outputs()) add_if_read(cell);
    for (const TermId term : precondition.fixed) {
      for (const TermId input : terms_.inputs_of(term)) add_fixed(input);
    }
  }

  Ranges ranges(TermId result, const RangesOf& ranges_of) {
    Ranges ranges = closure(result, ranges_of);
    if (!mentions(ranges.inputs, changing_)) return ranges_of(result);
    release_tied(ranges);
    for (const TermId input : ranges.inputs) {
      if (changing_.contains(input)) ranges.next[input] = next_of(input);
      if (fixed_.contains(input)) ranges.next[input] = input;
    }
    for (const TermId conjunct : std::exchange(ranges.conjuncts, {})) {
      const Inputs inputs = inputs_of(conjunct);
      (mentions(inputs, changing_) ? ranges.always
       : mentions(inputs, fixed_)  ? ranges.initial
                                   : ranges.conjuncts)
          .push_back(conjunct);
    }
    add_initial(ranges);
    remarks_.assume("nothing else changes the state between calls");
    return ranges;
  }

 private:
  static bool mentions(const Inputs& inputs, const Inputs& some) {
    return std::ranges::any_of(inputs, [&some](TermId input) { return some.contains(input); });
  }
  [[nodiscard]] Inputs inputs_of(TermId term) const {
    const std::vector<TermId> inputs = terms_.inputs_of(term);
    return {inputs.begin(), inputs.end()};
  }
  [[nodiscard]] Cell home(TermId input) const { return machine_.memory.home_of(input); }
  [[nodiscard]] Refusal refusal(TermId input, const std::string& words) const {
    return {terms_[input].position, fmt::format("`{}` {}", machine_.memory.leaf(home(input)).path, words)};
  }

  void add_if_read(Cell cell) {
    const Object& object = machine_.memory.object({cell});
    const auto first = object.initial.find(cell.index);
    if (first == object.initial.end() || first->second.kind == Value::Kind::None) return;
    if (!first->second.is_number()) {
      throw Refusal(object.position, fmt::format("the pointer `{}` changes from call to call: keep an index instead",
                                                 machine_.memory.leaf(cell).path));
    }
    changing_.insert(first->second.term);
  }
  void add_fixed(TermId input) {
    if (changing_.contains(input)) throw refusal(input, "cannot be --fixed, for the function changes it");
    fixed_.insert(input);
  }

  TermId next_of(TermId input) {
    const Value value = machine_.memory.read(home(input));
    if (!value.is_number()) throw refusal(input, "may have no value at the end: give it one on every path");
    terms_.position = terms_[input].position;
    return value.kind == Value::Kind::Integer ? terms_.literal(value.integer, Format::Exact) : value.term;
  }

  // The result, the next values of its state, those of their state, and so on.
  Ranges closure(TermId result, const RangesOf& ranges_of) {
    std::set<TermId> roots{result};
    // The translation has relied on what is required of an integer, so that is proved even if no term is left of it.
    for (const TermId conjunct : precondition_.conjuncts) {
      for (const TermId input : terms_.inputs_of(conjunct)) {
        if (changing_.contains(input) && terms_[input].range) roots.insert(input);
      }
    }
    for (Inputs known;;) {
      const TermId whole = terms_.operation("array", Format::Exact, {roots.begin(), roots.end()});
      Ranges ranges = ranges_of(whole);
      ranges.whole = whole;
      if (ranges.inputs == known) return ranges;
      known = ranges.inputs;
      for (const TermId input : known) {
        if (changing_.contains(input)) roots.insert(next_of(input));
      }
      for (const TermId conjunct : precondition_.initial) {
        if (mentions(inputs_of(conjunct), known)) roots.merge(inputs_of(conjunct));
      }
    }
  }

  // No claim can tie a fixed input to one that is new at each call. To let it change too only claims more.
  void release_tied(const Ranges& ranges) {
    for (std::size_t before = 0; before != fixed_.size();) {
      before = fixed_.size();
      for (const TermId conjunct : ranges.conjuncts) {
        const Inputs inputs = inputs_of(conjunct);
        if (mentions(inputs, changing_) || std::ranges::includes(fixed_, inputs)) continue;
        for (const TermId input : inputs) {
          if (fixed_.erase(input) > 0)
            remarks_.notes.emplace_back(
                refusal(input, "is taken to change, since its range is tied to an input that does").what());
        }
      }
    }
  }

  // Memory behind a pointer begins at 0.
  mpq_class first_value(TermId input) {
    const Cell cell = home(input);
    if (machine_.memory.object({cell}).pointed_from) return 0;
    if (!firsts_.contains(cell.object)) firsts_[cell.object] = machine_.first_values(cell);
    const std::optional<Pointer>& copy = firsts_[cell.object];
    const Value value = copy ? machine_.memory.read({copy->cell.object, cell.index}) : Value();
    if (value.kind == Value::Kind::Integer) return value.integer;
    const std::optional<mpq_class> number = value.is_number() ? terms_.constant(value.term) : std::nullopt;
    if (!number)
      throw refusal(input,
                    "has a first value that is not known here: give --initial, or name the file that defines it");
    return *number;
  }

  void add_initial(Ranges& ranges) {
    Inputs given;
    for (const TermId conjunct : precondition_.initial) {
      Inputs inputs = inputs_of(conjunct);
      if (!mentions(inputs, ranges.inputs)) continue;
      for (const TermId input : inputs) {
        if (!ranges.next.contains(input))
          throw refusal(input, "is not state, so its range belongs in --pre and not in --initial");
      }
      ranges.initial.push_back(conjunct);
      given.merge(inputs);
    }
    for (const auto& [input, next] : ranges.next) {
      if (given.contains(input) || fixed_.contains(input)) continue;
      const mpq_class first = first_value(input);
      terms_.position = terms_[input].position;
      ranges.initial.push_back(terms_.operation("==", Format::Exact, {input, terms_.literal(first, Format::Exact)}));
    }
    for (const TermId input : unbounded_inputs(terms_, ranges)) {
      if (changing_.contains(input)) throw refusal(input, "needs a lower and an upper bound in --initial");
    }
  }

  Machine& machine_;
  translation::Terms& terms_;
  const Precondition& precondition_;
  translation::Remarks& remarks_;
  Inputs changing_, fixed_;
  std::map<std::size_t, std::optional<Pointer>> firsts_;  // by object
};

}  // namespace

Ranges ranges_in_run(Machine& machine, const Precondition& precondition, TermId result, const RangesOf& ranges_of,
                     translation::Remarks& remarks) {
  return Carrier(machine, precondition, remarks).ranges(result, ranges_of);
}

}  // namespace fpcert::frontend::c
