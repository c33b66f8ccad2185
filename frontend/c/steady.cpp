// No other file can name a static variable. So it never changes if every mention of it in this one only reads a part of
// it. Any other mention, such as one that takes its address, counts as a change.
#include "frontend/c/steady.hpp"

#include <algorithm>
#include <vector>

namespace fpcert::frontend::c {
namespace {

// For an expression that is a part of a variable, such as `t[i].x`: the mention of the variable. Otherwise null.
const Node* variable_in(const Node& place) {
  if (place.kind == "DeclRefExpr") return &place;
  if (place.kind == "ParenExpr" || (place.kind == "MemberExpr" && !place.arrow)) return variable_in(place.inner.at(0));
  const bool indexes = place.kind == "ArraySubscriptExpr" && place.inner.at(0).detail == "ArrayToPointerDecay";
  return indexes ? variable_in(place.inner[0].inner.at(0)) : nullptr;
}

class Mentions {
 public:
  explicit Mentions(const Node& root) { visit(root); }

  std::vector<const Node*> variables;
  std::set<std::string> changed;  // the ids of declarations
  bool incomplete = false;        // something may mention a variable unseen

 private:
  void visit(const Node& node) {
    incomplete =
        incomplete || node.kind == "TooDeep" || (node.kind == "VarDecl" && node.has_attribute("AliasAttr WeakRefAttr"));
    if (node.kind == "VarDecl") variables.push_back(&node);
    const bool reads = node.detail == "LValueToRValue" || node.kind == "UnaryExprOrTypeTraitExpr";
    if (reads && !node.inner.empty()) harmless_.insert(variable_in(node.inner[0]));
    if (node.kind == "DeclRefExpr" && harmless_.erase(&node) == 0) changed.insert(node.target);
    for (const Node& child : node.inner) visit(child);
  }

  std::set<const Node*> harmless_;
};

// An attribute such as `section` or `used` may let a tool or assembly change it.
bool is_plain(const Node& variable) {
  return std::ranges::all_of(variable.attributes,
                             [](const std::string& kind) { return is_listed(kind, "AlignedAttr UnusedAttr"); });
}

}  // namespace

std::set<const Node*> steady_variables(const Unit& unit, const Node& root) {
  const Mentions mentions(root);
  // What includes a header may change its variables.
  const auto in_main_header = [&unit](const Node& node) {
    const std::string& file = unit.file_at(node.place);
    return unit.in_main_file(node.place) && (file.ends_with(".h") || file.ends_with(".H"));
  };
  if (mentions.incomplete || std::ranges::any_of(root.inner, in_main_header)) return {};

  // A variable at file scope may be declared again, also by an `extern` in a block.
  std::set<const Node*> at_file_scope;
  for (const Node& node : root.inner) at_file_scope.insert(&node);
  const auto may_change = [&](const Node* variable) {
    return mentions.changed.contains(variable->id) || !is_plain(*variable);
  };
  std::set<std::string> changed_names;
  for (const Node* variable : mentions.variables) {
    const bool linked = at_file_scope.contains(variable) || variable->detail == "extern";
    if (linked && may_change(variable)) changed_names.insert(variable->name);
  }
  std::set<const Node*> steady;
  for (const Node* variable : mentions.variables) {
    const bool changes =
        at_file_scope.contains(variable) ? changed_names.contains(variable->name) : may_change(variable);
    if (variable->detail == "static" && variable->initialised && !changes) steady.insert(variable);
  }
  return steady;
}

}  // namespace fpcert::frontend::c
