// Replays the tree. The checker derives each region from its parent's, so no input is left out.
#include "proof/certificate.hpp"

namespace fpcert::checker {
namespace {

// The path from the root to the region at hand, with what is needed to go back up it.
class Path {
 public:
  explicit Path(Region& region) : region_(region) {}
  void narrow(Index node, const Interval& fact, const Step* upper_branch = nullptr) {
    const Bounds& side = node < region_.box.size() ? region_.box[node] : Bounds{};
    region_.budget.spend(cost(side.lower) + cost(side.upper));
    changes_.push_back({node, region_.facts[node], side, upper_branch});
    region_.facts[node] = meet(region_.facts[node], fact);
  }
  // The two branches have v <= at and v >= at, rounded outward, so each input is in one of them.
  void enter(const Step& split, bool upper) {
    const Interval old = region_.facts[split.node];
    const Interval at = Interval::of(split.at);
    const Interval part = upper ? Interval(at.lo, old.hi) : Interval(old.lo, at.hi);
    narrow(split.node, part, upper ? nullptr : &split);
    if (split.node >= region_.box.size()) return;
    Bounds& side = region_.box[split.node];
    split.item->require(side.lower < split.at && split.at < side.upper, "this split is outside its box");
    (upper ? side.lower : side.upper) = split.at;
  }
  // Goes on to the next branch that has no proof yet. False if there is none.
  bool next() {
    while (!changes_.empty()) {
      Change& last = changes_.back();
      region_.facts[last.node] = last.fact;
      if (last.node < region_.box.size()) region_.box[last.node] = std::move(last.side);
      const Step* split = last.upper_branch;
      changes_.pop_back();
      if (split == nullptr) continue;
      enter(*split, true);
      return true;
    }
    return false;
  }

 private:
  struct Change {
    Index node;
    Interval fact;
    Bounds side;
    const Step* upper_branch;  // of the split that made this change, if it is still to come
  };
  Region& region_;
  std::vector<Change> changes_;
};

// An empty leaf proves anything.
Proved close(const Region& given, const Step& step, const Claim& claim) {
  if (step.calls > 0) return by_induction(given, step, claim);
  std::optional<Region> narrower;
  const Region* region = prepared(given, narrower);
  const Chords pass = pass_of(step.rule);
  const Index end = given.graph.nodes.size();
  const std::optional<Model> model = region ? analyse(*region, pass.symbols, end, pass.folding) : std::nullopt;
  if (!model) return {std::nullopt, 1};
  Proved proved = leaf_bound(*region, *model, step, claim);
  for (Index guard = given.parting_guard; guard != kNone; guard = given.graph[guard].guard) {
    proved.may_skip |= model->states[guard].real.lo.sign() <= 0;
  }
  return proved;
}

}  // namespace

void Proved::add(const Proved& other) {
  if (other.bounds) bounds = hull(bounds.value_or(*other.bounds), *other.bounds);
  leaves += other.leaves;
  may_diverge |= other.may_diverge;
  roundoff = std::max(roundoff, other.roundoff);
  gap = std::max(gap, other.gap);
  may_skip |= other.may_skip;
}

Proved replay_tree(Region& region, const Case& proof, const Claim& claim) {
  if (proof.last_node_item != nullptr && proof.last_node >= region.graph.nodes.size()) {
    proof.last_node_item->fail("the program has no node " + proof.last_node_item->excerpt());
  }
  for (const Relation& relation : proof.relations) {
    try {
      region.relations.emplace(relation.node,
                               std::make_shared<Quotient>(verified(relation, region.graph, region.budget)));
    } catch (const Rejection& fault) {
      throw Rejection(fault.cause, fault.what(), relation.item->offset);
    }
  }
  Path path(region);
  Proved proved;
  bool open = true;  // some branch has no proof yet
  for (const Step& step : proof.steps) {
    try {
      step.item->require(open, "this step comes after the tree is complete");
      // A large model takes fresh pages from the system, at each step after the first.
      if (&step != proof.steps.data()) region.budget.spend(region.graph.nodes.size() / 4096, 100'000);
      switch (step.kind) {
        case Step::Kind::Split: path.enter(step, false); break;
        case Step::Kind::Upper:
        case Step::Kind::Lower: path.narrow(step.node, lemma(region, step)); break;
        case Step::Kind::Leaf: proved.add(close(region, step, claim)); open = path.next();
      }
    } catch (const Rejection& fault) {
      throw Rejection(fault.cause, fault.what(), fault.offset != kNone ? fault.offset : step.item->offset);
    }
  }
  proof.item->require(!open, "a branch of the tree is missing");
  return proved;
}

}  // namespace fpcert::checker
