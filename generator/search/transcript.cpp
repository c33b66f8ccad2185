#include "generator/search/transcript.hpp"

#include <fmt/core.h>

#include "frontend/syntax/numbers.hpp"
#include "generator/search/price.hpp"
#include "generator/unproved.hpp"

namespace fpcert::generator {
namespace {

constexpr int kDeepestIndent = 16;
constexpr double kLeastLoss = 1e-4, kLossGrowth = 1.1;  // of the fractions of the bound that are tried
// With this much room the checker usually accepts the estimate, and need not be asked twice.
constexpr Real kMargin = 2e-9;

void write(std::string& out, int depth, std::string_view lines) {
  while (!lines.empty()) {
    const std::size_t length = lines.find('\n') + 1;
    out.append(2 + static_cast<std::size_t>(std::min(depth, kDeepestIndent)), ' ').append(lines.substr(0, length));
    lines.remove_prefix(length);
  }
}

std::string split_text(const Circuit& circuit, const Split& split) {
  const bool input = split.slot < circuit.inputs();
  return fmt::format("(split {} {})\n",
                     input ? circuit.graph.inputs[split.slot].name : std::to_string(circuit.gates[split.slot].node),
                     exact_text(to_rational(split.at)));
}

std::string rule_text(const Circuit& circuit, Rule rule, const std::vector<Multiplier>& multipliers = {}) {
  std::string text = rule == Rule::Interval ? "(interval" : rule == Rule::Affine ? "(affine" : "(zonotope";
  if (multipliers.empty()) return text + ")\n";
  text += " (using";
  for (const auto& [slot, value] : multipliers) {
    text += fmt::format(" ({} {})", circuit.gates[slot].node, exact_text(to_rational(value)));
  }
  return text + "))\n";
}

// The scores that no leaf of a proof may pass.
struct Level {
  Real upper, lower;

  [[nodiscard]] bool needs_split(const Branch& branch) const {
    return branch.below != 0 &&
           (score(branch.estimate, End::Upper) > upper || score(branch.estimate, End::Lower) > lower);
  }
  [[nodiscard]] bool needs_multipliers(const Branch& leaf) const {
    return !leaf.multipliers.empty() && leaf.cheap.unaided > upper;
  }
};

// Measures the proofs that a tree holds, at one level after another.
class Ruler {
 public:
  Ruler(const Circuit& circuit, const Tree& tree) : circuit_(circuit), tree_(tree), lengths_(tree.branches().size()) {}

  std::size_t bytes_at(const Level& level) {
    const std::size_t bare = rule_text(circuit_, tree_.rule()).size();
    std::size_t bytes = 0;
    for (std::vector<std::size_t> pending{0}; !pending.empty();) {
      const Branch& branch = tree_.branches()[pending.back()];
      auto& [as_split, as_leaf] = lengths_[pending.back()];
      pending.pop_back();
      if (level.needs_split(branch)) {
        if (as_split == 0) as_split = split_text(circuit_, branch.split).size();
        bytes += branch.lemmas.text.size() + as_split;
        pending.insert(pending.end(), {branch.below, branch.below + 1});
        continue;
      }
      const bool aided = level.needs_multipliers(branch);
      if (aided && as_leaf == 0) as_leaf = rule_text(circuit_, tree_.rule(), branch.multipliers).size();
      bytes += branch.lemmas.text.size() + (!branch.leaf.text.empty() ? branch.leaf.text.size()
                                            : aided                   ? as_leaf
                                                                      : bare);
    }
    return bytes;
  }

 private:
  const Circuit& circuit_;
  const Tree& tree_;
  std::vector<std::pair<std::size_t, std::size_t>> lengths_;  // by branch; 0 until it is needed
};

// The tightest level, or a looser one if that is enough or if its shorter proof is worth the loss.
Level level_of(const Circuit& circuit, const Tree& tree, const Options& options) {
  const Level tightest{tree.worst(End::Upper), tree.worst(End::Lower)};
  if (const Real enough = tree.enough(); tightest.upper <= enough && tightest.lower <= enough) return {enough, enough};
  const Real size = tightest.upper + tightest.lower;
  if (!options.weighs_size() || tree.splits() <= kManyLeaves || !(size > 0 && size < kInfinity)) return tightest;

  Ruler ruler(circuit, tree);
  Level best = tightest;
  double least = weight_of(ruler.bytes_at(tightest));
  for (double loss = kLeastLoss; 1 + loss < least; loss *= kLossGrowth) {
    const Real slack = size * (options.claim == Claim::Range ? loss / 2 : loss);
    const Level looser{tightest.upper + slack, tightest.lower + slack};
    const double cost = (1 + loss) * weight_of(ruler.bytes_at(looser));
    if (cost < least) std::tie(least, best) = std::pair(cost, looser);
  }
  return best;
}

}  // namespace

bool transcribe(const Circuit& circuit, const Tree& tree, const Options& options, Proof& proof) {
  const Level level = level_of(circuit, tree, options);
  std::optional<Interval> value;
  bool sharp = false;
  const auto add = [&](int depth, std::string_view text, std::string_view plain) {
    write(proof.steps, depth, text);
    write(proof.plain_steps, depth, plain);
  };
  for (std::vector<std::size_t> pending{0}; !pending.empty();) {
    const Branch& branch = tree.branches()[pending.back()];
    pending.pop_back();
    add(branch.depth, branch.lemmas.text, branch.lemmas.plain);
    if (level.needs_split(branch)) {
      const std::string split = split_text(circuit, branch.split);
      add(branch.depth, split, split);
      pending.insert(pending.end(), {branch.below + 1, branch.below});
      continue;
    }
    ++proof.leaves;
    const bool aided = level.needs_multipliers(branch);
    const std::string rule =
        aided ? rule_text(circuit, tree.rule(), branch.multipliers) : rule_text(circuit, tree.rule());
    if (branch.estimate.kind == Estimate::Kind::Empty) {
      add(branch.depth, tree.rule() == Rule::Affine ? "(empty)\n" : rule, rule);
      continue;
    }
    add(branch.depth, branch.leaf.text.empty() ? rule : branch.leaf.text,
        branch.leaf.text.empty() ? rule : branch.leaf.plain);
    value = hull(value.value_or(branch.estimate.value), branch.estimate.value);
    if (!aided && !branch.multipliers.empty() && branch.leaf.text.empty())
      value->hi = std::max(value->hi, branch.cheap.unaided);
    sharp = branch.sharp;
  }
  // Only the inputs and :pre can empty the whole box. Elsewhere it is an effect of our rounding, and the checker
  // decides.
  const Estimate& whole = tree.branches()[0].cheap;
  if (whole.kind == Estimate::Kind::Empty && whole.fault >= circuit.body) value = Interval{};
  if (!value) {
    throw Refusal(circuit.graph.inputs.empty() ? Position{} : circuit.graph.inputs[0].position,
                  unproved("by the search's estimate the domain is empty, and no input of its format satisfies :pre"));
  }
  if (proof.plain_steps == proof.steps) proof.plain_steps.clear();
  // Beyond our own range there is no estimate, and the checker's bound stands alone.
  const auto end = [](Real at, Real sign) {
    return isfinite(at) ? to_rational(at + sign * kMargin * fabs(at)) : mpq_class(0);
  };
  proof.estimate = {end(value->lo, -1), end(value->hi, 1)};
  return sharp && proof.leaves == 1;
}

}  // namespace fpcert::generator
