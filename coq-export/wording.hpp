// A program in Coq's words. theories/script/Wording.v derives the same words from the data, and the two must agree.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "coq-export/glossary.hpp"

namespace fpcert::coq {

// Indices of the two runs.
constexpr Index kReal = 0, kFloat = 1;

// In a claim about runs every name is a sequence. This stands for its index until a formula is printed.
constexpr char kCall = '@';

// How a theorem names its values. Coq checks a chain of lets by substituting them all, which can take exponential
// time, and its time for a list of binders is quadratic.
enum class Layout : std::uint8_t { Lets, Equations, Functions };

// What a theorem quantifies over, or binds.
struct Variable {
  enum class Kind : std::uint8_t { Number, Flag, Function, Calls };  // the last two are routines of the library
  std::string name;
  Kind kind = Kind::Number;
  Index run = kReal, node = kNone;
};

struct Equation {
  Variable variable;
  Term name, value;
  bool of_branch = false;
};

// What is said of one node in one run.
struct Phrase {
  std::string wording = "Hidden";
  Term term;            // of a number
  Condition condition;  // of a condition; for a When, that the run takes the branch
  std::optional<Equation> equation;
  Texts assumptions, safeguards;
};

struct Routine {
  Term name;
  Op function;  // Cast, if it is given a call's number and exact result
  Context context;
};

struct Wording {
  Layout layout;
  std::vector<std::array<Phrase, 2>> phrases;  // by node and run
  Glossary glossary{layout == Layout::Functions};
  std::vector<Variable> variables = {};  // those that no equation defines
  std::vector<Routine> routines = {};
};

Wording wording_of(const Certificate& certificate);

// Whether the run computes a node of the body.
bool computes(const Graph& graph, Index run, Index id);

}  // namespace fpcert::coq
