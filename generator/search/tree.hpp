// Grows a proof tree best first: the leaf with the worst bound is the next to be split.
#pragma once

#include <deque>
#include <memory>

#include "generator/search/polynomials.hpp"
#include "generator/search/splitter.hpp"

namespace fpcert::generator {

// What the trees of one search share.
struct Workshop {
  Workshop(const Circuit& of, const Options& with);
  // All work so far. It is counted, not timed, so that the result does not depend on the machine's load.
  std::int64_t work();

  const Circuit& circuit;
  const Options& options;
  std::deque<Splitter> splitters;  // one for each thread
  Prober prober;
  Polynomials polynomials;

 private:
  std::int64_t work_ = 0;
};

enum class Stop : std::uint8_t { Closed, Paused, Stalled, OutOfSplits, OutOfWork };

// What a search gets that may give up early.
constexpr std::int64_t kHurriedWork = 8'000'000;

struct Effort {
  std::int64_t splits = 0;
  std::int64_t splits_for_faults = 0;
  std::int64_t work = 0;  // a value of Workshop::work()
  std::int64_t work_for_faults = 0;
  std::int64_t patience = 0;       // the splits that may pass without progress, besides twice those that made some
  std::int64_t pause = INT64_MAX;  // the work at which it stops for now, even with a fault left
};

class Tree {
 public:
  Tree(Workshop& shop, Branch root, Aim aim);

  // Throws a Hazard or a Refusal if a fault cannot be split away. A tree that is taken up again for the same end keeps
  // the patience that it has earned.
  Stop grow(End end, const Effort& effort);
  // Tries polynomial rules on the worst leaves, for as long as that lowers the bound.
  void polish(End end, std::int64_t allowance);
  void polish_root(std::int64_t allowance);

  [[nodiscard]] Real worst(End end) const;
  [[nodiscard]] Real goal(End end) const;  // the score at which the tolerance is met, or that is enough
  [[nodiscard]] const Branch& worst_leaf(End end) const { return branches_[open_leaves(end).front().index]; }
  [[nodiscard]] Real enough() const { return enough_; }
  [[nodiscard]] std::int64_t splits() const { return static_cast<std::int64_t>(branches_.size() / 2); }
  [[nodiscard]] const std::deque<Branch>& branches() const { return branches_; }
  [[nodiscard]] Rule rule() const { return aim_.rule; }
  [[nodiscard]] std::int64_t useful_splits() const { return history_.last_progress; }
  // Whether the last quarter of the splits lowered the bound.
  [[nodiscard]] bool falling() const { return 4 * (splits() - history_.last_progress) <= splits(); }

 private:
  struct Open {
    Real score;
    int depth;
    std::size_t index;
    // Of equal leaves the deepest goes first, which runs down a fault that is real.
    bool operator<(const Open& other) const {
      return std::tie(score, depth, other.index) < std::tie(other.score, other.depth, index);
    }
  };
  [[nodiscard]] std::vector<Open> open_leaves(End end) const;
  std::vector<Expansion> expand(const std::vector<Open>& batch);

  Workshop* shop_;
  Aim aim_;
  Real enough_ = -kInfinity;
  std::deque<Branch> branches_;
  std::int64_t checking_ = 0;  // the work that the leaves will cost the checker
  // Since the tree began on its present end.
  struct History {
    std::int64_t start = 0, last_progress = 0;  // counts of splits
    Real record = kInfinity;                    // the bound at that progress
    Real cheapest = kInfinity;                  // the least of bound times weight
  } history_;
};

}  // namespace fpcert::generator
