// Decides which functions are programs, runs each in a machine of its own, and writes out its outputs.
#include "frontend/c/translate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "frontend/c/contraction.hpp"
#include "frontend/c/linker.hpp"
#include "frontend/c/missing.hpp"
#include "frontend/c/precondition.hpp"
#include "frontend/c/specification.hpp"
#include "frontend/c/state.hpp"
#include "frontend/translation/writer.hpp"

namespace fpcert::frontend::c {
namespace {

using translation::Listing;

struct Output {
  std::string name;  // "result" for what is returned
  translation::Format format;
  TermId term;
  Cell cell;
};

struct Programs {
  std::vector<std::pair<std::string, Listing>> listings;  // by name
  std::optional<MissingRanges> missing;
  std::vector<const Module*> files;
  std::optional<Refusal> obstacle = {};     // to the first output that cannot be translated
  std::set<std::string> of_version_1 = {};  // the programs that an old certificate may be about
  bool took_steady = false;
};

// Code computes with floating point if it has a value of such a type. It may only touch it, through a pointer or in
// a type that is not supported.
enum class Use : std::uint8_t { Computes, Touches };

bool has_floating_name(const std::string& spelling) {
  return std::ranges::any_of(tokens_of(spelling), [](std::string_view word) {
    return is_listed(word, "float double _Float* __float* __fp16 __bf16 __ibm128 _Decimal*");
  });
}

bool mentions_floating_point(const Node& node, Use use, Types& types) {
  if (use == Use::Touches && has_floating_name(node.type.written + " " + node.type.plain)) return true;
  std::vector<const Type*> parts{&types.of(node.type)};
  for (std::set<const Type*> seen; !parts.empty();) {
    const Type& type = *parts.back();
    parts.pop_back();
    if (type.kind == Type::Kind::Floating || type.name.find("_Complex") != std::string::npos) return true;
    if (!seen.insert(&type).second) continue;
    if (use == Use::Touches && has_floating_name(type.name)) return true;
    if (use == Use::Touches && type.kind == Type::Kind::Pointer) parts.push_back(&types.named(type.pointee));
    if (type.element != nullptr) parts.push_back(type.element);
    for (const Type::Field& field : type.fields) parts.push_back(field.type);
  }
  return std::ranges::any_of(node.inner, [&](const Node& child) { return mentions_floating_point(child, use, types); });
}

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
      Listing listing = fault ? translation::refused_program(name, *fault)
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

// What becomes of a function.
struct Outcome {
  const Node* function;
  std::vector<Listing> listings;
  std::string reason;     // why it has none
  bool helper = false;    // it has none because a caller is thought to cover it
  bool declined = false;  // by fpcert-skip
};

class File {
 public:
  File(const Request& request, Linker& linker)
      : request_(request),
        linker_(linker),
        module_(linker.module(request.path)),
        unit_(module_.unit),
        root_(module_.root),
        declarations_(module_.declarations),
        attachments_(module_.attachments),
        types_(module_.types),
        options_(request.preconditions.begin(), request.preconditions.end()) {
    if (!request.run.over_steps) return;
    for (const std::string& condition : request.run.initial) options_.emplace_back(condition, "--initial");
    for (const std::string& name : request.run.fixed) options_.emplace_back(name, "--fixed");
  }

  Translation translate() {
    Translation result;
    const std::vector<const Node*> functions = candidates();
    for (const Node* function : functions) {
      if (function->body() == nullptr) continue;
      result.functions.push_back(function->name);
      if (function->name != "main" && unit_.in_main_file(function->place))
        called_.merge(declarations_.reach(*function).callees);
    }
    std::vector<Outcome> outcomes;
    for (const Node* function : functions) {
      const bool chosen = request_.names.empty() || (function->body() != nullptr && is_in(request_.names, *function));
      if (chosen) outcomes.push_back(outcome_of(*function, is_called(*function)));
    }
    settle_helpers(outcomes);

    std::vector<Listing> listings;
    for (Outcome& outcome : outcomes) {
      const Node& function = *outcome.function;
      if (outcome.listings.empty() && request_.names.empty() && deserves_mention(function)) {
        result.skipped.push_back(
            {request_.path, function.name, outcome.reason, unit_.position(function.place), function.body() != nullptr});
      }
      std::ranges::move(outcome.listings, std::back_inserter(listings));
    }
    for (const Refusal& stray : attachments_.stray_contracts) {
      listings.push_back(translation::refused_program("(no function)", stray));
    }
    result.source = source_of(listings, request_.limits);
    result.source.translated = true;
    result.source.original = unit_.main_text().original;
    for (const PreOption& option : options_) {
      auto& objections = result.objections.emplace_back();
      for (const auto& entry : option.objections) objections.push_back(entry.second);
    }
    result.missing_ranges = std::move(missing_ranges_);
    result.other_files = std::move(other_files_);
    return result;
  }

