// Runs a function in a machine of its own, and writes out its outputs.
#include "frontend/c/programs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/contraction.hpp"
#include "frontend/c/specification.hpp"
#include "frontend/c/state.hpp"

namespace fpcert::frontend::c {
namespace {

struct Output {
  std::string name;  // "result" for what is returned
  translation::Format format;
  TermId term;
  Cell cell;
};

// One function, translated on its own, so that no other can change its programs.
class Function {
 public:
  Function(const Environment& environment, const Node& node, const Contract& contract, std::vector<PreOption>& options,
           const std::set<const Node*>& rolled, Linker* linker, bool steady)
      : environment_(environment),
        node_(node),
        contract_(contract),
        position_(environment.unit.position(node.place)),
        machine_(environment, node, rolled, linker),
        precondition_(precondition_of(environment, node, contract, options, machine_, linker != nullptr)) {
    find_outputs(machine_.run(steady));
    machine_.memory.name_terms();
    for (const Requirement& requirement : contract.requirements) {
      if (std::ranges::any_of(outputs_, [&](const Output& output) { return concerns(requirement, output); })) continue;
      throw refusal_in(environment.unit, requirement.remark, 0, "the function has no such floating-point output");
    }
  }

  Programs programs(const Request& request) {
    Programs all{{}, std::nullopt, machine_.linked()};
    all.took_steady = machine_.took_steady();
    std::vector<std::vector<std::string>> notes;
    std::vector<TermId> results;
    std::vector<translation::Ranges> domains;
    std::vector<bool> lacks_range;
    std::set<TermId> unbounded;
    for (const Output& output : outputs_) {
      results.push_back(with_demands(in_own_format(output), notes.emplace_back(precondition_.notes)));
      const std::vector<TermId> own =
          unbounded_inputs(machine_.terms, domains.emplace_back(domain_of(results.back(), request, notes.back())));
      lacks_range.push_back(!own.empty());
      unbounded.insert(own.begin(), own.end());
    }
    if (!unbounded.empty()) all.missing = missing_ranges(machine_, unbounded, node_.name, request.in_project_file);
    for (std::size_t i = 0; i < outputs_.size(); ++i) {
      const Output& output = outputs_[i];
      const std::string name = node_.name + (output.name == "result" && returns_scalar_ ? "" : "." + output.name);
      const TermId result = results[i];
      const translation::Ranges& ranges = domains[i];
      const TermId whole = ranges.whole.value_or(result);
      if (request.observer) request.observer(name, node_, machine_, output.cell);
      std::optional<Refusal> fault = machine_.terms.obstacle_to(whole);
      if (!all.obstacle) all.obstacle = machine_.terms.obstacle_to(whole, true);
      if (!fault && lacks_range[i]) fault = all.missing->refusal;
      if (!fault && machine_.terms.is_of_version_1(whole)) all.of_version_1.insert(name);
      if (!fault && !request.library_allowed) fault = library_call(whole, request.in_project_file);
      if (!fault && !request.contraction_allowed)
        fault = possible_contraction(machine_, whole, request.in_project_file);
      const bool of_run = !ranges.next.empty();
      const Specification spec = of_run ? Specification() : specification_for(output, name, ranges, request);
      if (!fault) fault = spec.fault;
      translation::Heading heading{name, position_, properties_of(output, of_run), spec.value};
      std::ranges::copy(spec.properties, std::back_inserter(heading.properties));
      translation::Listing listing = fault
                                         ? translation::refused_program(name, *fault)
                                         : write_program(machine_.terms, heading, ranges, result, environment_.limits);
      listing.notes = notes[i];
      std::ranges::copy(machine_.notes(), std::back_inserter(listing.notes));
      std::ranges::copy(spec.notes, std::back_inserter(listing.notes));
      all.listings.emplace_back(name, std::move(listing));
    }
    return all;
  }

 private:
  static bool concerns(const Requirement& requirement, const Output& output) {
    return requirement.output.empty() || selects(requirement.output, output.name);
  }

  void add_output(Cell cell, std::string name) {
    const Type& type = *machine_.memory.leaf(cell).type;
    if (type.kind != Type::Kind::Floating) return;
    Value value = machine_.memory.read(cell);
    if (value.kind != Value::Kind::Real) {
      machine_.terms.position = position_;
      value.term = machine_.terms.unknown(
          fmt::format("`{}` may have no value at the end: give it one on every path", name), type.format);
    }
    while (output_names_.contains(name)) name += '_';
    output_names_.insert(name);
    outputs_.push_back({name, type.format, value.term, cell});
  }

  void find_outputs(const std::optional<Pointer>& result) {
    Memory& memory = machine_.memory;
    for (std::int64_t i = 0; result && i < result->end; ++i) {
      add_output({result->cell.object, i}, "result" + memory.leaf({result->cell.object, i}).name);
    }
    returns_scalar_ = !outputs_.empty() && outputs_[0].name == "result";
    for (const Cell cell : memory.outputs()) add_output(cell, memory.leaf(cell).name);
  }

  TermId in_own_format(const Output& output) {
    translation::Terms& terms = machine_.terms;
    terms.position = terms[output.term].position;
    return terms[output.term].format == output.format ? output.term
                                                      : terms.operation("cast", output.format, {output.term});
  }

  translation::Ranges domain_of(TermId result, const Request& request, std::vector<std::string>& notes) {
    const auto of_one_call = [this](TermId root) { return ranges_of(root); };
    return request.run.over_steps ? ranges_in_run(machine_, precondition_, result, of_one_call, notes)
                                  : ranges_of(result);
  }

  TermId with_demands(TermId result, std::vector<std::string>& notes) {
    std::set<TermId> ranged;
    for (const TermId root : precondition_.conjuncts)
      std::ranges::copy(machine_.terms.inputs_of(root), std::inserter(ranged, ranged.end()));
    std::ranges::copy(machine_.terms.inputs_of(result), std::inserter(ranged, ranged.end()));
    return machine_.under_demands(result, ranged, notes);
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

  [[nodiscard]] std::vector<std::pair<std::string, std::string>> properties_of(const Output& output,
                                                                               bool of_run) const {
    std::vector<std::pair<std::string, std::string>> properties{{":description", "\"A trusted translation of C.\""}};
    for (const Requirement& requirement : contract_.requirements) {
      if (!concerns(requirement, output)) continue;
      if (of_run) return {properties[0], {std::string(kRequiredOfOneCall), "TRUE"}};
      properties.emplace_back(requirement.property, requirement.bound);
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

Programs run_function(const Assignment& assignment, const std::set<const Node*>& rolled, Linker* linker, bool steady) {
  const auto& [request, module, function, contract, options] = assignment;
  return Function(module.environment, function, contract, options, rolled, linker, steady).programs(request);
}

}  // namespace fpcert::frontend::c
