#include "generator/search/transcript.hpp"

#include <fmt/core.h>

#include "frontend/syntax/numbers.hpp"

namespace fpcert::generator {
namespace {

constexpr int kDeepestIndent = 16;
// With this much room the checker usually accepts the estimate, and need not be asked twice.
constexpr Real kMargin = 2e-9L;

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

std::string rule_text(const Circuit& circuit, Rule rule, const std::vector<Multiplier>& multipliers) {
  std::string text = rule == Rule::Interval ? "(interval" : rule == Rule::Affine ? "(affine" : "(zonotope";
  if (multipliers.empty()) return text + ")\n";
  text += " (using";
  for (const auto& [slot, value] : multipliers) {
    text += fmt::format(" ({} {})", circuit.gates[slot].node, exact_text(to_rational(value)));
  }
  return text + "))\n";
}

}  // namespace

bool transcribe(const Circuit& circuit, const Tree& tree, Proof& proof) {
  const Real upper = tree.worst(End::Upper), lower = tree.worst(End::Lower);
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
    if (branch.below != 0 &&
        (score(branch.estimate, End::Upper) > upper || score(branch.estimate, End::Lower) > lower)) {
      const std::string split = split_text(circuit, branch.split);
      add(branch.depth, split, split);
      pending.insert(pending.end(), {branch.below + 1, branch.below});
      continue;
    }
    ++proof.leaves;
    const std::string rule = rule_text(circuit, tree.rule(), branch.multipliers);
    if (branch.estimate.kind == Estimate::Kind::Empty) {
      add(branch.depth, tree.rule() == Rule::Affine ? "(empty)\n" : rule, rule);
      continue;
    }
    add(branch.depth, branch.leaf.text.empty() ? rule : branch.leaf.text,
        branch.leaf.text.empty() ? rule : branch.leaf.plain);
    value = hull(value.value_or(branch.estimate.value), branch.estimate.value);
    sharp = branch.sharp;
  }
  if (!value) {
    throw Refusal(circuit.graph.inputs.empty() ? Position{} : circuit.graph.inputs[0].position,
                  "the domain is empty: no input of its format satisfies :pre");
  }
  if (proof.plain_steps == proof.steps) proof.plain_steps.clear();
  // Beyond our own range there is no estimate, and the checker's bound stands alone.
  const auto end = [](Real at, Real sign) {
    return std::isfinite(at) ? to_rational(at + sign * kMargin * std::fabs(at)) : mpq_class(0);
  };
  proof.estimate = {end(value->lo, -1), end(value->hi, 1)};
  return sharp && proof.leaves == 1;
}

}  // namespace fpcert::generator
