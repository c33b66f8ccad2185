// The machine's calls to other files, and the variables that files share. No compiler compares the declarations of two
// files, so that is done here.
#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "frontend/c/linker.hpp"

namespace fpcert::frontend::c {
namespace {

// For `extern const float table[]`, the type of an element. Null for any other type.
const Type* open_element(const Node& node, Types& types) {
  std::string spelling = node.type.plain.empty() ? node.type.written : node.type.plain;
  const std::size_t brackets = spelling.find("[]");
  return brackets == std::string::npos ? nullptr : &types.named(spelling.erase(brackets, 2));
}

Obstacle mismatch(const Symbol& symbol) {
  return Obstacle(fmt::format("`{}` has another type here than in {}, or only that file knows the type's fields",
                              symbol.node->name, symbol.module->path));
}

}  // namespace

// A frame of its own hides the caller's variables, whose ids mean nothing in another file.
void Machine::within(const Symbol& symbol, const Action& action) {
  if (symbol.module == &environment_.module) return action();
  const Environment outer = environment_;
  const std::size_t depth = frames_.size();
  const auto leave_file = [&] {
    frames_.resize(depth);
    std::construct_at(&environment_, outer);
  };
  if (std::ranges::count(linked_, symbol.module) == 0) linked_.push_back(symbol.module);
  std::construct_at(&environment_, symbol.module->environment);  // its references cannot be assigned
  frames_.emplace_back();
  try {
    at(*symbol.node, action);
  } catch (...) {
    leave_file();
    throw;
  }
  leave_file();
}

bool Machine::is_at_home(std::size_t offset) const {
  return &environment_.module == linked_[0] && environment_.unit.in_main_file(offset);
}

// It is named and placed as the function that is being translated sees it.
Pointer Machine::create_persistent(const Node& declaration, Origin origin) {
  const Module& module = environment_.module;
  const bool at_home = &module == linked_[0];
  const bool hidden = !at_home && (declaration.detail == "static" || module.internal.contains(declaration.name));
  Pointer pointer = memory.create((hidden ? module.label + "." : "") + declaration.name, type_of(declaration), origin,
                                  at_home ? module.unit.position(declaration.place) : terms.position);
  memory.object(pointer).types = &environment_.types;
  return pointer;
}

Pointer Machine::persistent_in(const Symbol& symbol) {
  Pointer pointer;
  within(symbol, [&] {
    require_no_hazard(symbol.node->name);
    pointer = persistent(*symbol.node);
  });
  return pointer;
}

// The first file to use a variable decides which declaration stands for it. Its definition is sought only if that says
// more: the value of a constant, or the length of an array.
Pointer Machine::global(const Node& declaration) {
  const Module& here = environment_.module;
  const std::string& name = declaration.name;
  if (linker_ == nullptr || here.internal.contains(name)) return persistent(declaration);
  const Type* element = open_element(declaration, environment_.types);
  if (!shared_.contains(name)) {
    const bool says_less = element != nullptr || (type_of(declaration).is_const && !declaration.initialised);
    const std::optional<Symbol> definition = says_less ? linker_->definition(name, *linked_[0]) : std::nullopt;
    shared_[name] = definition ? std::pair(definition->module, definition->node) : std::pair(&here, &declaration);
  }
  const Symbol owner{shared_[name].first, shared_[name].second};
  if (owner.node == &declaration) return persistent(declaration);
  Types& theirs = owner.module->environment.types;
  const Type& type = theirs.of(owner.node->type);
  Agreement agree(environment_.types, theirs);
  const bool agrees = element != nullptr ? type.kind == Type::Kind::Array && agree(*element, *type.element)
                                         : agree(type_of(declaration), type);
  const bool defined_twice = declaration.initialised && owner.node->initialised;
  if (defined_twice) {
    throw Obstacle(fmt::format("`{}` is defined in both {} and {}", name, here.path, owner.module->path));
  }
  if (!agrees || owner.node->kind != "VarDecl") throw mismatch(owner);
  return persistent_in(owner);
}

const Type& Machine::completed_type(const Node& array) {
  const bool is_open = array.kind == "DeclRefExpr" && open_element(array, environment_.types) != nullptr;
  return is_open ? *memory.object(variable(array)).type : type_of(array);
}

std::optional<Pointer> Machine::foreign_global(const std::string& name) {
  const std::optional<Symbol> symbol = linker_ != nullptr ? linker_->definition(name, *linked_[0]) : std::nullopt;
  if (!symbol || symbol->node->kind != "VarDecl") return std::nullopt;
  Pointer pointer;
  within(*symbol, [&] { pointer = global(*symbol->node); });
  return pointer;
}

std::optional<Pointer> Machine::foreign_static(const std::string& label, const std::string& name) {
  const Module* module = linker_ != nullptr ? linker_->labelled(label) : nullptr;
  if (module == nullptr) return std::nullopt;
  if (module->internal.contains(name) && module->declarations.globals.contains(name)) {
    return persistent_in({module, module->declarations.globals.at(name)});
  }
  const Node* found = nullptr;
  for (const auto& entry : module->declarations.statics) {
    if (entry.second->name != name) continue;
    if (found != nullptr) throw Obstacle(fmt::format("{} has two static variables named `{}`", module->path, name));
    found = entry.second;
  }
  return found != nullptr ? std::optional(persistent_in({module, found})) : std::nullopt;
}

std::optional<Value> Machine::call_elsewhere(const std::string& name, const Node& node) {
  if (linker_ == nullptr || environment_.module.internal.contains(name)) return std::nullopt;
  const std::optional<Symbol> callee = linker_->definition(name, *linked_[0]);
  if (!callee) return std::nullopt;
  const Node& function = *callee->node;
  Types& theirs = callee->module->environment.types;
  const std::vector<const Node*> declared = function.parameters();
  const std::string& spelling = function.type.plain.empty() ? function.type.written : function.type.plain;
  Agreement agree(environment_.types, theirs);
  bool agrees = function.body() != nullptr && declared.size() + 1 == node.inner.size() &&
                agree(type_of(node), theirs.named(spelling.substr(0, spelling.find('('))));
  for (std::size_t i = 0; agrees && i < declared.size(); ++i) {
    agrees = agree(type_of(node.inner[i + 1]), theirs.of(declared[i]->type));
  }
  if (!agrees) throw mismatch(*callee);
  take_own_library(name, function);

  const std::vector<Value> arguments = values_of(node, 1);
  const Pointer result = memory.create("", type_of(node), Origin::Local);
  within(*callee, [&] {
    require_callable(name);
    const std::vector<Pointer> parameters = bind(function, arguments);
    enter(function, parameters, result);
    for (const Pointer& parameter : parameters) forget(parameter);
  });
  return type_of(node).kind == Type::Kind::Void ? Value() : load(result, type_of(node));
}

}  // namespace fpcert::frontend::c
