// An index of what a unit declares.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "frontend/c/tree.hpp"

namespace fpcert::frontend::c {

// What a function's body mentions, and those of the functions that it calls.
struct Reach {
  std::set<std::string> callees;
  std::vector<const Node*> statics;  // its own first
};

struct Declarations {
  explicit Declarations(const Node& root);

  std::map<std::string, std::vector<const Node*>> functions;  // every declaration of each, by name
  std::map<std::string, const Node*> globals;                 // by name; the definition, if there is one
  std::map<std::string, const Node*> statics;                 // those inside functions, by id
  std::set<std::string> weak;                                 // names that the linker may give another meaning

  // Null if the unit has no body for it.
  [[nodiscard]] const Node* definition(const std::string& name) const;
  [[nodiscard]] Reach reach(const Node& function) const;
};

}  // namespace fpcert::frontend::c
