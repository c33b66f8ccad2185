// Decides which functions of a file are programs, and why the others are not.
#include "frontend/c/translate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "frontend/c/attempts.hpp"
#include "frontend/c/linker.hpp"
#include "frontend/c/precondition.hpp"
#include "frontend/translation/writer.hpp"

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

  // An optional function gets programs only if it has a whole domain of its own.
  std::vector<Listing> listings_of(const Node& function, const Contract& contract, bool optional) {
    Programs programs = programs_of({request_, module_, function, contract, options_}, linker_);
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
