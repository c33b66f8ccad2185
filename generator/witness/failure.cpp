// The search for an input at which an operation really fails. Special points come first, then random ones. Wherever a
// divisor, a radicand or a test before a NAN has had both signs, bisection closes in on the change.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/syntax/numbers.hpp"
#include "generator/witness/bisection.hpp"
#include "generator/witness/replay.hpp"
#include "generator/witness/sampler.hpp"
#include "generator/witness/witness.hpp"

namespace fpcert::generator {
namespace witness {
namespace {

constexpr std::int64_t kWork = 60'000;  // nodes visited, in all
constexpr std::size_t kWatched = 64;    // operands whose signs are followed

std::string verb_for(Trouble trouble, const Graph& graph, NodeId id) {
  if (trouble == Trouble::Invalid) return graph.faults.contains(id) ? graph.faults.at(id) : "is reached";
  if (trouble == Trouble::BadIndex) {
    return fmt::format("has an index that is not a whole number from 0 to {}",
                       graph.arrays.at(graph[id].operands[1]).size() - 1);
  }
  if (trouble == Trouble::Overflow) return "overflows";
  if (trouble == Trouble::DivisionByZero) return "divides by zero";
  if (trouble == Trouble::NegativeRadicand) return "takes the root of a negative number";
  return graph[id].op == Op::Log ? "takes the logarithm of a number that is not positive" : "is undefined";
}

class Hunt {
 public:
  explicit Hunt(const Space& space)
      : space_(space), replay_(space), sampler_(space), work_(kWork + 6 * static_cast<std::int64_t>(replay_.cost())) {
    const Graph& graph = space.graph;
    const bool has_nan = std::ranges::find(graph.nodes, Op::Invalid, &Node::op) != graph.nodes.end();
    for (NodeId id = graph.body; id < graph.size() && watches_.size() < kWatched; ++id) {
      const Node& node = graph[id];
      const bool partial = node.op == Op::Div || node.op == Op::Sqrt || node.op == Op::Log || node.op == Op::Pow;
      if (!partial && !(has_nan && node.op == Op::Negative)) continue;
      const NodeId operand = node.operands[node.op == Op::Div ? 1 : 0];
      if (graph.constant(operand) != nullptr) continue;
      for (const Run run : {Run::Float, Run::Real}) watches_.push_back({operand, run, {}, {}, {}, {}});
    }
  }

  std::optional<Failure> search(const std::vector<Point>& suspects) {
    std::vector<Trial> starts;
    for (const Point& suspect : suspects) {
      if (starts.size() == 16 || !going()) break;
      starts.push_back(space_.trial_at(suspect));
      attempt(starts.back());
    }
    attempt(space_.trial_at(Point(space_.inputs())));
    for (std::size_t round = 0; going() && space_.inputs() > 0; ++round) {
      attempt(sampler_.landmark());
      attempt(sampler_.anywhere());
      if (!starts.empty()) attempt(sampler_.near(starts[round % starts.size()]));
      if (watches_.empty()) continue;
      Watch& watch = watches_[round % watches_.size()];
      if (watch.nearest) attempt(sampler_.near(*watch.nearest));
      if (watch.below && watch.above) {
        bisect(watch, *std::exchange(watch.below, {}), *std::exchange(watch.above, {}));
      }
    }
    return failure_;
  }

 private:
  // An operand that is harmful at or beyond 0, with trials at which it has either sign, and the least magnitude.
  struct Watch {
    NodeId node;
    Run run;
    std::optional<Trial> below, above, nearest;
    mpq_class least;
  };

  [[nodiscard]] bool going() const { return work_ > 0 && !failure_; }

  void report(const Trial& trial, const Outcome& outcome) {
    std::string what = verb_for(outcome.trouble, space_.graph, outcome.node);
    what += outcome.run == Run::Real ? " in the real run" : " in the floating-point run";
    const char* joint = ", if ";
    for (std::size_t i = 0; i < space_.inputs() && outcome.run == Run::Float; ++i) {
      if (trial.readings[i] == trial.inputs[i]) continue;
      what +=
          std::exchange(joint, " and ") + space_.graph.inputs[i].name + " is read as " + exact_text(trial.readings[i]);
    }
    failure_ = {trial.inputs, outcome.node, what};
  }

  // Whether :pre holds.
  bool attempt(const Trial& trial) {
    if (!going()) return false;
    work_ -= static_cast<std::int64_t>(replay_.cost());
    const Outcome outcome = replay_.run(trial);
    if (!outcome.admitted) return false;
    if (outcome.trouble != Trouble::None && outcome.trouble != Trouble::Undecided) report(trial, outcome);
    for (Watch& watch : watches_) {
      const Range* value = replay_.value(watch.node, watch.run);
      if (value == nullptr || space_.inputs() > kWatched) continue;
      std::optional<Trial>& same_sign = sgn(value->lo) < 0 ? watch.below : watch.above;
      if (!same_sign) same_sign = trial;
      if (watch.nearest && abs(value->lo) >= watch.least) continue;
      watch.nearest = trial;
      watch.least = abs(value->lo);
    }
    return true;
  }

  void bisect(const Watch& watch, Trial below, Trial above) {
    close_in(space_, std::move(below), std::move(above), [&](const Trial& trial) -> std::optional<bool> {
      const Range* value = attempt(trial) ? replay_.value(watch.node, watch.run) : nullptr;
      if (value == nullptr) return std::nullopt;
      return sgn(value->lo) < 0;
    });
  }

  const Space& space_;
  Replay replay_;
  Sampler sampler_;
  std::int64_t work_;
  std::vector<Watch> watches_;
  std::optional<Failure> failure_;
};

}  // namespace
}  // namespace witness

std::optional<Failure> find_failure(const Graph& graph, const Domain& domain, const std::vector<Point>& suspects) {
  if (const std::optional<Graph> whole = witness::with_whole_inputs(graph))
    return find_failure(*whole, domain, suspects);
  const std::optional<witness::Space> space = witness::space_of(graph, domain);
  return space ? witness::Hunt(*space).search(suspects) : std::nullopt;
}

}  // namespace fpcert::generator
