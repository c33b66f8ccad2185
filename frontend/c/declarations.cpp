// Walks the tree for functions and for variables that outlive a call.
#include "frontend/c/declarations.hpp"

#include <algorithm>
#include <functional>

namespace fpcert::frontend::c {
namespace {

void walk(const Node& node, const std::function<void(const Node&)>& visit) {
  for (const Node& child : node.inner) {
    visit(child);
    walk(child, visit);
  }
}

bool is_static_variable(const Node& node) { return node.kind == "VarDecl" && node.detail == "static"; }

}  // namespace

Declarations::Declarations(const Node& root) {
  for (const Node& node : root.inner) {
    if (std::ranges::count(node.attributes, "WeakAttr") + std::ranges::count(node.attributes, "AliasAttr") > 0) {
      weak.insert(node.name);
    }
    if (node.kind == "VarDecl" && (!globals.contains(node.name) || !globals[node.name]->initialised)) {
      globals[node.name] = &node;
    }
    if (node.kind != "FunctionDecl" || node.implicit) continue;
    functions[node.name].push_back(&node);
    walk(node, [this](const Node& part) {
      if (is_static_variable(part)) statics[part.id] = &part;
    });
  }
}

const Node* Declarations::definition(const std::string& name) const {
  const auto found = functions.find(name);
  if (found == functions.end()) return nullptr;
  const auto defined = std::ranges::find_if(found->second, [](const Node* node) { return node->body() != nullptr; });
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
      const Node* body = definition(callee->name);
      if (body != nullptr && body != &function && found.callees.insert(body->name).second) pending.push_back(body);
    });
  }
  return found;
}

}  // namespace fpcert::frontend::c
