// The search for version 2 proofs has no model of its own. It tries each step on the checker's.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "fpcert/parts.hpp"

namespace fpcert::cases {

using namespace checker;

// One side of a split.
struct Cut {
  Index node;
  Dyadic at;
  bool upper;
};
using Cell = std::vector<Cut>;

// A leaf's rule, and how a certificate writes it.
struct LeafRule {
  Step step;
  std::string text;
};

// What a rule gives on a cell.
struct Outcome {
  bool empty = false;
  std::optional<Rejection> fault = {};
  Index faulty = kNone;  // the node of the fault, if it is at one
  Interval bounds = {};
  Dyadic score = {};  // what the search makes small: the error's bound, or for a range its width. A fault's is huge.
  Dyadic gap = {};    // the part of an error that is not roundoff
  bool may_be_zero = false;
};

// The score of a fault, which is above that of any bound.
inline Dyadic fault_score() { return Dyadic::two_to(kExponentRange / 2); }

// A claim and its program, as the checker reads them from a certificate that has no proof yet.
class Bench {
 public:
  // Throws a Rejection.
  Bench(std::string certificate, const Limits& limits);

  // From now on, the root has these conjuncts of :pre as constraints.
  void constrain(const std::vector<Index>& places);
  [[nodiscard]] const Region& root() const { return *root_; }
  [[nodiscard]] const Syntax& syntax() const { return syntax_; }
  [[nodiscard]] const Claim& claim() const { return claim_; }
  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] Budget& budget() { return budget_; }
  [[nodiscard]] Int work() const { return budget_.spent; }

  // The rule that the text spells, which may name no node.
  const LeafRule& rule(const std::string& text);
  // With `model`, also gives the states that were found, which stop at a fault.
  Outcome evaluate(const Region& whole, const Cell& cell, const LeafRule& rule, Model* model = nullptr);
  // The score at about one input of the box, below which no splitting goes; 0 if it has none there, or a jump. Turn 0
  // is near the middle, and the others are scattered, often near the ends.
  Dyadic probe(const Region& whole, std::span<const Interval> box, const LeafRule& rule, Index turn);

 private:
  [[nodiscard]] Dyadic score_of(const Interval& bounds) const;

  struct Spelt {
    std::string text;
    std::optional<Syntax> syntax;
    LeafRule rule;
  };
  std::string text_;
  Budget budget_;
  Syntax syntax_;
  Claim claim_;
  Graph graph_;
  Proof proof_;
  std::optional<Region> root_;
  std::optional<Interval>
      inner_;  // for a range claim: the probes' values, so that a score counts what lies beyond them
  std::map<std::string, Spelt> rules_;
};

// An input's name, or a node's number.
std::string name_of(const Graph& graph, Index node);
// The differences between the two runs' paths: where they are joined, and at the end.
std::vector<Index> gaps_in(const Graph& graph);
// By node: whether one of the roots is computed from it, or is it.
std::vector<bool> cone_of(const Graph& graph, const std::vector<Index>& roots);

}  // namespace fpcert::cases
