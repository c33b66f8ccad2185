#include "frontend/c/functions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <span>

#include "frontend/c/attempts.hpp"
#include "frontend/c/precondition.hpp"

namespace fpcert::frontend::c {
namespace {

using translation::Listing;

// Code computes with floating point if it has a value of such a type. It may only touch it, through a pointer or in
// a type that is not supported.
enum class Use : std::uint8_t { Computes, Touches };

bool has_floating_name(const std::string& spelling) {
  return std::ranges::any_of(tokens_of(spelling), [](std::string_view word) {
    return is_listed(word, "float double _Float* __float* __fp16 __bf16 __ibm128 _Decimal*");
  });
}

bool has_floating_part(const Type& whole, Use use, Types& types) {
  std::vector<const Type*> parts{&whole};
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
  return false;
}

bool mentions_floating_point(const Node& node, Use use, Types& types) {
  if (use == Use::Touches && has_floating_name(node.type.written + " " + node.type.plain)) return true;
  return has_floating_part(types.of(node.type), use, types) ||
         std::ranges::any_of(node.inner, [&](const Node& child) { return mentions_floating_point(child, use, types); });
}

// The name and the tokens of each function that is defined among some tokens.
std::vector<std::pair<std::string_view, std::span<const std::string_view>>> definitions_among(
    std::span<const std::string_view> tokens) {
  std::vector<std::pair<std::string_view, std::span<const std::string_view>>> found;
  std::string_view name;  // before the last bracket that was opened outside all others
  int depth = 0;
  bool in_body = false;
  for (std::size_t i = 1, first = 0; i < tokens.size(); ++i) {
    const std::string_view token = tokens[i];
    if (depth == 0 && token == "(") name = i - 1 > first ? tokens[i - 1] : "";
    if (depth == 0 && token == "{")
      in_body = tokens[i - 1] == ")" && !name.empty() && !is_listed(name, "if for while switch");
    depth = std::max(0, depth + (is_listed(token, "( {") ? 1 : is_listed(token, ") }") ? -1 : 0));
    if (depth > 0 || !is_listed(token, "; }")) continue;
    if (std::exchange(in_body, false) && is_name(name)) found.emplace_back(name, tokens.subspan(first, i - first));
    first = i + 1;
  }
  return found;
}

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

  Functions translate() {
    Translation& result = found_.translation;
    const std::vector<const Node*> functions = candidates();
    for (const Node* function : functions) {
      if (function->body() == nullptr) continue;
      result.functions.push_back(function->name);
      if (function->name != "main" && unit_.in_main_file(function->place))
        called_.merge(declarations_.reach(*function).callees);
    }
    std::vector<Outcome> outcomes;
    for (const Node* function : functions) {
      if (is_chosen(*function)) {
        outcomes.push_back(outcome_of(*function, is_called(*function)));
      } else if (has_requirement(*function) && function->body() != nullptr) {
        result.left_out.push_back(skipped(*function, "its required bound is not checked, since --name leaves it out"));
      }
    }
    settle_helpers(outcomes);

    for (Outcome& outcome : outcomes) {
      const Node& function = *outcome.function;
      if (outcome.listings.empty() && request_.names.empty() && deserves_mention(function)) {
        result.skipped.push_back(skipped(function, outcome.reason));
      }
      std::ranges::move(outcome.listings, std::back_inserter(found_.listings));
    }
    if (request_.names.empty()) add_excluded_functions();
    for (const Refusal& stray : attachments_.stray_contracts) {
      found_.listings.push_back(translation::refused_program("(no function)", stray));
    }
    for (const PreOption& option : options_) {
      auto& objections = result.objections.emplace_back();
      for (const auto& entry : option.objections) objections.push_back(entry.second);
    }
    return std::move(found_);
  }

 private:
  static bool is_in(const std::vector<std::string>& names, const Node& function) {
    return std::ranges::any_of(names, [&](const std::string& name) { return selects(function.name, name); });
  }

