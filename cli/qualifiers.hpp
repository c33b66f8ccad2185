// The options that make a claim another claim, and what follows from them.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string>

#include "fpcert/checker.hpp"

namespace fpcert::cli {

struct Modulus {
  std::string expression;  // in FPCore, spelt in one way only
  mpq_class value;         // close to that of the expression
};

// A positive number, PI, or NUMBER*PI.
std::optional<Modulus> read_modulus(const std::string& text);

// Whether a claim so qualified meets a requirement that has no qualifier.
inline bool meets_plain(const checker::Qualifiers& qualifiers) {
  return qualifiers.size() == qualifiers.count("contraction");
}

// The same for a source's requirement, which may be against the specification.
inline bool meets_stated(checker::Qualifiers qualifiers, bool against_spec) {
  return (!against_spec || qualifiers.erase("against") > 0) && meets_plain(qualifiers);
}

// What follows the kind of a claim in a sentence: ", against spec, modulo 360".
std::string in_words(const checker::Qualifiers& qualifiers);

// What follows a program's name in the name of its certificate: ".cert", ".rel-error.cert", ".modulo-360.cert".
std::string certificate_ending(checker::ClaimKind kind, const checker::Qualifiers& qualifiers);

}  // namespace fpcert::cli
