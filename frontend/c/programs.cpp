// Runs a function in a machine of its own, and writes out its outputs.
#include "frontend/c/programs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/contraction.hpp"
#include "frontend/c/specification.hpp"
#include "frontend/c/state.hpp"
#include "frontend/syntax/reader.hpp"

namespace fpcert::frontend::c {
namespace {

using Properties = std::vector<std::pair<std::string, std::string>>;

struct Output {
  std::string name;  // "result" for what is returned
  translation::Format format;
  TermId term;
  Cell cell;
  std::string pointed_name;  // if it is not returned: its name before any _ that tells it from what is
};

// One function, translated on its own, so that no other can change its programs.
class Function {
 public:
  Function(const Environment& environment, const Node& node, const Contract& contract, std::vector<PreOption>& options,
           const Attempt& attempt)
      : environment_(environment),
        node_(node),
        contract_(contract),
        position_(environment.unit.position(node.place)),
        machine_(environment, node, attempt),
        precondition_(precondition_of(environment, node, contract, options, machine_, attempt.linker != nullptr)) {
    find_outputs(machine_.run());
    machine_.memory.name_terms();
    for (const Requirement& requirement : contract.requirements) {
      if (std::ranges::any_of(outputs_, [&](const Output& output) { return concerns(requirement, output); })) continue;
      throw requirement.refusal("the function has no such floating-point output");
    }
  }

  Programs programs(const Request& request) {
    Programs all{{}, std::nullopt, machine_.linked()};
    all.took_steady = machine_.took_steady();
    all.library_calls = machine_.library_calls();
    std::vector<Draft> drafts;
    std::set<TermId> unbounded;
    for (const Output& output : outputs_) {
      Draft& draft = drafts.emplace_back();
      draft.remarks.notes = precondition_.notes;
      draft.result = with_demands(in_own_format(output), draft.remarks);
      draft.ranges = domain_of(draft.result, request, draft.remarks);
      const std::vector<TermId> own = unbounded_inputs(machine_.terms, draft.ranges);
      draft.lacks_range = !own.empty();
      unbounded.insert(own.begin(), own.end());
    }
    if (!unbounded.empty()) all.missing = missing_ranges(machine_, unbounded, node_.name, request.in_project_file);
    for (std::size_t i = 0; i < outputs_.size(); ++i) add_listing(outputs_[i], std::move(drafts[i]), request, all);
    return all;
  }

 private:
  // An output's program before it is written.
  struct Draft {
    TermId result = 0;
    translation::Ranges ranges;
    translation::Remarks remarks;
    bool lacks_range = false;
  };

  void add_listing(const Output& output, Draft draft, const Request& request, Programs& all) {
    const std::string name = node_.name + (output.name == "result" && returns_scalar_ ? "" : "." + output.name);
    const TermId whole = draft.ranges.whole.value_or(draft.result);
    translation::Remarks& remarks = draft.remarks;
    if (request.observer) request.observer(name, node_, machine_, output.cell);
    std::optional<Refusal> fault = machine_.terms.obstacle_to(whole);
    if (!all.obstacle) all.obstacle = machine_.terms.obstacle_to(whole, true);
    if (!fault && draft.lacks_range) fault = all.missing->refusal;
    if (!fault && machine_.terms.is_of_version_1(whole)) all.of_version_1.insert(name);
    if (!fault && !request.library_allowed) fault = library_call(whole, request.in_project_file);
    machine_.add_remarks(draft.ranges.inputs, remarks);
    if (!fault && !request.contraction_allowed)
      fault = possible_contraction(machine_, whole, request.in_project_file, remarks);
    const bool of_run = !draft.ranges.next.empty();
    const Specification spec = of_run ? Specification() : specification_for(output, name, draft.ranges, request);
    if (!fault) fault = spec.fault;
    std::ranges::copy(spec.notes, std::back_inserter(remarks.notes));
    remarks.unchecked = spec.unchecked;
    translation::Heading heading{name, position_, {{":description", "\"A trusted translation of C.\""}}, spec.value};
    const Properties required = requirements_on(output);
    if (!required.empty()) all.required.insert(name);
    if (of_run && !required.empty()) {
      heading.properties.emplace_back(kRequiredOfOneCall, "TRUE");
      remarks.unchecked.emplace_back("the required bound, which is about one call and needs a claim without --steps");
    }
    if (!of_run) std::ranges::copy(required, std::back_inserter(heading.properties));
    std::ranges::copy(spec.properties, std::back_inserter(heading.properties));
    all.listings.push_back(
        fault ? translation::refused_program(name, *fault)
              : write_program(machine_.terms, heading, draft.ranges, draft.result, environment_.limits));
    all.listings.back().remarks = std::move(remarks);
    if (Guards lost = machine_.guards_lost_to(whole); !fault && !lost.empty()) all.lost_guards[name] = std::move(lost);
  }

  static bool concerns(const Requirement& requirement, const Output& output) {
    return requirement.output.empty() ||
           selects(requirement.output, requirement.through_pointer ? output.pointed_name : output.name);
  }

