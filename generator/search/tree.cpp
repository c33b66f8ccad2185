#include "generator/search/tree.hpp"

#include <future>

#include "generator/search/price.hpp"

namespace fpcert::generator {
namespace {

constexpr std::int64_t kWorkWorthAThread = 400'000;
constexpr std::int64_t kMostChecking = 60'000'000;  // well within the checker's default limit
constexpr int kDeepestFault = 400;
constexpr Real kFarFromFloor = 100;
constexpr std::int64_t kPatienceForPeaks = 3;
constexpr std::int64_t kBytesOfSplit = 24;  // with its leaf

bool imposes_polynomials(const Options& options) {
  return options.method == Method::Bernstein || options.method == Method::KrivineStengle;
}

Analyser& first_analyser(std::deque<Splitter>& splitters, const Circuit& circuit, Claim claim) {
  return splitters.emplace_back(circuit, claim).analyser();
}

}  // namespace

Workshop::Workshop(const Circuit& of, const Options& with)
    : circuit(of),
      options(with),
      prober(of, first_analyser(splitters, of, with.claim)),
      polynomials(of, with, splitters[0].analyser()) {}

std::int64_t Workshop::work() {
  for (Splitter& splitter : splitters) work_ += splitter.take_work();
  return work_ += prober.take_work() + polynomials.take_work();
}

Tree::Tree(Workshop& shop, Branch root, Aim aim) : shop_(&shop), aim_(aim) {
  if (shop.options.enough) enough_ = to_real(*shop.options.enough, false);
  if (imposes_polynomials(shop.options)) shop.polynomials.impose(root);
  checking_ = root.estimate.work;
  branches_.push_back(std::move(root));
}

Real Tree::goal(End end) const {
  const Real reached = shop_->prober.reached(end),
             other = shop_->prober.reached(end == End::Upper ? End::Lower : End::Upper);
  if (!isfinite(reached)) return std::max(enough_, shop_->options.claim == Claim::Range ? -kInfinity : Real(0));
  // The sum is the width of a range, and for an error claim just its upper end.
  const Real size = reached + other;
  const Real near = reached + shop_->options.tolerance * (reached != 0 ? std::min(size, fabs(reached)) : size);
  return std::max(enough_, near);
}

// A branch is as good as its own rule or as its worse child, whichever is better.
Real Tree::worst(End end) const {
  std::vector<Real> scores(branches_.size());
  for (std::size_t i = scores.size(); i-- > 0;) {
    const Branch& branch = branches_[i];
    scores[i] = score(branch.estimate, end);
    if (branch.below != 0) scores[i] = std::min(scores[i], std::max(scores[branch.below], scores[branch.below + 1]));
  }
  return scores[0];
}

std::vector<Tree::Open> Tree::open_leaves(End end) const {
  std::vector<Open> heap;
  for (std::size_t i = 0; i < branches_.size(); ++i) {
    if (branches_[i].below == 0) heap.push_back({score(branches_[i].estimate, end), branches_[i].depth, i});
  }
  std::make_heap(heap.begin(), heap.end());
  return heap;
}

std::vector<Expansion> Tree::expand(const std::vector<Open>& batch) {
  std::vector<Expansion> expansions(batch.size());
  const std::int64_t work = 8 * branches_[0].cheap.work * std::ssize(batch);
  const auto threads = static_cast<std::size_t>(std::clamp<std::int64_t>(
      std::min(work / kWorkWorthAThread, std::ssize(batch)), 1, std::max(shop_->options.threads, 1)));
  while (shop_->splitters.size() < threads) shop_->splitters.emplace_back(shop_->circuit, shop_->options.claim);
  const auto take_share = [&](std::size_t thread) {
    for (std::size_t i = thread; i < batch.size(); i += threads) {
      expansions[i] = shop_->splitters[thread].expand(branches_[batch[i].index], aim_);
    }
  };
  std::vector<std::future<void>> others;
  // If a thread cannot be started, this one does its share afterwards.
  for (std::size_t thread = 1; thread < threads; ++thread)
    others.push_back(std::async(std::launch::async | std::launch::deferred, take_share, thread));
  take_share(0);
  for (std::future<void>& other : others) other.get();
  return expansions;
}

Stop Tree::grow(End end, const Effort& effort) {
  if (std::exchange(aim_.end, end) != end) history_ = {splits(), splits()};
  auto& [start, last_progress, record, cheapest] = history_;
  std::vector<Open> heap = open_leaves(end);
  aim_.goal = goal(end);
  const bool weighs = shop_->options.weighs_size() && shop_->options.claim != Claim::Range;
  for (;;) {
    const Open top = heap.front();
    Branch& worst_leaf = branches_[top.index];
    const bool faulty = worst_leaf.estimate.kind == Estimate::Kind::Fault;
    shop_->splitters[0].advise(worst_leaf, aim_);
    if (top.score > goal(end)) shop_->prober.probe(worst_leaf, end);
    if (top.score > goal(end) && splits() == start && !faulty) shop_->prober.survey(end);
    aim_.goal = goal(end);
    if (std::min(top.score, score(branches_[0].estimate, end)) <= aim_.goal) return Stop::Closed;
    if (shop_->options.progress) shop_->options.progress(splits() + 1, top.score);

    const Real bound = std::min(top.score, score(branches_[0].estimate, end));
    if (faulty || !isfinite(record) || record - bound > shop_->options.tolerance * fabs(record)) {
      record = bound, last_progress = splits();
    }
    const std::int64_t splits_left = (faulty ? effort.splits_for_faults : effort.splits) - splits();
    const bool spent = shop_->work() > (faulty ? effort.work_for_faults : effort.work) ||
                       checking_ + branches_[0].estimate.work > kMostChecking;
    if (faulty && (splits_left <= 0 || spent || top.depth > kDeepestFault))
      refuse(shop_->circuit, worst_leaf.cell, worst_leaf.estimate);
    if (splits_left <= 0 || spent) return spent ? Stop::OutOfWork : Stop::OutOfSplits;
    // No bound is below the goal, so from here on no gain could pay for the splits that it takes.
    const double weight = weight_of(static_cast<std::size_t>(kBytesOfSplit * splits()));
    cheapest = std::min(cheapest, bound * weight);
    if (weighs && cheapest < aim_.goal * weight) return Stop::Closed;
    // Equal peaks hold the bound up until the last of them is split. Unlike a floor, each gives way after a few splits.
    const bool stuck =
        worst_leaf.streak > 2 * static_cast<int>(shop_->circuit.inputs()) && bound < kFarFromFloor * aim_.goal;
    const std::int64_t patience = effort.patience + 2 * (last_progress - start);
    if (splits() - last_progress > (stuck ? 1 : kPatienceForPeaks) * patience) return Stop::Stalled;
    if (shop_->work() > effort.pause) return Stop::Paused;

    // Batches grow with the tree and not with the number of threads, which therefore never changes the result.
    const std::int64_t batch_size = faulty || imposes_polynomials(shop_->options)
                                        ? 1
                                        : std::min({1 + splits() / 16, splits_left, std::int64_t{64}});
    std::vector<Open> batch;
    while (std::ssize(batch) < batch_size && !heap.empty() && heap.front().score > aim_.goal) {
      std::pop_heap(heap.begin(), heap.end());
      batch.push_back(heap.back());
      heap.pop_back();
    }
    if (batch.empty()) return Stop::Stalled;
    std::vector<Expansion> expansions = expand(batch);
    if (expansions[0].split.slot == kNoSlot && faulty) refuse(shop_->circuit, worst_leaf.cell, worst_leaf.estimate);
    if (expansions[0].split.slot == kNoSlot) return Stop::Stalled;
    for (std::size_t i = 0; i < batch.size(); ++i) {
      Branch& parent = branches_[batch[i].index];
      parent.split = expansions[i].split;
      if (parent.split.slot == kNoSlot) {
        heap.push_back(batch[i]);
        std::push_heap(heap.begin(), heap.end());
        continue;
      }
      if (i % 4 == 3) shop_->prober.probe(parent, end);
      parent.below = branches_.size();
      checking_ -= parent.estimate.work;
      for (Branch& child : expansions[i].children) {
        child.depth = parent.depth + 1;
        const Real before = score(parent.cheap, end);
        child.streak = before - score(child.cheap, end) < 1e-4 * fabs(before) ? parent.streak + 1 : 0;
        if (imposes_polynomials(shop_->options)) shop_->polynomials.impose(child);
        checking_ += child.estimate.work;
        heap.push_back({score(child.estimate, end), child.depth, branches_.size()});
        std::push_heap(heap.begin(), heap.end());
        branches_.push_back(std::move(child));
      }
    }
  }
}

void Tree::polish_root(std::int64_t allowance) {
  if (aim_.rule != Rule::Interval) shop_->polynomials.polish(branches_[0], End::Upper, allowance);
}

void Tree::polish(End end, std::int64_t allowance) {
  const std::int64_t limit = shop_->work() + allowance;
  while (shop_->work() < limit && worst(end) > goal(end)) {
    // The highest branch that is still in the proof's way and has not been tried: one rule may replace a whole subtree.
    const Real bound = worst(end);
    std::size_t index = 0;
    while (branches_[index].polished && branches_[index].below != 0) index = open_leaves(end).front().index;
    Branch& branch = branches_[index];
    if (branch.polished || score(branch.estimate, end) < bound) return;
    const std::int64_t before = branch.estimate.work;
    const bool better =
        shop_->polynomials.polish(branch, end, std::min(limit - shop_->work(), kMostChecking - checking_));
    checking_ += branch.estimate.work - before;
    if (!better && index != 0) return;
  }
}

}  // namespace fpcert::generator
