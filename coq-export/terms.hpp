// Coq's notation for real numbers and for conditions on them, and the library's for numbers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "coq-export/certificate.hpp"

namespace fpcert::coq {

// How loosely a term binds. `&&` is as a product, and `||` as a sum.
enum class Level : std::uint8_t {
  Name,
  Numeral,
  Application,
  Product,
  Sum,
  Comparison,
  Conjunction,
  Disjunction,
  Loose
};

struct Term {
  std::string text;
  Level level = Level::Name;

  // In parentheses, if it binds more loosely than `most`.
  [[nodiscard]] std::string within(Level most) const { return level > most ? "(" + text + ")" : text; }
};

// The exact value, and the `number` of the library whose value Coq computes to just that term.
Term real_term(const mpq_class& value);
std::string number_data(const mpq_class& value);
// The same in the checker's notation, 2.220447e-16, where that is exact, and the library's `spelling`.
Term bound_term(const mpq_class& value);
std::string bound_data(const mpq_class& value);

// A `number` that no theorem mentions, and so may be spelled as is quickest to read.
std::string point_data(const mpq_class& value);
// A `bigQ`.
std::string rational_data(const mpq_class& value);

Term applied(const std::string& function, const Term& x);
Term applied(const Term& function, const Term& x);
// `op` is one of the four operations.
Term infix(Op op, const Term& x, const Term& y);
Term magnitude(const Term& x);
Term chosen(const Term& condition, const Term& x, const Term& y);

// A `test` of theories/script/Phrase.v: its `truth`, and what it `states`.
struct Test {
  Term truth, statement;
  std::optional<std::pair<Term, Term>> at_most = std::nullopt;  // if it is that comparison
};

// A test, and what `negate` makes of it.
struct Condition {
  Test holds, fails;

  [[nodiscard]] Condition negated() const { return {fails, holds}; }
};

Condition always(bool holds);
// A term of type bool.
Condition flag(const Term& truth);
Condition below(const Term& x, const Term& y, bool downward = false);
Condition equal(const Term& x, const Term& y);
Condition conjoined(const Condition& first, const Condition& second);
// The two as one equation, if they are that.
std::optional<Condition> equality(const Condition& first, const Condition& second);

}  // namespace fpcert::coq
