// Walks the tree for functions and for variables that outlive a call.
#include "frontend/c/declarations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>

#include "frontend/c/steady.hpp"

namespace fpcert::frontend::c {
namespace {

void walk(const Node& node, const std::function<void(const Node&)>& visit) {
  for (const Node& child : node.inner) {
    visit(child);
    walk(child, visit);
  }
}

bool is_static_variable(const Node& node) { return node.kind == "VarDecl" && node.detail == "static"; }

// Whether an assignment, an increment or a call stands in square brackets, or after a `typeof`.
bool has_effect_in_size(std::string_view spelling) {
  if (spelling.find('[') == std::string_view::npos && spelling.find("typeof") == std::string_view::npos) return false;
  const std::vector<std::string_view> tokens = tokens_of(spelling);
  int depth = 0;
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    const std::string_view token = tokens[i], next = tokens[i + 1];
    depth += token == "[" || is_listed(token, "typeof* __typeof*") ? 1 : token == "]" ? -1 : 0;
    if (depth <= 0) continue;
    const bool steps = is_listed(token, "+ -") && next == token && token.end() == next.begin();
    const bool compares = is_listed(token, "= !") || (is_listed(token, "< >") && tokens[i - 1] != token);
    const bool assigns = next == "=" && !compares && (i + 2 == tokens.size() || tokens[i + 2] != "=");
    const bool calls = next == "(" && is_name(token) &&
                       !is_listed(token, "sizeof typeof* __typeof* _Alignof __alignof* __builtin_offsetof");
    if (steps || assigns || calls) return true;
  }
  return false;
}

// The size of a variable-length array is evaluated where its type is written, but is no part of the syntax tree.
bool hides_an_effect(const Unit& unit, const Node& node) {
  const std::string_view written = std::string_view(unit.code()).substr(node.begin, node.end - node.begin);
  if (node.kind == "ParmVarDecl") return has_effect_in_size(written);
  return std::ranges::any_of(std::array{&node.type, &node.operand_type}, [](const TypeName* type) {
    return (type->written + type->plain).find('[') != std::string::npos && has_effect_in_size(type->written);
  });
}

}  // namespace

Declarations::Declarations(const Unit& unit, const Node& root, const Extensions& extensions)
    : steady(steady_variables(unit, root)), weak(extensions.weak) {
  for (const Node& node : root.inner) {
    // In `struct s {...} f(void)`, the struct is part of the function's declaration.
    while (!node.implicit && !written_.empty() && is_listed(written_.back()->kind, "RecordDecl EnumDecl") &&
           written_.back()->begin >= node.begin) {
      written_.pop_back();
    }
    if (!node.implicit) written_.push_back(&node);
    if (node.kind == "VarDecl" && (!globals.contains(node.name) || !globals[node.name]->initialised)) {
      globals[node.name] = &node;
    }
    if (node.kind != "FunctionDecl" || node.implicit) continue;
    functions[node.name].push_back(&node);
    walk(node, [&](const Node& part) {
      if (is_static_variable(part)) statics[part.id] = &part;
      if (node.body() == nullptr || !hides_an_effect(unit, part)) return;
      hazards.emplace(
          node.name,
          fmt::format("the size of an array ({}) may have a side effect: compute it in a statement of its own",
                      unit.where(part.place)));
      steady.clear();
    });
  }
  walk(root, [&](const Node& node) { add_linkage(unit, node); });
  for (const Hazard& hazard : extensions.hazards) {
    for (const Node* node : declared_at(unit, hazard.offset)) {
      if (node->kind == "FunctionDecl") hazards.emplace(node->name, hazard.reason);
    }
  }
  for (const std::size_t offset : extensions.weak_attributes) {
    const std::vector<const Node*> nodes = declared_at(unit, offset);
    const bool in_tree = std::ranges::any_of(nodes, [](const Node* node) { return node->has_attribute("WeakAttr"); });
    for (const Node* node : nodes) {
      if (!in_tree && node->body() == nullptr) weak.insert(node->name);
    }
  }
  for (const std::string& name : extensions.renamed) {
    hazards.emplace(name, fmt::format("a pragma makes `{}` a weak or other name of something else", name));
  }
}

void Declarations::add_linkage(const Unit& unit, const Node& node) {
  if (node.kind != "FunctionDecl" && node.kind != "VarDecl") return;
  if (node.has_attribute("WeakAttr WeakImportAttr SelectAnyAttr")) weak.insert(node.name);
  // A label says which symbol a name stands for. That is of no account where the definition is in sight.
  const bool defined = node.kind == "VarDecl" ? node.detail != "extern" : definition(node) != nullptr;
  const bool relabelled = node.has_attribute("AsmLabelAttr") && !defined && !unit.in_system_header(node.place);
  if (relabelled || node.has_attribute("AliasAttr WeakRefAttr IFuncAttr")) {
    hazards.emplace(node.name, fmt::format("`{}` is an alias, or a weak or other name of something else", node.name));
  }
}

// An attribute may follow the end that Clang gives a declaration, and may be for all the names before the semicolon.
std::vector<const Node*> Declarations::declared_at(const Unit& unit, std::size_t offset) const {
  const auto end_of = [&unit](const Node* node) {
    return node->body() != nullptr ? node->end : unit.code().find(';', node->end);
  };
  const auto first = std::ranges::upper_bound(written_, offset, {}, end_of);
  return {first, std::find_if(first, written_.end(), [&](const Node* node) { return end_of(node) != end_of(*first); })};
}

const Node* Declarations::at_or_after(std::size_t offset) const {
  const auto found = std::ranges::upper_bound(written_, offset, {}, &Node::end);
  return found == written_.end() ? nullptr : *found;
}

bool Declarations::is_overloaded(const std::string& name) const {
  const auto found = functions.find(name);
  return found != functions.end() &&
         std::ranges::any_of(found->second, [](const Node* node) { return node->has_attribute("OverloadableAttr"); });
}

// The functions of <tgmath.h> share names, and differ in their types.
const Node* Declarations::definition(const Node& reference) const {
  const auto found = functions.find(reference.name);
  if (found == functions.end()) return nullptr;
  const bool overloaded = is_overloaded(reference.name);
  const auto defined = std::ranges::find_if(found->second, [&](const Node* node) {
    return node->body() != nullptr && (!overloaded || node->type.written == reference.type.written);
  });
  return defined == found->second.end() ? nullptr : *defined;
}

Reach Declarations::reach(const Node& function) const {
  Reach found;
  for (std::vector<const Node*> pending{&function}; !pending.empty();) {
    const Node& next = *pending.back();
    pending.pop_back();
    walk(next, [&](const Node& node) {
      if (is_static_variable(node)) found.statics.push_back(&node);
      if (node.kind != "CallExpr") return;
      const Node* callee = &node;
      while (!callee->inner.empty()) callee = &callee->inner[0];
      const Node* body = definition(*callee);
      if (body != nullptr && body != &function && found.callees.insert(body).second) pending.push_back(body);
    });
  }
  return found;
}

}  // namespace fpcert::frontend::c
