// A certificate, parsed in full before anything in it is checked.
#pragma once

#include "program/fpcore.hpp"
#include "rule/rule.hpp"

namespace fpcert::checker {

// The tree is listed in preorder: a split is followed by its lower branch, then its upper one.
struct Step {
  enum class Kind : std::uint8_t { Split, Upper, Lower, Leaf };
  Kind kind = Kind::Leaf;
  const Item* item = nullptr;
  Index node = kNone;
  mpq_class at = 0;
  Rule rule = {};
};

struct Witness {
  const Item* item = nullptr;
  std::vector<mpq_class> inputs = {}, readings = {};
};

struct Proof {
  const Item *item = nullptr, *box_item = nullptr;
  bool simple = false;
  std::vector<Bounds> box = {};
  std::map<Index, const Item*> constraints = {};  // by their place in :pre
  std::optional<Witness> witness = {};
  std::vector<Step> steps = {};
};

Claim read_claim(const Syntax& syntax, Budget& budget);
Proof read_proof(const Item& item, const Graph& graph, Budget& budget);

// The region at the root of the tree. It holds every input that satisfies :pre.
Region root_region(const Graph& graph, const Proof& proof, Budget& budget);
// Sets the verdict's `proved`, `leaves` and `may_diverge`.
void replay(Region region, const Proof& proof, ClaimKind kind, Verdict& verdict);

// One run at one input. A node has no value if the run skips it, if it is undefined, or if an operand has none.
using Run = std::vector<std::optional<Between<Precise>>>;
// The real run of :pre. Without `inputs`, only the nodes that depend on none have values.
Run run_precondition(const Graph& graph, const std::vector<mpq_class>* inputs, Budget& budget);
// A lower bound on the error at the witness.
mpq_class attained(const Graph& graph, const Witness& witness, ClaimKind kind, Budget& budget);
// Whether one of a few points of the box satisfies :pre.
bool finds_input(const Graph& graph, const std::vector<Bounds>& box, const Limits& limits);

}  // namespace fpcert::checker
