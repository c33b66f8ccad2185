// What C and infix text are translated into, on the way to FPCore: a graph of FPCore's operations.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/refusal.hpp"

namespace fpcert::frontend::translation {

// Each holds the values of those before it. Exact rounds nothing: it is for integers, conditions and preconditions.
enum class Format : std::uint8_t { Binary32, Binary64, Binary80, Binary128, Exact };

std::string_view name_of(Format format);
mpq_class rounded(const mpq_class& value, Format format);

struct IntegerRange {
  mpz_class low, high;
};

using TermId = std::size_t;

struct Term {
  enum class Kind : std::uint8_t { Input, Literal, Operation };
  Kind kind = Kind::Operation;
  std::string text;  // a literal's spelling, or an operation's name in FPCore
  Format format = Format::Exact;
  std::vector<TermId> operands;
  Position position;
  std::size_t branch =
      0;                 // the arm of an `if` in which it is computed; 0 outside all. Inner arms have greater numbers.
  std::size_t arms = 0;  // of an `if`: the branch of its first arm. That of its second is the next.
  std::string name;      // of an input, or of the variable that first held the value
  mpq_class value;       // of a literal, as written
  std::optional<IntegerRange> range;  // if it stands for an integer

  [[nodiscard]] bool is_input() const { return kind == Kind::Input; }
  [[nodiscard]] bool is_literal() const { return kind == Kind::Literal; }
};

// Operands come before the terms that use them. References stay valid as terms are added.
class Terms {
 public:
  Position position;       // given to new terms
  std::size_t branch = 0;  // likewise

  Term& operator[](TermId id) { return terms_[id]; }
  const Term& operator[](TermId id) const { return terms_[id]; }

  TermId input(Format format);
  TermId literal(const mpq_class& value, Format format, const std::string& spelling = "");
  TermId operation(std::string_view name, Format format, std::vector<TermId> operands);
  // Numbers two new arms, and returns the first.
  std::size_t new_arms() { return (arms_ += 2) - 1; }
  TermId choice(TermId condition, std::size_t arms, TermId first, TermId second);

  // What `root` is computed from, itself included, in order.
  [[nodiscard]] std::vector<TermId> below(TermId root) const;
  [[nodiscard]] std::vector<TermId> inputs_of(TermId root) const;
  // The value in the floating-point run, for a term made of literals, casts, the four operations, fabs, fmin and fmax.
  [[nodiscard]] std::optional<mpq_class> constant(TermId root) const;

 private:
  TermId add(Term::Kind kind, std::string_view text, Format format);

  std::deque<Term> terms_;
  std::size_t arms_ = 0;
};

struct Function {
  std::string_view name;
  std::size_t arity;
  bool from_library;  // IEEE 754 does not say how accurate it is
};

// The function of FPCore, and of math.h, that has this name.
std::optional<Function> function_named(std::string_view name);

// Whether every format has this value, so that no context rounds it.
bool in_every_format(const mpq_class& value);

}  // namespace fpcert::frontend::translation