  [[nodiscard]] Skipped skipped(const Node& function, const std::string& reason) const {
    return {request_.path, function.name, reason, unit_.position(function.place), function.body() != nullptr};
  }

  bool is_chosen(const Node& function) {
    return request_.names.empty() || (function.body() != nullptr && is_in(request_.names, function)) ||
           (request_.required_too && has_requirement(function));
  }

  // One that cannot be read counts too.
  bool has_requirement(const Node& function) {
    const auto directs = [this](const Annotation& annotation) {
      const Text& text = unit_.text_of(unit_.file_at(annotation.comments->offset));
      const auto is_bound = [&](Span line) { return text.original.compare(line.begin, 11, "fpcert-skip") != 0; };
      return std::ranges::any_of(annotation.comments->all, [&](const Comment& comment) {
        return std::ranges::any_of(text.directions_in(comment), is_bound);
      });
    };
    return std::ranges::any_of(annotations_of(function), directs) || !requirements_elsewhere(function).empty();
  }

  // Another source may see a prototype that this one does not.
  std::vector<Requirement> requirements_elsewhere(const Node& function) {
    std::vector<Requirement> found;
    if (function.body() == nullptr || module_.internal.contains(function.name)) return found;
    for (const Module* other : linker_.sources()) {
      const auto annotations = other->attachments.by_function.find(function.name);
      if (annotations == other->attachments.by_function.end() || other->internal.contains(function.name) ||
          other->declarations.definition(function) != nullptr) {
        continue;
      }
      try {
        for (Requirement& requirement : contract_of(other->unit, annotations->second, request_.limits).requirements) {
          requirement.place = Refusal(unit_.position(function.place), fmt::format("in {}: ", requirement.file));
          found.push_back(std::move(requirement));
        }
      } catch (const Refusal&) {
        continue;  // that source fails for it
      }
    }
    return found;
  }

  // As `float f(...) {`, in lines of which the preprocessor left nothing.
  void add_excluded_functions() {
    const Text& text = unit_.main_text();
    for (const std::string_view passage : unit_.excluded_passages()) {
      std::vector<std::string_view> tokens = tokens_of(passage);
      std::erase_if(tokens, [&](std::string_view token) { return text.in_directive(offset_in(text.code, token)); });
      for (const auto& [name, definition] : definitions_among(tokens)) {
        const auto is_floating = [this](std::string_view word) {
          return is_name(word) && has_floating_part(types_.named(std::string(word)), Use::Touches, types_);
        };
        const bool is_defined = std::ranges::count(found_.translation.functions, name) > 0;
        if (is_defined || std::ranges::none_of(definition, is_floating)) continue;
        found_.translation.skipped.push_back({request_.path, std::string(name), "an #if leaves it out of this build",
                                              text.position(offset_in(text.code, name)), false});
      }
    }
  }

  bool is_called(const Node& function) {
    return called_.contains(&function) || !linker_.caller_of(function.name, module_).empty();
  }

  // A header's inline and static functions are there for whoever calls them. Any other body is compiled with the file.
  [[nodiscard]] bool is_part_of_file(const Node& function) const {
    if (unit_.in_main_file(function.place)) return true;
    const auto before =
        tokens_of(std::string_view(unit_.code()).substr(function.begin, function.place - function.begin));
    const bool is_offered =
        std::ranges::any_of(before, [](auto word) { return is_listed(word, "static inline __inline*"); });
    return !unit_.in_system_header(function.place) && !(is_offered && unit_.file_at(function.place).ends_with(".h"));
  }

