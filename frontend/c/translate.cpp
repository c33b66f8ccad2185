// Decides which functions are programs, runs each in a machine of its own, and writes out its outputs.
#include "frontend/c/translate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "frontend/c/precondition.hpp"
#include "frontend/translation/writer.hpp"

namespace fpcert::frontend::c {
namespace {

using translation::Listing;

struct Output {
  std::string name;  // "result" for what is returned
  translation::Format format;
  TermId term;
};

bool mentions_floating_point(const Node& node, Types& types) {
  std::vector<const Type*> parts{&types.of(node.type)};
  for (std::set<const Type*> seen; !parts.empty();) {
    const Type& type = *parts.back();
    parts.pop_back();
    if (type.kind == Type::Kind::Floating || type.name.find("_Complex") != std::string::npos) return true;
    if (!seen.insert(&type).second) continue;
    if (type.element != nullptr) parts.push_back(type.element);
    for (const Type::Field& field : type.fields) parts.push_back(field.type);
  }
  return std::ranges::any_of(node.inner, [&](const Node& child) { return mentions_floating_point(child, types); });
}

// One function, translated on its own, so that no other can change its programs.
class Function {
 public:
  Function(const Environment& environment, const Node& node, const Contract& contract, std::vector<PreOption>& options)
      : environment_(environment),
        node_(node),
        contract_(contract),
        position_(environment.unit.position(node.place)),
        machine_(environment, node),
        precondition_(precondition_of(environment, node, contract, options, machine_)) {
    find_outputs(machine_.run());
    machine_.memory.name_terms();
    for (const Requirement& requirement : contract.requirements) {
      if (std::ranges::any_of(outputs_, [&](const Output& output) { return concerns(requirement, output); })) continue;
      throw refusal_in(environment.unit, requirement.remark, 0, "the function has no such floating-point output");
    }
  }

