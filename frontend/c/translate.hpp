// Translates a C file into FPCore: one program for each floating-point output of each function. See docs/c.md.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/source.hpp"

namespace fpcert::frontend::c {

constexpr std::string_view kTrustedTranslation =
    "the translation of C into FPCore is trusted, not checked. It assumes that the compiler and processor round each "
    "operation to nearest in its type (no contraction into fma, no fast-math, no excess precision, no flush to zero), "
    "and that pointers from outside are valid and do not overlap";

struct Request {
  std::string path;
  std::function<std::string(const std::string& path)> read;  // gives the bytes of a file, or throws
  std::vector<std::string> flags, preconditions;
  std::vector<std::string> names;      // of functions or programs; if there are any, the only ones to translate
  std::vector<std::string> certified;  // programs that are wanted even if their function would be skipped as a helper
  bool library_allowed = true;         // if not, a program that calls sin, exp and the like is refused
  Limits limits;
};

// A function that has a contract or may have a floating-point output, and that is no program.
struct Skipped {
  std::string file, function, reason;
  Position position;
  bool has_body;
};

struct Translation {
  Source source;                       // a function that is refused is a program with a fault
  std::vector<std::string> functions;  // all that the file defines
  std::vector<Skipped> skipped;
  // For each conjunct of each precondition: why it applied to no function here, or empty if it did.
  std::vector<std::vector<std::string>> objections;
};

// Throws a Refusal for a fault of the whole file, and a std::runtime_error for one of an option, or if Clang is
// missing.
Translation translate(const Request& request);

// The function in a precondition "FUNCTION: ..."; empty if it names none.
std::string label_of(const std::string& precondition);

// Whether `name` is that of the program, or of its function, or of the struct or array that its output is part of.
bool selects(const std::string& name, const std::string& program);

}  // namespace fpcert::frontend::c