 private:
  static bool is_in(const std::vector<std::string>& names, const Node& function) {
    return std::ranges::any_of(names, [&](const std::string& name) { return selects(function.name, name); });
  }

  bool is_called(const Node& function) {
    return called_.contains(&function) || !linker_.caller_of(function.name, module_).empty();
  }

  // The functions that the file defines, and the others that have comments: each one's definition, if it has one.
  [[nodiscard]] std::vector<const Node*> candidates() const {
    std::vector<const Node*> found;
    for (const Node& node : root_.inner) {
      if (node.kind != "FunctionDecl" || node.implicit) continue;
      const auto comments = attachments_.by_function.find(node.name);
      const bool annotated = comments != attachments_.by_function.end();
      if (node.body() != nullptr) {
        if (annotated || unit_.in_main_file(node.place)) found.push_back(&node);
      } else if (annotated && comments->second[0].declaration == &node && declarations_.definition(node) == nullptr) {
        found.push_back(&node);
      }
    }
    return found;
  }

  [[nodiscard]] std::vector<Annotation> annotations_of(const Node& function) const {
    const auto found = attachments_.by_function.find(function.name);
    return found == attachments_.by_function.end() ? std::vector<Annotation>() : found->second;
  }

  bool deserves_mention(const Node& function) {
    return !annotations_of(function).empty() || uses(function, Use::Touches);
  }

  // A header may declare the functions of other sources. A bound is this source's to meet if it stands here, or in
  // the header of the same name.
  [[nodiscard]] std::string without_body(const Contract& contract) const {
    for (const Requirement& requirement : contract.requirements) {
      const std::filesystem::path file = unit_.file_at(requirement.remark.annotation.comments->offset);
      if (file.stem() != std::filesystem::path(request_.path).stem()) continue;
      throw refusal_in(unit_, requirement.remark, 0,
                       "nothing checks this bound, since the function has no body here: put it before the definition");
    }
    return contract.requirements.empty() ? "it has no body here"
                                         : "it has no body here: certify its own source to check its required bound";
  }

  Outcome outcome_of(const Node& function, bool is_called) {
    const bool asked_for = !request_.names.empty() || is_in(request_.certified, function) ||
                           std::ranges::count(options_, function.name, &PreOption::function) > 0;
    Outcome outcome{&function, {}, ""};
    bool optional = false;
    try {
      Contract contract = contract_of(unit_, annotations_of(function), request_.limits);
      contract.postconditions = postconditions_of(unit_, attachments_.promises[function.name]);
      if (function.body() == nullptr) return {&function, {}, without_body(contract)};
      if (!asked_for && contract.requirements.empty()) {
        if (contract.skipped) return {&function, {}, "it is marked fpcert-skip", false, true};
        if (is_in(request_.declined, function)) return {&function, {}, "the project file skips it", false, true};
        if (function.name == "main") return {&function, {}, "it is `main`"};
        if (!unit_.in_main_file(function.place)) return {&function, {}, "its body is in a header: certify that"};
        const bool computes = uses(function, Use::Computes);
        outcome.helper = is_called && computes;
        optional = is_called || !computes;
        const bool is_static = declarations_.functions.at(function.name)[0]->detail == "static";
        if (optional && is_static && contract.preconditions.empty()) {
          outcome.reason = "it is static, and has no `requires`";
          return outcome;
        }
      }
      outcome.listings = listings_of(function, contract, optional);
      outcome.reason = "it has no floating-point output";
      outcome.helper = false;
    } catch (const Refusal& refusal) {
      if (!optional) outcome.listings.push_back(translation::refused_program(function.name, refusal));
      outcome.reason = refusal.what();
    }
    return outcome;
  }

  // A loop that unrolling does not bring to an end is left rolled at the next attempt.
  Programs attempt(const Node& function, const Contract& contract, Linker* linker, bool steady) {
    for (std::set<const Node*> rolled;;) {
      try {
        return Function(module_.environment, function, contract, options_, rolled, linker, steady).programs(request_);
      } catch (const Unending& unending) {
        rolled.insert(unending.loop);
      }
    }
  }

