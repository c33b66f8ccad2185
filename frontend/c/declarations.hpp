// An index of what a unit declares.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "frontend/c/extensions.hpp"
#include "frontend/c/tree.hpp"

namespace fpcert::frontend::c {

// What a function's body mentions, and those of the functions that it calls.
struct Reach {
  std::set<const Node*> callees;
  std::vector<const Node*> statics;  // its own first
};

struct Declarations {
  Declarations(const Unit& unit, const Node& root, const Extensions& extensions);

  std::map<std::string, std::vector<const Node*>> functions;  // every declaration of each, by name
  std::map<std::string, const Node*> globals;                 // by name; the definition, if there is one
  std::map<std::string, const Node*> statics;                 // those inside functions, by id
  std::set<const Node*> steady;                               // the static variables that nothing changes
  std::set<std::string> weak;                                 // names that the linker may give another meaning
  std::map<std::string, std::string> hazards;  // by name: why the function or variable must not be translated

  // The body that a function's name stands for in this place; null if the unit has none.
  [[nodiscard]] const Node* definition(const Node& reference) const;
  [[nodiscard]] bool is_overloaded(const std::string& name) const;
  // The declaration at file scope that holds the offset, or else the next; null if there is none.
  [[nodiscard]] const Node* at_or_after(std::size_t offset) const;
  [[nodiscard]] Reach reach(const Node& function) const;

 private:
  void add_linkage(const Unit& unit, const Node& node);
  [[nodiscard]] std::vector<const Node*> declared_at(const Unit& unit, std::size_t offset) const;

  std::vector<const Node*> written_;  // at file scope, in order
};

}  // namespace fpcert::frontend::c
