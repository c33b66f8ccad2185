// The proof of one case without further decisions: relations, a rule, and a tree of splits that grows at its worst
// leaf.
#pragma once

#include "generator/cases/bench.hpp"

namespace fpcert::cases {

// What some steps prove, and their text.
struct Piece {
  std::vector<std::string> lines;
  Outcome worst = {.empty = true};  // of its leaves
  Interval bounds = {};             // of them all, unless `worst` is empty
  Int leaves = 0;
  bool may_be_zero = false;
  std::vector<Interval> peak = {};  // by input: the worst leaf, or nothing

  // A single leaf.
  static Piece of(const Outcome& outcome, const std::string& rule);
  // Counts the other's leaves, but does not take its text.
  void merge(const Piece& other);
};

// The steps of a case, in a form that can be tried on another.
struct Plan {
  struct Split {
    Index node = kNone;  // a leaf has none
    Dyadic at = {};
    const LeafRule* rule = nullptr;
  };
  Index nodes = 0;  // in the case's program
  std::vector<Relation> relations;
  std::vector<Split> steps;  // in preorder
};

struct Aim {
  Dyadic enough;  // no leaf need score less
  Int work;       // what Bench::work() may reach
  Int splits;
  Dyadic tolerance;
  std::vector<const LeafRule*> rules;  // to choose from, the cheapest first; against a specification, there are three
  bool prefer_inner = false;           // split inner values if that is as good, since like cases can share such a tree
  bool alone = false;                  // the program has nothing to decide, so this is its only case
  bool hurried = false;                // another proof will do, so only relations earn all of the work
  bool fewest_cases = false;           // a decision is taken only against a fault
};

Plan grow(Bench& bench, const Region& region, const Aim& aim);
// Nothing if the plan does not fit the region, or a leaf scores more than `most`.
std::optional<Piece> carry_out(Bench& bench, const Region& plain, const Plan& plan, const Dyadic& most);

}  // namespace fpcert::cases
