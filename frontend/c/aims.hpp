// Which variables a file may make its own pointers point at. A pointer from outside is assumed to overlap no variable,
// but that must not be assumed against the file's own code.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "frontend/c/declarations.hpp"

namespace fpcert::frontend::c {

// It takes no account of the order of statements, and does not tell apart fields of one name.
class Aims {
 public:
  Aims(const Node& root, const Declarations& declarations);

  // The names of the global and static variables that a pointer may point into. It lies in this variable, in a field
  // with one of these names.
  [[nodiscard]] std::set<std::string> of(const Node& variable, const std::vector<std::string_view>& fields) const;

 private:
  void visit(const Node& node, const Node& function);
  [[nodiscard]] std::string holder_of(const Node& place) const;
  [[nodiscard]] std::string key_of(const std::string& name, const std::string& id) const;
  void flow(const std::string& holder, const Node& value, bool is_address = false);

  // A holder is a variable, a field, a function's result, or "*" for whatever a pointer points at.
  const Declarations& declarations_;
  std::map<std::string, std::set<std::string>> addresses_;  // by holder: the variables whose addresses it is given
  std::map<std::string, std::set<std::string>> sources_;    // by holder: those whose values it is given
};

}  // namespace fpcert::frontend::c
