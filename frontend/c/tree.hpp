// Clang's syntax tree, reduced to what the translation reads.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace fpcert::frontend::c {

// Deeper syntax, and deeper calls and branches, are refused.
constexpr int kMaxDepth = 600;

struct TypeName {
  std::string written, plain;  // `plain` is without its outermost typedefs, if it has any
};

// The ways in which control can leave a statement other than by its end.
constexpr unsigned kReturns = 1, kBreaks = 2, kContinues = 4;

struct Node {
  std::string kind;  // Clang's name for it; empty for a missing part of a `for`
  std::string id, name;
  std::string detail;  // an operator, the kind of a cast, a storage class, a tag's keyword, or a literal's value
  std::string target;  // the id of the declaration that it refers to, that a typedef defines, or that it initialises
  TypeName type;
  TypeName operand_type;                      // of sizeof(TYPE), of `enum e : TYPE`, or that in which `+=` computes
  std::size_t begin = 0, end = 0, place = 0;  // offsets in the unit's code. `place` is a declaration's name.
  bool postfix = false, arrow = false, bit_field = false, initialised = false, implicit = false;
  unsigned jumps = 0;
  std::vector<Node> inner;
  std::vector<std::string> attributes;

  [[nodiscard]] bool is_loop() const { return kind == "ForStmt" || kind == "WhileStmt" || kind == "DoStmt"; }
  // Of a function; null for a prototype.
  [[nodiscard]] const Node* body() const {
    return !inner.empty() && inner.back().kind == "CompoundStmt" ? &inner.back() : nullptr;
  }
  [[nodiscard]] std::vector<const Node*> parameters() const;
  // Any of these, which spaces divide.
  [[nodiscard]] bool has_attribute(std::string_view kinds) const;
};

// Throws a Refusal if the text is not such a tree.
Node read_tree(const std::string& json);

}  // namespace fpcert::frontend::c
