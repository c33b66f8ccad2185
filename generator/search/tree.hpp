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

enum class Stop : std::uint8_t { Closed, Stalled, OutOfSplits, OutOfWork };

struct Effort {
  std::int64_t splits = 0;
  std::int64_t splits_for_faults = 0;
  std::int64_t work = 0;  // a value of Workshop::work()
  std::int64_t work_for_faults = 0;
  std::int64_t patience = 0;  // the splits that may pass without progress, besides twice those that made some
  bool resumed = false;
};

class Tree {
 public:
  Tree(Workshop& shop, Branch root, Aim aim);

  // Throws a Hazard or a Refusal if a fault cannot be split away.
  Stop grow(End end, const Effort& effort);
  // Tries polynomial rules on the worst leaves, for as long as that lowers the bound.
  void polish(End end, std::int64_t allowance);
  void polish_root(std::int64_t allowance);

  [[nodiscard]] Real worst(End end) const;
  [[nodiscard]] Real goal(End end) const;  // the score at which the tolerance is met, or that is enough
  [[nodiscard]] Real enough() const { return enough_; }
  [[nodiscard]] std::int64_t splits() const { return static_cast<std::int64_t>(branches_.size() / 2); }
  [[nodiscard]] const std::deque<Branch>& branches() const { return branches_; }
  [[nodiscard]] Rule rule() const { return aim_.rule; }
  // Whether the last quarter of the splits lowered the bound.
  [[nodiscard]] bool falling() const { return falling_; }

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
  bool falling_ = true;
};

}  // namespace fpcert::generator
