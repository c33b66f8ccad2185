// Which declaration a contract or a comment for fpcert belongs to: the next one, and no other.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "frontend/c/contract.hpp"
#include "frontend/c/declarations.hpp"

namespace fpcert::frontend::c {

struct Attachments {
  std::map<std::string, std::vector<Annotation>> by_function;
  std::map<std::string, std::vector<Annotation>> promises;  // the same, and those that only have `ensures`
  std::vector<Refusal> stray_contracts;
  std::map<std::string, std::vector<std::string>> notes;  // by function

  [[nodiscard]] std::vector<Annotation> of(const Node& function) const;
};

// Throws a Refusal for a comment for fpcert that belongs to no function.
Attachments attach(const Unit& unit, const Declarations& declarations);

}  // namespace fpcert::frontend::c
