// A test program as the oracle holds it: trees of words, with the assumptions and the kind of claim.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string>
#include <vector>

#include "tests/property/format.hpp"

namespace fpcert::tests::property {

// A word, or else a list.
struct Tree {
  std::string word;
  std::optional<mpq_class> number;  // if the word is one
  std::vector<Tree> items;

  [[nodiscard]] const Tree& operator[](std::size_t index) const { return items.at(index); }
};

// The text must be well formed.
Tree parse(const std::string& text);
std::string print(const Tree& tree);
std::string print(const mpq_class& number);

// `format` as changed by the :precision and :round among a list's items.
Format annotated(Format format, const Tree& list);

struct Argument {
  std::string name;
  std::string properties;  // of its `!`, if it has one
  mpq_class lo, hi;
  std::string bounds;  // the conjunct of :pre that keeps it within them
  mpq_class uncertainty;
};

struct Problem {
  std::vector<Argument> arguments;
  std::string properties;  // :precision and :round
  std::vector<std::string> constraints;
  Tree body;
  std::optional<Tree> spec;   // if there is one, the error is measured from it
  std::vector<Tree> callees;  // each (FPCore NAME (ARGUMENT...) PROPERTY... BODY)

  std::string claim = "abs-error";
  std::string modulus;       // if not empty, the error is taken modulo this expression
  bool may_be_zero = false;  // a relative or ulp error covers a result of 0
  bool real_inputs = false;
  std::optional<mpq_class> libm_ulps;

  [[nodiscard]] Format format() const { return annotated({}, parse("(" + properties + ")")); }
  [[nodiscard]] Format format_of(const Argument& argument) const {
    return annotated(format(), parse("(" + argument.properties + ")"));
  }
  [[nodiscard]] std::string precondition() const;
  // The main program, and a file in which it comes before its callees.
  [[nodiscard]] std::string program() const;
  [[nodiscard]] std::string file() const;
  // The fields of a certificate that state the assumptions and qualify the claim.
  [[nodiscard]] std::string assumptions() const;
};

}  // namespace fpcert::tests::property
