// Translates a C file into FPCore: one program for each floating-point output of each function. See docs/c.md.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/infix/formula.hpp"
#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/source.hpp"

namespace fpcert::frontend::c {

constexpr std::string_view kTrustedTranslation =
    "the translation of C into FPCore is trusted, not checked. It assumes that the compiler and processor round each "
    "operation to nearest in its type (no contraction into fma, no fast-math, no excess precision, no flush to zero), "
    "and that pointers from outside are valid and do not overlap";

class Linker;
class Machine;
struct Node;
struct Cell;

// Programs are about every call of a run, if `over_steps` is set. docs/steps.md has the rest.
struct RunOptions {
  bool over_steps = false;
  std::vector<std::string> initial = {}, fixed = {};
};

// Marks the program of a run whose output has a required bound. That is about one call, and so about another program.
constexpr std::string_view kRequiredOfOneCall = ":fpcert-one-call-required";

struct Request {
  std::string path;
  std::function<std::string(const std::string& path)> read;  // gives the bytes of a file, or throws
  std::vector<std::string> flags, preconditions;
  std::vector<std::string> names;      // of functions or programs; if there are any, the only ones to translate
  std::vector<std::string> certified;  // programs that are wanted even if their function would be skipped as a helper
  bool library_allowed = true;         // if not, a program that calls sin, exp and the like is refused
  Limits limits;
  bool contraction_allowed = false;  // if not, a program is refused whose build may fuse a product and a sum
  // The other files, with the same `read`, `flags` and `limits`; null for none. Unless `whole_project` is set, they are
  // consulted only for a function that cannot do without them, so that naming one more file changes no certificate.
  Linker* linker = nullptr;
  bool whole_project = false;
  bool in_project_file = false;            // which is then where advice tells the user to write
  std::vector<std::string> declined = {};  // functions that count as marked fpcert-skip
  // Is shown each output of a function once that has run, even if it then lacks a range.
  using Observer =
      std::function<void(const std::string& program, const Node& function, Machine& machine, const Cell& output)>;
  Observer observer = {};
  infix::SpecOptions specs = {};
  RunOptions run = {};
  bool required_too = false;  // `names` leave out no program that has a required bound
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
  std::vector<Skipped> left_out;  // those with a required bound that the request's names leave out
  // For each conjunct of each precondition, initial condition and fixed input: why it applied to no function here, or
  // nothing if it did.
  std::vector<std::vector<std::optional<infix::OptionMistake>>> objections;
  std::map<std::string, std::vector<std::string>> missing_ranges;  // by function
  std::set<std::string> other_files;                               // those that were used
};

// Throws a Refusal for a fault of the whole file, and a std::runtime_error for one of an option, or if Clang is
// missing.
Translation translate(const Request& request);

// The function in a precondition "FUNCTION: ..."; empty if it names none.
std::string label_of(const std::string& precondition);

// Whether `name` is that of the program, or of its function, or of the struct or array that its output is part of.
bool selects(const std::string& name, const std::string& program);

}  // namespace fpcert::frontend::c
