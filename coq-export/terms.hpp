// Coq's notation for real numbers, for operations on them, and for the library's data.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <string>

#include "generator/program/graph.hpp"

namespace fpcert::coq {

// How loosely a term binds.
enum class Level : std::uint8_t { Name, Numeral, Application, Product, Sum, Comparison, Conjunction, Disjunction };

struct Term {
  std::string text;
  Level level = Level::Name;

  // In parentheses, if it binds more loosely than `most`.
  [[nodiscard]] std::string within(Level most) const { return level > most ? "(" + text + ")" : text; }
};

// The exact value, and the `number` of the library whose value Coq computes to just that term.
Term real_term(const mpq_class& value);
std::string number_data(const mpq_class& value);

// A `number` that no theorem mentions, and so may be spelled as is shortest.
std::string point_data(const mpq_class& value);
// A `bigQ`.
std::string rational_data(const mpq_class& value);
// In the checker's notation, 2.220447e-16, where that is exact.
Term bound_term(const mpq_class& value);

// An operation that gives a number. One of a single operand ignores `y`.
Term operation_term(generator::Op op, const Term& x, const Term& y);

// The names that a script gives to a context's rounding and to its format, and the library's `context`.
std::string rounding_name(const frontend::Context& context);
std::string format_name(const frontend::Context& context);
std::string context_data(const frontend::Context& context);
// What those names stand for, in Flocq's words.
std::string rounding_meaning(const frontend::Context& context);
std::string format_meaning(const frontend::Context& context);

Term rounded_term(const frontend::Context& context, const Term& exact);

}  // namespace fpcert::coq
