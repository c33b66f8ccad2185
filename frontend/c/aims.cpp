#include "frontend/c/aims.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/c/linker.hpp"

namespace fpcert::frontend::c {
namespace {

// An address may travel in a wide integer.
bool may_hold_a_pointer(const Node& node) {
  const std::string& spelling = node.type.plain.empty() ? node.type.written : node.type.plain;
  return !std::ranges::all_of(tokens_of(spelling), [](std::string_view word) {
    return is_listed(word, "const volatile char float double _Bool");
  });
}

}  // namespace

Aims::Aims(const Node& root, const Declarations& declarations) : declarations_(declarations) {
  for (const Node& node : root.inner) visit(node, node);
}

// A variable at file scope may be declared several times.
std::string Aims::key_of(const std::string& name, const std::string& id) const {
  return declarations_.globals.contains(name) || declarations_.functions.contains(name) ? name : id;
}

std::string Aims::holder_of(const Node& place) const {
  if (place.kind == "DeclRefExpr") return key_of(place.name, place.target);
  if (place.kind == "MemberExpr") return "." + place.name;
  const bool is_within = is_listed(place.kind, "ParenExpr ArraySubscriptExpr") || place.detail == "ArrayToPointerDecay";
  return is_within ? holder_of(place.inner.at(0)) : "*";
}

void Aims::visit(const Node& node, const Node& function) {
  for (const Node& child : node.inner) visit(child, function);
  if (node.inner.empty()) return;
  if (node.kind == "VarDecl") flow(key_of(node.name, node.id), node.inner[0]);
  if (node.kind == "BinaryOperator" && node.detail == "=") flow(holder_of(node.inner[0]), node.inner.at(1));
  if (node.kind == "ReturnStmt") flow(function.name, node.inner[0]);
  if (node.kind != "CallExpr") return;
  const Node* callee = &node;
  while (!callee->inner.empty()) callee = &callee->inner[0];
  const Node* definition = declarations_.definition(*callee);
  const std::vector<const Node*> parameters =
      definition != nullptr ? definition->parameters() : std::vector<const Node*>();
  for (std::size_t i = 0; i < parameters.size() && i + 1 < node.inner.size(); ++i) {
    flow(key_of(parameters[i]->name, parameters[i]->id), node.inner[i + 1]);
  }
}

void Aims::flow(const std::string& holder, const Node& value, bool is_address) {
  if (!is_address && !may_hold_a_pointer(value)) return;
  if (value.kind == "DeclRefExpr") {
    const bool lasts = declarations_.globals.contains(value.name) || declarations_.statics.contains(value.target);
    if (is_address && lasts) addresses_[holder].insert(value.name);
    if (may_hold_a_pointer(value)) sources_[holder].insert(holder_of(value));
    return;
  }
  if (value.kind == "MemberExpr" && !is_address) {
    sources_[holder].insert(holder_of(value));
    if (value.arrow) return;
  }
  const bool takes_address =
      (value.kind == "UnaryOperator" && value.detail == "&") || value.detail == "ArrayToPointerDecay";
  const bool reads = value.detail == "LValueToRValue" || value.kind == "CallExpr";
  for (const Node& part : value.inner) flow(holder, part, takes_address || (is_address && !reads));
}

std::set<std::string> Aims::of(const Node& variable, const std::vector<std::string_view>& fields) const {
  std::vector<std::string> pending{key_of(variable.name, variable.id), "*"};
  for (const std::string_view field : fields) pending.push_back(fmt::format(".{}", field));
  std::set<std::string> seen, targets;
  while (!pending.empty()) {
    const std::string holder = std::move(pending.back());
    pending.pop_back();
    if (!seen.insert(holder).second) continue;
    if (addresses_.contains(holder)) targets.insert(addresses_.at(holder).begin(), addresses_.at(holder).end());
    if (sources_.contains(holder)) std::ranges::copy(sources_.at(holder), std::back_inserter(pending));
  }
  return targets;
}

// The run gave each pointer that it found in a variable an object of its own.
void Machine::require_apart() {
  std::map<std::size_t, const Node*> variables;  // by object
  std::multimap<std::string, std::pair<std::string, const Object*>>
      ways;  // by variable: each way in which it was reached
  for (const auto& [declaration, pointer] : persistent_) {
    variables[pointer.cell.object] = declaration;
    const Object& object = memory.object(pointer);
    if (object.is_touched()) ways.emplace(declaration->name, std::pair("its name", &object));
  }
  for (std::size_t index = 1; index < memory.size(); ++index) {
    const Object& object = memory.object({{index, 0}});
    if (!object.pointed_from || !object.is_touched()) continue;
    std::size_t root = index;
    while (const std::optional<Cell>& from = memory.object({{root, 0}}).pointed_from) root = from->object;
    if (!variables.contains(root)) continue;
    const std::string path = memory.leaf(*object.pointed_from).path;
    std::set<std::string> targets;
    for (const Module* file : linked_)
      targets.merge(Aims(file->root, file->declarations).of(*variables[root], tokens_of(path)));
    for (const std::string& target : targets) {
      for (auto [way, end] = ways.equal_range(target); way != end; ++way) {
        if (object.written.empty() && way->second.second->written.empty()) continue;
        throw Obstacle(
            fmt::format("this file may make `{}` point into `{}`, which the function also reaches through {}, "
                        "and changes: use only one of the two",
                        path, target, way->second.first));
      }
      ways.emplace(target, std::pair("`" + path + "`", &object));
    }
  }
}

}  // namespace fpcert::frontend::c