  // `complete` becomes false if an input has no range.
  std::vector<std::pair<std::string, Listing>> programs(bool library_allowed, bool& complete) {
    std::vector<std::pair<std::string, Listing>> all;
    for (const Output& output : outputs_) {
      const std::string name = node_.name + (output.name == "result" && returns_scalar_ ? "" : "." + output.name);
      const TermId result = in_own_format(output);
      const translation::Ranges ranges = ranges_of(result);
      std::optional<Refusal> fault = missing_range(ranges);
      complete &= !fault;
      if (!fault && !library_allowed) fault = library_call(result);
      Listing listing = fault ? translation::refused_program(name, *fault)
                              : write_program(machine_.terms, {name, position_, properties_of(output)}, ranges, result,
                                              environment_.limits);
      listing.notes = notes_on(ranges);
      all.emplace_back(name, std::move(listing));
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
    const Value value = machine_.memory.read(cell);
    if (value.kind != Value::Kind::Real) {
      throw Refusal(position_, fmt::format("`{}` may have no value at the end: give it one on every path", name));
    }
    while (std::ranges::count(outputs_, name, &Output::name) > 0) name += '_';
    outputs_.push_back({name, type.format, value.term});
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

  std::optional<Refusal> missing_range(const translation::Ranges& ranges) {
    const std::optional<TermId> input = unbounded_input(machine_.terms, ranges);
    if (!input) return std::nullopt;
    const Cell home = machine_.memory.home_of(*input);
    const std::string hint =
        machine_.memory.object({home}).initialised ? "; or declare it const, if it never changes" : "";
    return Refusal(machine_.terms[*input].position,
                   fmt::format("`{0}` needs a range: write /*@ requires LOW <= {0} <= HIGH; */ before `{1}`, or give "
                               "--pre 'LOW <= {0} <= HIGH'{2}",
                               machine_.memory.leaf(home).path, node_.name, hint));
  }

  std::optional<Refusal> library_call(TermId result) {
    for (const TermId id : machine_.terms.below(result)) {
      const translation::Term& term = machine_.terms[id];
      const std::optional<translation::Function> function = translation::function_named(term.text);
      if (!function || !function->from_library) continue;
      return Refusal(term.position, fmt::format("C does not say how accurate `{}` is: give --libm-ulps N, with the "
                                                "figure that your math library documents",
                                                term.text));
    }
    return std::nullopt;
  }

  [[nodiscard]] std::vector<std::pair<std::string, std::string>> properties_of(const Output& output) const {
    std::vector<std::pair<std::string, std::string>> properties{{":description", "\"A trusted translation of C.\""}};
    for (const Requirement& requirement : contract_.requirements) {
      if (concerns(requirement, output)) properties.emplace_back(requirement.property, requirement.bound);
    }
    return properties;
  }

  [[nodiscard]] std::vector<std::string> notes_on(const translation::Ranges& ranges) const {
    std::vector<std::string> notes = precondition_.notes;
    for (const TermId input : ranges.inputs) {
      if (!machine_.terms[input].range) continue;
      notes.push_back(
          fmt::format("the claim covers every number in the range of the integer `{}`, so its witness may "
                      "be a fraction",
                      machine_.terms[input].name));
    }
    return notes;
  }

  const Environment& environment_;
  const Node& node_;
  const Contract& contract_;
  Position position_;
  Machine machine_;
  Precondition precondition_;
  std::vector<Output> outputs_;
  bool returns_scalar_ = false;
};

class File {
 public:
  explicit File(const Request& request)
      : request_(request),
        unit_(request.path, sort_flags(request.flags), request.read),
        root_(read_tree(unit_.syntax_tree())),
        declarations_(root_),
        types_(unit_, root_),
        environment_{unit_, declarations_, types_, request.limits},
        options_(request.preconditions.begin(), request.preconditions.end()) {}

  Translation translate() {
    std::vector<const Node*> declared, defined;
    for (const Node& node : root_.inner) {
      if (node.kind != "FunctionDecl" || node.implicit || !unit_.in_main_file(node.place)) continue;
      declared.push_back(&node);
      if (node.body() == nullptr) continue;
      defined.push_back(&node);
      if (node.name != "main") called_.merge(declarations_.reach(node).callees);
    }
    require_no_stray_comment(unit_, declared);
    Translation result;
    for (const Node* function : defined) {
      result.functions.push_back(function->name);
      if (request_.names.empty() || is_in(request_.names, *function)) add(*function);
    }
    result.source = source_of(listings_, request_.limits);
    result.source.translated = true;
    result.source.original = unit_.main_text().original;
    for (const PreOption& option : options_) {
      std::vector<std::string>& objections = result.objections.emplace_back();
      for (const auto& entry : option.objections) objections.push_back(entry.second);
    }
    return result;
  }

 private:
  static bool is_in(const std::vector<std::string>& names, const Node& function) {
    return std::ranges::any_of(names, [&](const std::string& name) { return selects(function.name, name); });
  }

  // A helper is covered by its callers' certificates. It gets its own only if it has a whole domain of its own.
  void add(const Node& function) {
    const bool named = !request_.names.empty();
    const bool wanted = named || is_in(request_.certified, function) ||
                        std::ranges::count(options_, function.name, &PreOption::function) > 0;
    bool optional = false;
    try {
      const std::vector<const Node*>& declarations = declarations_.functions.at(function.name);
      const Contract contract = contract_of(unit_, declarations, request_.limits);
      if (!wanted && contract.skipped) return;
      if (!wanted && contract.requirements.empty()) {
        if (function.name == "main") return;
        optional = called_.contains(function.name) || !may_compute(function);
        if (optional && contract.preconditions.empty() && declarations[0]->detail == "static") return;
      }
      bool complete = true;
      auto programs = Function(environment_, function, contract, options_).programs(request_.library_allowed, complete);
      if (optional && !complete) return;
      for (auto& [name, listing] : programs) {
        const auto chosen = [&name = name](const std::string& given) { return selects(given, name); };
        if (!named || std::ranges::any_of(request_.names, chosen)) listings_.push_back(std::move(listing));
      }
    } catch (const Refusal& refusal) {
      if (!optional) listings_.push_back(translation::refused_program(function.name, refusal));
    }
  }

  bool may_compute(const Node& function) {
    return mentions_floating_point(function, types_) ||
           std::ranges::any_of(declarations_.reach(function).callees, [this](const std::string& callee) {
             return mentions_floating_point(*declarations_.definition(callee), types_);
           });
  }

  const Request& request_;
  Unit unit_;
  Node root_;
  Declarations declarations_;
  Types types_;
  Environment environment_;
  std::vector<PreOption> options_;
  std::set<std::string> called_;
  std::vector<Listing> listings_;
};

}  // namespace

std::string label_of(const std::string& precondition) { return PreOption(precondition).function; }

bool selects(const std::string& name, const std::string& program) {
  return program == name || program.starts_with(name + ".");
}

Translation translate(const Request& request) { return File(request).translate(); }

}  // namespace fpcert::frontend::c
