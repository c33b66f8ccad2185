// A certificate, parsed in full before anything in it is checked.
#pragma once

#include "program/fpcore.hpp"
#include "program/specialise.hpp"
#include "rule/rule.hpp"

namespace fpcert::checker {

// By input that is state: its `real` value and its `error`.
using Invariant = std::map<Index, State>;

// The tree is listed in preorder: a split is followed by its lower branch, then its upper one.
struct Step {
  enum class Kind : std::uint8_t { Split, Upper, Lower, Leaf };
  Kind kind = Kind::Leaf;
  const Item* item = nullptr;
  Index node = kNone;
  mpq_class at = 0;
  Rule rule = {};
  std::optional<Bernstein> gap = {};  // a leaf may have a rule of its own for the gap
  Index calls = 0;                    // if not 0, the leaf is an induction over so many
  Invariant invariant = {};
};

// The proof of one case: a tree of steps or, if `decided` is set, a proof for each pair of values of that node.
struct Case {
  const Item* item = nullptr;
  std::vector<Relation> relations = {};
  std::vector<Step> steps = {};
  Index last_node = 0;  // the greatest that those name, and where
  const Item* last_node_item = nullptr;
  Index cost = 0;                  // of reading them
  std::vector<Index> joined = {};  // Selects of the program, after which the runs share their nodes again
  std::optional<Index> decided = {};
  std::vector<Case> parts = {};            // the last serves every pair that is not listed
  std::map<Runs<Int>, Index> listed = {};  // places in `parts`
};

struct Witness {
  const Item* item = nullptr;
  std::vector<mpq_class> inputs = {};
  std::map<Index, mpq_class> readings = {};  // of those that are not read as they are
};

struct Proof {
  const Item *item = nullptr, *box_item = nullptr, *sequence = nullptr;
  bool simple = false;
  std::vector<Bounds> box = {};
  std::map<Index, const Item*> constraints = {};  // by their place in :pre
  std::optional<Witness> witness = {};
  Case whole = {};
};

Claim read_claim(const Syntax& syntax, Budget& budget);
Step read_step(const Item& item, const Graph& graph, Budget& budget);
std::optional<Int> read_trips(const Item& proof);
Proof read_proof(const Item& item, const Graph& graph, Budget& budget);

// The region at the root of the tree. It holds every input that satisfies :pre.
Region root_region(const Graph& graph, const Proof& proof, Budget& budget);

// What some leaves prove.
struct Proved {
  std::optional<Interval> bounds;  // on the error, or for a range claim on both results; none if all are empty
  Int leaves = 0;
  bool may_diverge = false;
  Dyadic roundoff = 0, gap = 0;  // the greatest of each part of an error, in the claim's units
  bool may_skip = false;  // the runs may not reach the decision on which they would part, and so may decide alike
  void add(const Proved& other);
};

// The program of a case, and the region of the inputs at which the runs decide so.
struct Setting {
  Setting(const Region& root, const Decisions& decisions);
  Setting(const Setting&) = delete;
  Setting& operator=(const Setting&) = delete;
  [[nodiscard]] Copies copies(Index node) const;
  std::optional<Specialised> specialised;  // unless there is nothing to specialise
  Region region;
  bool parted = false;  // the runs differ on some decision
};

// Every pair of values that the two runs may give a node, where they have made these decisions.
std::vector<Decision> outcomes(const Region& root, const Decisions& decisions, Index node);
// The numbers of a decision's (case ...). A run that has no value is written as 0; that only chooses a proof.
Runs<Int> label_of(const Decision& decision);
// Sets the verdict's `proved`, `alike`, `leaves` and `may_diverge`.
void replay(Region& root, const Case& whole, const Claim& claim, Verdict& verdict);
// It adds the proof's relations to the region. When it returns, the box and the facts are as they were.
Proved replay_tree(Region& region, const Case& proof, const Claim& claim);
// The region or, if its facts are to be narrowed, the narrower one, kept in `store`. Null if that is empty.
const Region* prepared(const Region& region, std::optional<Region>& store);
// What a leaf's rule proves, given the model of its prepared region.
Proved leaf_bound(const Region& region, const Model& model, const Step& step, const Claim& claim);
// What a lemma proves of its node's real value.
Interval lemma(const Region& given, const Step& step);

// After a call, a variable's error is its error before it times a number in `gain`, plus at most `rest` either way.
struct Drift {
  Interval gain;
  Dyadic rest;
};

// Consecutive calls as one program, from a state in `start` or, if that is empty, from an initial one.
struct Calls {
  Calls(const Region& root, const Invariant& start, Index count, const Chords* rule);
  [[nodiscard]] const State& at(Index call, Index node) const { return model.states[copies[call][node]]; }
  [[nodiscard]] Drift drift(Index variable, Index next, Budget& budget) const;  // in the first call
  Graph graph;
  std::vector<std::vector<Index>> copies;  // by call, and by node of the program
  Model model;                             // if there is a rule
};
// What a leaf proves of every call of the runs that begin in its region.
Proved by_induction(const Region& root, const Step& step, const Claim& claim);
// A lower bound on the error of the last call of a run that (sequence ...) describes.
mpq_class attained_in_run(const Region& root, const Item& sequence, const Claim& claim);

// One run at one input. A node has no value if the run skips it, if it is undefined, or if an operand has none.
using Run = ByNode<std::optional<Between<Precise>>>;
// The real run of :pre. Without `inputs`, the nodes that depend on none have values; with them, only :pre itself.
Run run_precondition(const Graph& graph, const std::vector<mpq_class>* inputs, Budget& budget);
// The root region as the proof states it, whether or not :pre implies its box. It takes what :pre alone gives.
Region stated_region(const Graph& graph, const Proof& proof, const std::vector<Index>& conjuncts, const Run& constants,
                     Budget& budget);
// A lower bound on the error at the witness.
mpq_class attained(const Graph& graph, const Witness& witness, const Claim& claim, Budget& budget);
// Whether one of a few points of the box satisfies :pre.
bool finds_input(const Graph& graph, const std::vector<Bounds>& box, const Limits& limits);

}  // namespace fpcert::checker
