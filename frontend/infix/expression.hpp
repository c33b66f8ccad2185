// The one infix grammar, for `gen -e`, `--pre` and the clauses of ACSL contracts. docs/c.md describes it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace fpcert::frontend::infix {

struct Expression {
  enum class Kind : std::uint8_t {
    Number,
    Name,
    Call,    // `text` is the function
    Prefix,  // `text` is - + ! * or &
    Cast,    // `text` is the type
    Binary,  // `text` is the operator
    Chain,   // comparisons: operand, Name of the sign, operand, ...
    Choice,  // ?:
    Index,
    Member,  // `text` is . or ->, and the second operand is the field's Name, which is * for all fields
    Forall,  // the Names of the variables, then the body
  };
  Kind kind = Kind::Number;
  std::string text;
  std::size_t offset = 0;  // in the text that was parsed
  std::vector<Expression> operands;
  int height = 1;
};

// A fault at a byte of the text. The caller knows where that text came from.
class Mistake : public std::runtime_error {
 public:
  Mistake(std::size_t offset, const std::string& message) : std::runtime_error(message), offset_(offset) {}
  [[nodiscard]] std::size_t offset() const { return offset_; }

 private:
  std::size_t offset_;
};

// Throws a Mistake. Nesting and height are bounded, so the result can be walked recursively.
Expression parse(std::string_view text);

// The operands of the && at the top.
std::vector<const Expression*> conjuncts_of(const Expression& expression);

}  // namespace fpcert::frontend::infix
