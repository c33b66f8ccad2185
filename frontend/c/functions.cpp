#include "frontend/c/functions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "frontend/c/attempts.hpp"
#include "frontend/c/excluded.hpp"
#include "frontend/c/floating.hpp"
#include "frontend/c/precondition.hpp"
#include "frontend/c/requirements.hpp"

namespace fpcert::frontend::c {
namespace {

using translation::Listing;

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
      } else if (function->body() != nullptr && has_requirement(*function, module_, linker_)) {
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
    add_strays();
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
           (request_.required_too && has_requirement(function, module_, linker_));
  }

  void add_excluded_functions() {
    Translation& result = found_.translation;
    for (const auto& [name, position] : excluded_functions(unit_, types_)) {
      if (std::ranges::count(result.functions, name) > 0) continue;
      result.skipped.push_back({request_.path, name, "an #if leaves it out of this build", position, false});
    }
  }

  // The comments that apply to no function.
  void add_strays() {
    std::vector<Refusal> strays = attachments_.stray_contracts;
    const std::optional<Refusal> unread = unread_requirement(module_, linker_);
    if (unread && (request_.names.empty() || request_.required_too)) strays.push_back(*unread);
    for (const Refusal& stray : strays) found_.listings.push_back(translation::refused_program("(no function)", stray));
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

  bool deserves_mention(const Node& function) {
    return !attachments_.of(function).empty() || uses(function, Use::Touches);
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
      Contract contract = contract_of(unit_, attachments_.of(function), request_.limits);
      contract.postconditions = postconditions_of(unit_, attachments_.promises[function.name]);
      if (function.body() == nullptr) return {&function, {}, without_body(function, contract)};
      std::ranges::move(requirements_elsewhere(function, module_, linker_), std::back_inserter(contract.requirements));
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
