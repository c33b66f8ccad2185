#include "generator/search/contest.hpp"

#include <optional>

namespace fpcert::generator {
namespace {

// Of work: what the leader gets before it has rivals, and what each of them gets then and when it has stopped.
constexpr std::int64_t kHeadStart = 4'000'000, kAudition = 2'000'000;
constexpr std::int64_t kLeastLastChance = 2'000'000, kMostLastChance = 30'000'000;
constexpr double kWorkForWholeGap = 4e7;    // so a bound that may fall by 1% is worth about a millisecond
constexpr std::int64_t kMostRoaming = 300;  // probes
constexpr std::int64_t kLeastSplitsOfRival = 64;
constexpr Slot kLargestZonotope = 2000;

class Contest {
 public:
  Contest(Workshop& shop, Tree& leader, const Effort& effort)
      : shop_(shop), leader_(leader), root_(leader.branches()[0]), rule_(leader.rule()), effort_(effort) {}

  Stop run() {
    Stop stop = grow(leader_, kHeadStart);
    if (stop == Stop::Paused) {
      audition();
      stop = grow(leader_, shop_.options.patient_within ? kHurriedWork - kHeadStart : effort_.work);
    }
    if (stop == Stop::Paused && shop_.options.patient_within) {
      if (!(leader_.worst(End::Upper) < *shop_.options.patient_within * leader_.goal(End::Upper))) return give_up();
      stop = grow(leader_, effort_.work);
    }
    if (stop != Stop::Closed) last_chance();
    return closed() ? Stop::Closed : stop;
  }

 private:
  Stop grow(Tree& tree, std::int64_t allowance) {
    Effort effort = effort_;
    effort.pause = shop_.work() + allowance;
    return tree.grow(End::Upper, effort);
  }
  // As if the work had run out, which refuses a fault that is left.
  Stop give_up() {
    Effort none = effort_;
    none.work = none.work_for_faults = 0;
    return leader_.grow(End::Upper, none);
  }
  [[nodiscard]] bool closed() const { return leader_.worst(End::Upper) <= leader_.goal(End::Upper); }
  // The work that is worth spending on what the leader may still gain.
  [[nodiscard]] std::int64_t worth(std::int64_t most) const {
    if (closed()) return 0;
    const Real work = kWorkForWholeGap * (1 - leader_.goal(End::Upper) / leader_.worst(End::Upper));
    const bool thrifty = shop_.options.weighs_size() && work < static_cast<double>(most);
    return thrifty ? static_cast<std::int64_t>(static_cast<double>(work)) : most;
  }

  // Zonotopes cost more, so they must show their worth on the leader's worst leaf, or have ridges to split along.
  std::optional<Tree> zonotope_tree() {
    if (shop_.circuit.size() > kLargestZonotope) return std::nullopt;
    Splitter& splitter = shop_.splitters[0];
    const Aim aim{Rule::Zonotope, End::Upper, -kInfinity, Tactic::Ridges};
    const Branch& worst = leader_.worst_leaf(End::Upper);
    const auto halves_worst = [&] {
      return score(splitter.evaluate(worst.cell, aim).cheap, End::Upper) < score(worst.cheap, End::Upper) / 2;
    };
    if (!splitter.guide().has_ridges() && (rule_ == Rule::Zonotope || !halves_worst())) return std::nullopt;
    return Tree(shop_, splitter.reevaluated(root_, aim), aim);
  }
  // With lemmas that keep costly values in their binades. Unless `anyway`, only if there are such lemmas.
  std::optional<Tree> cutting_tree(std::int64_t allowance, bool anyway) {
    Branch root = root_;
    if (!shop_.polynomials.settle_binades(root, shop_.prober, allowance) && !anyway) return std::nullopt;
    const Aim aim{rule_, End::Upper, -kInfinity, Tactic::Cuts};
    root = shop_.splitters[0].reevaluated(root, aim);
    if (root.cheap.kind != Estimate::Kind::Bounded) return std::nullopt;
    return Tree(shop_, std::move(root), aim);
  }
  void challenge(std::optional<Tree> rival, std::int64_t allowance) {
    if (!rival) return;
    Effort effort = effort_;
    effort.work = effort.work_for_faults = shop_.work() + allowance;
    effort.patience *= 2;
    if (shop_.options.weighs_size())
      effort.splits = std::min(effort.splits, kLeastSplitsOfRival + 2 * leader_.useful_splits());
    try {
      rival->grow(End::Upper, effort);
    } catch (const Refusal&) {
      return;  // a cut can lose what showed an operation safe, and the leader stands
    }
    if (rival->worst(End::Upper) < leader_.worst(End::Upper) * (1 - shop_.options.tolerance))
      leader_ = std::move(*rival);
  }

  // The leader is still gaining, but one polynomial leaf or another tree may do better than all its splits.
  void audition() {
    shop_.prober.roam(End::Upper, static_cast<int>(std::min(kMostRoaming, kAudition / effort_of(root_.cheap))));
    leader_.polish_root(kHeadStart);
    if (!closed()) challenge(zonotope_tree(), worth(kAudition));
    if (!closed()) challenge(cutting_tree(worth(kAudition), false), worth(kAudition));
  }
  // The leader has stopped short of its goal.
  void last_chance() {
    const auto allowance = [&](std::int64_t work) {
      return std::max(worth(std::clamp(work, kLeastLastChance, kMostLastChance)), std::min(work / 4, kMostLastChance));
    };
    if (effort_.splits > 0) {
      const std::int64_t each = allowance(shop_.work());
      challenge(cutting_tree(each, true), each);
    }
    leader_.polish(End::Upper, allowance(shop_.work() / 2));
  }

  Workshop& shop_;
  Tree& leader_;
  const Branch root_;
  const Rule rule_;  // of the first tree
  const Effort& effort_;
};

}  // namespace

Stop grow_with_rivals(Workshop& shop, Tree& leader, const Effort& effort) {
  return Contest(shop, leader, effort).run();
}

}  // namespace fpcert::generator