  // The functions that the file defines, and the others that have comments: each one's definition, if it has one.
  [[nodiscard]] std::vector<const Node*> candidates() const {
    std::vector<const Node*> found;
    for (const Node& node : root_.inner) {
      if (node.kind != "FunctionDecl" || node.implicit) continue;
      const auto comments = attachments_.by_function.find(node.name);
      const bool annotated = comments != attachments_.by_function.end();
      if (node.body() != nullptr) {
        if (annotated || is_part_of_file(node)) found.push_back(&node);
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

  // A header may declare the functions of other sources. A bound fails here unless one of those can be held to it.
  std::string without_body(const Node& function, const Contract& contract) {
    if (contract.requirements.empty()) return "it has no body here";
    const auto defines_it = [&](const Module* source) { return source->exports.contains(function.name); };
    const bool is_in_a_source = std::ranges::any_of(linker_.sources(), defines_it);
    for (const Requirement& requirement : contract.requirements) {
      const bool is_own = std::filesystem::path(requirement.file).stem() == std::filesystem::path(request_.path).stem();
      if (is_in_a_source || !(is_own || request_.in_project_file)) continue;
      throw requirement.refusal(
          is_own ? "nothing checks this bound, since the function has no body here: put it before the definition"
                 : "nothing checks this bound, since no source defines the function: add its file to `sources`");
    }
    return "it has no body here, so its required bound is not checked: name its source too";
  }

  [[nodiscard]] std::string elsewhere(const Node& function) const {
    const std::string& file = unit_.file_at(function.place);
    return file.ends_with(".h")
               ? "its body is in a header: certify that"
               : fmt::format("its body is in {}: name the function, or give it a required bound", file);
  }

  Outcome outcome_of(const Node& function, bool is_called) {
    const bool asked_for = !request_.names.empty() || is_in(request_.certified, function) ||
                           std::ranges::count(options_, function.name, &PreOption::function) > 0;
    Outcome outcome{&function, {}, ""};
    bool optional = false;
    try {
      Contract contract = contract_of(unit_, annotations_of(function), request_.limits);
      contract.postconditions = postconditions_of(unit_, attachments_.promises[function.name]);
      if (function.body() == nullptr) return {&function, {}, without_body(function, contract)};
      std::ranges::move(requirements_elsewhere(function), std::back_inserter(contract.requirements));
      if (!asked_for && contract.requirements.empty()) {
        if (contract.skipped) return {&function, {}, "it is marked fpcert-skip", false, true};
        if (is_in(request_.declined, function)) return {&function, {}, "the project file skips it", false, true};
        if (function.name == "main") return {&function, {}, "it is `main`"};
        if (!unit_.in_main_file(function.place)) return {&function, {}, elsewhere(function)};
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

  // An optional function gets programs only if it has a whole domain of its own.
  std::vector<Listing> listings_of(const Node& function, const Contract& contract, bool optional) {
    Programs programs = programs_of({request_, module_, function, contract, options_}, linker_);
    if (optional && programs.obstacle) throw Refusal(*programs.obstacle);
    if (optional && programs.missing) throw Refusal({}, translation::need_ranges(programs.missing->paths));
    if (programs.missing) found_.translation.missing_ranges[function.name] = programs.missing->paths;
    for (const Module* file : programs.files) {
      if (file != &module_) found_.translation.other_files.insert(file->path);
    }
    found_.required.insert(programs.required.begin(), programs.required.end());
    std::vector<Listing> listings;
    for (Listing& listing : programs.listings) {
      const auto is_named = [&listing](const std::string& given) { return selects(given, listing.name); };
      const bool is_required = request_.required_too && programs.required.contains(listing.name);
      if (!request_.names.empty() && std::ranges::none_of(request_.names, is_named) && !is_required) continue;
      std::ranges::copy(contract.notes, std::back_inserter(listing.remarks.notes));
      std::ranges::copy(attachments_.notes[function.name], std::back_inserter(listing.remarks.notes));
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
  Functions found_;
};

}  // namespace

Functions functions_of(const Request& request, Linker& linker) { return File(request, linker).translate(); }

}  // namespace fpcert::frontend::c
