// Chooses among definitions as a linker does. Where a build holds several programs, the user's sources decide.
#include "frontend/c/linker.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <filesystem>

#include "frontend/syntax/encoding.hpp"

namespace fpcert::frontend::c {
namespace {

// A stronger definition replaces a weaker one. A tentative one is a variable without an initialiser.
enum class Strength : std::uint8_t { Weak, Tentative, Strong };

Strength strength_of(const Symbol& symbol) {
  if (symbol.module->declarations.weak.contains(symbol.node->name)) return Strength::Weak;
  return symbol.node->kind == "VarDecl" && !symbol.node->initialised ? Strength::Tentative : Strength::Strong;
}

std::optional<Symbol> export_of(const Module& module, const std::string& name) {
  const auto found = module.exports.find(name);
  return found == module.exports.end() ? std::nullopt : std::optional(Symbol{&module, found->second});
}

// The names outside all brackets, among which are those that the text defines. If an #if upsets the count, all names.
std::set<std::string> outer_names_in(const Text& text) {
  std::set<std::string> outer, all;
  int depth = 0;
  for (const std::string_view token : tokens_of(text.code)) {
    if (text.in_directive(offset_in(text.code, token))) continue;
    if (token == "{" || token == "(") ++depth;
    if (token == "}" || token == ")") --depth;
    if (!is_name(token)) continue;
    all.emplace(token);
    if (depth == 0) outer.emplace(token);
  }
  return depth == 0 ? outer : all;
}

void add_references(const Node& node, const std::string& caller, std::map<std::string, std::string>& callers) {
  if (node.kind == "DeclRefExpr") callers.emplace(node.name, caller);
  for (const Node& child : node.inner) add_references(child, caller, callers);
}

}  // namespace

void Linker::add(Compilation compilation, bool is_source) {
  std::string label = std::filesystem::path(compilation.path).filename().string();
  std::ranges::replace_if(
      label, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  if (label.empty() || !is_name(label)) label.insert(0, "_");
  if (const int count = ++labels_[label]; count > 1) label += std::to_string(count);
  files_.push_back({std::move(compilation), is_source, label});
}

bool Linker::has(const std::string& path) const {
  return std::ranges::any_of(files_, [&](const File& file) { return file.compilation.path == path; });
}

Linker::File& Linker::file_at(const std::string& path) {
  if (!has(path)) add({path}, true);
  return *std::ranges::find_if(files_, [&](const File& file) { return file.compilation.path == path; });
}

Module& Linker::parsed(File& file) {
  if (!file.first) file.first = first_view(file.compilation, file.label, reading_);
  const View& view = file.other != nullptr ? *file.other : *file.first;
  if (view.module) return *view.module;
  try {
    std::rethrow_exception(view.fault);
  } catch (const Refusal& refusal) {
    if (view.command.empty() || file.other != nullptr) throw;
    throw Refusal(refusal.position(), in_other_view(view, refusal.what()));
  }
}

Module& Linker::module(const std::string& path) { return parsed(file_at(path)); }

void Linker::with_other_views(const std::string& path, const std::function<void(const View&, const View&)>& action) {
  File& file = file_at(path);
  if (!file.others) file.others = other_views(file.compilation, file.first.value(), reading_);
  try {
    for (const View& view : *file.others) {
      file.other = &view;
      action(*file.first, view);
    }
  } catch (...) {
    file.other = nullptr;
    throw;
  }
  file.other = nullptr;
}

std::vector<const Module*> Linker::sources() {
  std::vector<const Module*> all;
  for (File& file : files_) {
    std::string ignored;
    if (const Module* module = file.is_source ? readable(file, ignored) : nullptr) all.push_back(module);
  }
  return all;
}

const Module* Linker::readable(File& file, std::string& why_not) {
  try {
    return &parsed(file);
  } catch (const std::runtime_error& error) {
    why_not = fmt::format("{} cannot be read: {}", file.compilation.path, error.what());
    return nullptr;
  }
}

const Module* Linker::labelled(const std::string& label) {
  const auto file = std::ranges::find(files_, label, &File::label);
  if (file == files_.end()) return nullptr;
  std::string why_not;
  if (const Module* module = readable(*file, why_not)) return module;
  throw Obstacle(why_not);
}

// A build may have a thousand files, so one that is not a source is parsed only if its own text has the name.
bool Linker::may_define(File& file, const std::string& name) {
  if (!file.outer_names) {
    try {
      file.outer_names = outer_names_in(Text(decode(reading_.read(file.compilation.path))));
    } catch (const std::runtime_error&) {
      file.outer_names.emplace();  // as for a file that the build has not yet generated
    }
  }
  return file.outer_names->contains(name);
}

std::optional<Symbol> Linker::definition(const std::string& name, const Module& home) {
  std::optional<Symbol> best = export_of(home, name);
  const auto settled = [&best] { return best && strength_of(*best) == Strength::Strong; };
  std::string why_not;
  for (const bool among_sources : {true, false}) {
    if (settled()) return best;
    for (File& file : files_) {
      if (file.is_source != among_sources) continue;
      const bool likely = may_define(file, name);
      std::string fault;
      const Module* module = likely || among_sources ? readable(file, fault) : nullptr;
      if (likely && module == nullptr) why_not = fault;
      const std::optional<Symbol> found = module != nullptr ? export_of(*module, name) : std::nullopt;
      if (!found) continue;
      if (settled() && strength_of(*found) == Strength::Strong) {
        throw Obstacle(fmt::format("`{}` is defined in both {} and {}: name only the right one as a source", name,
                                   best->module->path, module->path));
      }
      if (!best || strength_of(*found) > strength_of(*best)) best = found;
    }
  }
  if (settled() || why_not.empty()) return best;
  throw Obstacle(fmt::format("`{}` may be defined in another file, but {}", name, why_not));
}

bool Linker::may_define(const std::string& name, const Module& home) try {
  return definition(name, home).has_value();
} catch (const Obstacle&) {
  return true;
}

std::string Linker::caller_of(const std::string& function, const Module& home) {
  if (!home.exports.contains(function)) return "";
  for (File& file : files_) {
    std::string ignored;
    const Module* module = file.is_source ? readable(file, ignored) : nullptr;
    if (module == nullptr || module == &home || module->internal.contains(function) ||
        module->exports.contains(function)) {
      continue;
    }
    if (!file.callers) {
      file.callers.emplace();
      for (const Node& node : module->root.inner) {
        const bool counts = node.body() != nullptr && node.name != "main" && module->unit.in_main_file(node.place);
        if (counts) add_references(node, node.name, *file.callers);
      }
    }
    if (const auto found = file.callers->find(function); found != file.callers->end()) {
      return fmt::format("`{}` in {}", found->second, module->path);
    }
  }
  return "";
}

}  // namespace fpcert::frontend::c
