// A file of FPCore programs, split into its programs.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/syntax.hpp"

namespace fpcert::frontend {

// (FPCore IDENTIFIER? (ARGUMENT...) PROPERTY... BODY)
struct Program {
  ItemId item = kNoItem;
  std::string name;        // its :name, or else its identifier, or else "program-N", counting from 1
  std::string identifier;  // what other programs call it; empty if nothing
  ItemId arguments = kNoItem, body = kNoItem;
  std::vector<ItemId> properties;  // the name and the value of each, in turn
  std::optional<Refusal> fault;    // why it does not have the form above; the other programs are still of use
  std::vector<std::string> notes;  // from its translation, if it was not written in FPCore
};

struct Source {
  Syntax syntax;
  std::vector<Program> programs;
  std::multimap<std::string, std::size_t, std::less<>> identifiers;  // to indices of programs
  // If it is a translation of C: the decoded C text, to which all positions in `syntax` then refer.
  bool translated = false;
  std::string original;

  // The value of a property such as ":pre", or kNoItem.
  [[nodiscard]] ItemId property(const Program& program, std::string_view name) const;

  // By program: whether it has arguments but no :pre, and another calls it.
  [[nodiscard]] std::vector<bool> subroutines() const;
};

// From a file's bytes, in any encoding that decode() knows. Throws a Refusal if none of its programs can be read.
Source read_source(std::string bytes, const Limits& limits = {});

}  // namespace fpcert::frontend