  // Version 1 took every static variable for an input. An output that it could translate so keeps that program.
  Programs run(const Node& function, const Contract& contract, Linker* linker) {
    std::optional<Programs> steady;
    std::exception_ptr refusal;
    try {
      steady = attempt(function, contract, linker, true);
      if (!steady->took_steady) return *steady;
    } catch (const Refusal&) {
      if (linker == nullptr && declarations_.steady.empty()) throw;
      refusal = std::current_exception();
    }
    try {
      Programs old = attempt(function, contract, linker, false);
      if (!steady) return old;
      for (auto& entry : old.listings) {
        if (!old.of_version_1.contains(entry.first)) continue;
        const auto same = std::ranges::find(steady->listings, entry.first, &std::pair<std::string, Listing>::first);
        (same != steady->listings.end() ? *same : steady->listings.emplace_back()) = std::move(entry);
      }
    } catch (const Refusal&) {
      if (!steady) std::rethrow_exception(refusal);
    }
    return *steady;
  }

  // Version 1 saw no other file, and left out a contract's slices. What it could translate so is translated so still.
  Programs programs_of(const Node& function, const Contract& contract) {
    const auto may_have_slice = [](const Remark& clause) {
      return clause.text.find_first_of("[*") != std::string::npos;
    };
    const bool can_see_more = linker_.size() > 1 || std::ranges::any_of(contract.preconditions, may_have_slice);
    if (!request_.whole_project) {
      try {
        Programs alone = run(function, contract, nullptr);
        if (!(alone.missing || alone.obstacle) || !can_see_more) return alone;
      } catch (const Refusal&) {
        if (!can_see_more) throw;
      }
    }
    return run(function, contract, &linker_);
  }

  // An optional function gets programs only if it has a whole domain of its own.
  std::vector<Listing> listings_of(const Node& function, const Contract& contract, bool optional) {
    Programs programs = programs_of(function, contract);
    if (optional && programs.obstacle) throw Refusal(*programs.obstacle);
    if (optional && programs.missing) throw Refusal({}, translation::need_ranges(programs.missing->paths));
    if (programs.missing) missing_ranges_[function.name] = programs.missing->paths;
    std::vector<std::string> notes = attachments_.notes[function.name];
    for (const Module* file : programs.files) {
      if (file != &module_) other_files_.insert(file->path);
      const auto is_new = [&notes](const std::string& note) { return std::ranges::count(notes, note) == 0; };
      std::ranges::copy_if(file->extensions.notes, std::back_inserter(notes), is_new);
      std::ranges::copy_if(file->unit.flags().notes, std::back_inserter(notes), is_new);
    }
    std::vector<Listing> listings;
    for (auto& [name, listing] : programs.listings) {
      const auto chosen = [&name = name](const std::string& given) { return selects(given, name); };
      if (!request_.names.empty() && std::ranges::none_of(request_.names, chosen)) continue;
      std::ranges::copy(notes, std::back_inserter(listing.notes));
      listings.push_back(std::move(listing));
    }
    return listings;
  }

  // A helper is left to a caller that is a program, or that the user has skipped, or that another source calls. Without
  // one it stands alone.
  void settle_helpers(std::vector<Outcome>& outcomes) {
    std::map<const Node*, std::string> callers;
    for (const Outcome& outcome : outcomes) {
      const Node& caller = *outcome.function;
      if (outcome.listings.empty() && !outcome.declined && linker_.caller_of(caller.name, module_).empty()) continue;
      for (const Node* callee : declarations_.reach(caller).callees) callers.emplace(callee, "`" + caller.name + "`");
    }
    for (Outcome& outcome : outcomes) {
      if (!outcome.helper) continue;
      const auto here = callers.find(outcome.function);
      const std::string caller =
          here != callers.end() ? here->second : linker_.caller_of(outcome.function->name, module_);
      if (!caller.empty()) {
        outcome.reason = fmt::format("it is a helper of {}, and no program itself ({})", caller, outcome.reason);
      } else {
        outcome = outcome_of(*outcome.function, false);
      }
    }
  }

  bool uses(const Node& function, Use use) {
    const auto mentions = [&](const Node* node) { return mentions_floating_point(*node, use, types_); };
    return mentions(&function) || std::ranges::any_of(declarations_.reach(function).callees, mentions);
  }

  const Request& request_;
  Linker& linker_;
  Module& module_;
  const Unit& unit_;
  const Node& root_;
  const Declarations& declarations_;
  Attachments& attachments_;
  Types& types_;
  std::vector<PreOption> options_;
  std::set<const Node*> called_;
  std::map<std::string, std::vector<std::string>> missing_ranges_;
  std::set<std::string> other_files_;
};

}  // namespace

std::string label_of(const std::string& precondition) { return PreOption(precondition).function; }

bool selects(const std::string& name, const std::string& program) {
  return program == name || program.starts_with(name + ".");
}

Translation translate(const Request& request) {
  sort_flags(request.flags, request.contraction_allowed);  // for its refusals
  Linker alone(request.read, request.flags, request.limits);
  return File(request, request.linker != nullptr ? *request.linker : alone).translate();
}

}  // namespace fpcert::frontend::c