  void add_output(Cell cell, std::string name, bool is_returned) {
    const Type& type = *machine_.memory.leaf(cell).type;
    if (type.kind != Type::Kind::Floating) return;
    Value value = machine_.memory.read(cell);
    if (value.kind != Value::Kind::Real) {
      machine_.terms.position = position_;
      value.term = machine_.terms.unknown(
          fmt::format("`{}` may have no value at the end: give it one on every path", name), type.format);
    }
    const std::string pointed_name = is_returned ? "" : name;
    while (output_names_.contains(name)) name += '_';
    output_names_.insert(name);
    outputs_.push_back({name, type.format, value.term, cell, pointed_name});
  }

  void find_outputs(const std::optional<Pointer>& result) {
    Memory& memory = machine_.memory;
    for (std::int64_t i = 0; result && i < result->end; ++i) {
      add_output({result->cell.object, i}, "result" + memory.leaf({result->cell.object, i}).name, true);
    }
    returns_scalar_ = !outputs_.empty() && outputs_[0].name == "result";
    for (const Cell cell : memory.outputs()) add_output(cell, memory.leaf(cell).name, false);
  }

  TermId in_own_format(const Output& output) {
    translation::Terms& terms = machine_.terms;
    terms.position = terms[output.term].position;
    return terms[output.term].format == output.format ? output.term
                                                      : terms.operation("cast", output.format, {output.term});
  }

  translation::Ranges domain_of(TermId result, const Request& request, translation::Remarks& remarks) {
    const auto of_one_call = [this](TermId root) { return ranges_of(root); };
    return request.run.over_steps ? ranges_in_run(machine_, precondition_, result, of_one_call, remarks)
                                  : ranges_of(result);
  }

  TermId with_demands(TermId result, translation::Remarks& remarks) {
    std::set<TermId> ranged;
    for (const TermId root : precondition_.conjuncts)
      std::ranges::copy(machine_.terms.inputs_of(root), std::inserter(ranged, ranged.end()));
    std::ranges::copy(machine_.terms.inputs_of(result), std::inserter(ranged, ranged.end()));
    return machine_.under_demands(result, ranged, remarks);
  }

  // An integer input is bounded by its type too.
  translation::Ranges ranges_of(TermId result) {
    translation::Terms& terms = machine_.terms;
    translation::Ranges ranges = ranges_for(terms, result, precondition_.conjuncts);
    for (const TermId input : ranges.inputs) {
      if (!terms[input].range) continue;
      terms.position = terms[input].position;
      const auto end = [&](const mpz_class& value) {
        return terms.literal(value, translation::Format::Exact, value.get_str());
      };
      const auto says_less = [&](TermId conjunct) {
        const translation::Term& term = terms[conjunct];
        return term.text.find_first_of("<>") != std::string::npos &&
               std::ranges::all_of(term.operands, [&](TermId id) { return id == input || terms[id].is_literal(); }) &&
               std::ranges::count(term.operands, input) == 1;
      };
      std::erase_if(ranges.conjuncts, says_less);
      ranges.conjuncts.push_back(terms.operation("<=", translation::Format::Exact,
                                                 {end(terms[input].range->low), input, end(terms[input].range->high)}));
    }
    return ranges;
  }

  std::optional<Refusal> library_call(TermId result, bool in_project_file) {
    for (const TermId id : machine_.terms.below(result)) {
      const translation::Term& term = machine_.terms[id];
      const std::optional<translation::Function> function = translation::function_named(term.text);
      if (!function || !function->from_library) continue;
      return Refusal(term.position,
                     fmt::format("C does not say how accurate `{}` is: {}, with the "
                                 "figure that your math library documents",
                                 term.text, in_project_file ? "write libm-ulps = N" : "give --libm-ulps N"));
    }
    return std::nullopt;
  }

  // Of several of one kind, the least.
  [[nodiscard]] Properties requirements_on(const Output& output) const {
    Properties properties;
    for (const Requirement& requirement : contract_.requirements) {
      if (!concerns(requirement, output)) continue;
      const auto same = std::ranges::find(properties, requirement.property, &Properties::value_type::first);
      if (same == properties.end()) {
        properties.emplace_back(requirement.property, requirement.bound);
      } else if (read_number(requirement.bound, environment_.limits) < read_number(same->second, environment_.limits)) {
        same->second = requirement.bound;
      }
    }
    return properties;
  }

  Specification specification_for(const Output& output, const std::string& program, const translation::Ranges& ranges,
                                  const Request& request) {
    const bool is_main = program == node_.name || outputs_.size() == 1;
    return specification_of(
        {environment_, node_, machine_, output.name, program, is_main, ranges.inputs, output_names_}, contract_,
        request.specs);
  }

  const Environment& environment_;
  const Node& node_;
  const Contract& contract_;
  Position position_;
  Machine machine_;
  Precondition precondition_;
  std::vector<Output> outputs_;
  std::set<std::string> output_names_;
  bool returns_scalar_ = false;
};

}  // namespace

Programs run_function(const Assignment& assignment, const Attempt& attempt) {
  const auto& [request, module, function, contract, options] = assignment;
  return Function(module.environment, function, contract, options, attempt).programs(request);
}

}  // namespace fpcert::frontend::c
