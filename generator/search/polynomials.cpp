#include "generator/search/polynomials.hpp"

#include <fmt/core.h>

#include "generator/bernstein/rule.hpp"
#include "generator/krivine_stengle/rule.hpp"

namespace fpcert::generator {
namespace {

constexpr int kNotPolynomial = 1000;
constexpr std::size_t kMostLemmas = 32;
constexpr std::int64_t kLemmaAllowance = 2'000'000;

void append(Steps& steps, const RuleProof& proof, const std::string& before, const char* after) {
  steps.text += before + proof.text + after;
  steps.plain += before + (proof.plain_text.empty() ? proof.text : proof.plain_text) + after;
}

}  // namespace

Polynomials::Polynomials(const Circuit& circuit, const Options& options, Analyser& analyser)
    : circuit_(circuit), options_(options), analyser_(analyser) {
  for (const Gate& gate : circuit.gates) {
    const int x = gate.x == kNoSlot ? 0 : degrees_[gate.x], y = gate.y == kNoSlot ? 0 : degrees_[gate.y];
    const bool linear = gate.op == Op::Add || gate.op == Op::Sub || gate.op == Op::Neg || gate.op == Op::Cast ||
                        gate.op == Op::Perturb || (gate.op == Op::Div && y == 0);
    const int degree = gate.op == Op::Input ? 1
                       : gate.constant      ? 0
                       : linear             ? std::max(x, y)
                       : gate.op == Op::Mul ? x + y
                                            : kNotPolynomial;
    degrees_.push_back(std::min(degree, kNotPolynomial));
  }
}

// Leaves the analyser with the cell's forward pass.
std::optional<RuleProof> Polynomials::apply(const Cell& cell, Slot end, Goal goal, const Attempt& attempt) {
  const std::optional<Summary> summary = analyser_.summary(cell, end);
  if (!summary) return std::nullopt;
  const bool imposed = !attempt.allowance;
  const RuleRequest request{circuit_.graph,
                            *summary,
                            goal,
                            circuit_.domain.constraints,
                            imposed ? options_.degree : std::nullopt,
                            imposed,
                            options_.exact_lp,
                            attempt.allowance};
  std::optional<RuleProof> proof =
      attempt.by_bernstein ? polynomial::bernstein::prove(request) : polynomial::krivine_stengle::prove(request);
  work_ += 100 * std::int64_t{end} + (proof ? proof->work : 0);
  return proof;
}

// Keeps the lemma if it shows that `sign` times the value is at most `worthwhile`.
bool Polynomials::add_lemma(Branch& branch, Slot slot, int sign, const Attempt& attempt, Real worthwhile) {
  const NodeId node = circuit_.gates[slot].node;
  const std::optional<RuleProof> proof = apply(branch.cell, std::max(slot + 1, circuit_.body), {node, sign}, attempt);
  const Real bound = proof ? to_real(proof->bound, true) : kInfinity;
  if (!proof || !(bound <= worthwhile)) return false;
  branch.cell.facts.push_back({slot, sign > 0 ? Interval{-kInfinity, bound} : Interval{-bound, kInfinity}});
  append(branch.lemmas, *proof, fmt::format("({} {} ", sign > 0 ? "upper" : "lower", node), ")\n");
  return true;
}

// The same leaf under a polynomial rule.
std::optional<Branch> Polynomials::reproved(const Branch& leaf, const Attempt& attempt) {
  Branch better = leaf;
  const std::int64_t before = work_;
  if (options_.claim == Claim::Range) {
    better.lemmas = {};
    for (const int sign : {-1, 1}) {
      if (!circuit_.gates[circuit_.result].constant) add_lemma(better, circuit_.result, sign, attempt, kInfinity);
    }
    better.estimate = analyser_.estimate(better.cell, Rule::Affine);
    better.leaf = {better.lemmas.text + "(affine)\n", better.lemmas.plain + "(affine)\n"};
    better.lemmas = leaf.lemmas, better.cell = leaf.cell;
  } else {
    const std::optional<RuleProof> proof = apply(leaf.cell, circuit_.size(), {}, attempt);
    if (!proof) return std::nullopt;
    better.estimate = analyser_.claimed(to_real(proof->bound, true));
    better.leaf = {};
    append(better.leaf, *proof, "", "\n");
    better.sharp = proof->sharp;
    if (!proof->peak.empty() && peaks_.empty()) peaks_.push_back(proof->peak);
  }
  better.estimate.work = leaf.cheap.work + work_ - before;
  return better;
}

void Polynomials::impose(Branch& leaf) {
  if (leaf.cheap.kind != Estimate::Kind::Bounded) return;
  if (std::optional<Branch> better = reproved(leaf, {options_.method == Method::Bernstein, std::nullopt}))
    leaf = std::move(*better);
}

bool Polynomials::polish(Branch& leaf, End end, std::int64_t allowance) {
  leaf.polished = true;
  if (leaf.estimate.kind != Estimate::Kind::Bounded || degrees_[circuit_.result] == kNotPolynomial) return false;
  for (const bool by_bernstein : {true, false}) {
    if (by_bernstein != circuit_.domain.constraints.empty() && by_bernstein) continue;
    std::optional<Branch> better = reproved(leaf, {by_bernstein, allowance});
    if (!better) continue;
    if (!(score(better->estimate, end) < score(leaf.estimate, end) - 1e-3 * fabs(score(leaf.estimate, end))))
      return false;
    leaf = std::move(*better);
    return true;
  }
  return false;
}

bool Polynomials::settle_signs(Branch& root) {
  const Slot fault = root.cheap.fault;
  std::vector<bool> behind(fault + 1);
  behind[fault] = true;
  std::vector<Slot> sums;
  analyser_.forward(root.cell, Rule::Affine, fault);
  for (Slot slot = fault + 1; slot-- > circuit_.body && sums.size() < kMostLemmas;) {
    const Gate& gate = circuit_.gates[slot];
    if (!behind[slot]) continue;
    for (const Slot operand : {gate.x, gate.y}) {
      if (operand != kNoSlot) behind[operand] = true;
    }
    const Finding z = analyser_.node(slot);
    const bool sum = (gate.op == Op::Add || gate.op == Op::Sub) && !gate.constant && degrees_[slot] <= 4;
    if (sum && slot != fault && z.live && z.range.has_zero()) sums.push_back(slot);
  }
  bool added = false;
  std::ranges::reverse(sums);
  for (const Slot slot : sums) {
    const Attempt attempt{circuit_.domain.constraints.empty() && degrees_[slot] > 1, kLemmaAllowance};
    added |= add_lemma(root, slot, -1, attempt, 0) || add_lemma(root, slot, 1, attempt, 0);
  }
  return added;
}

bool Polynomials::settle_binades(Branch& root, const Prober& prober, std::int64_t allowance) {
  if (circuit_.model != Model::Binade || analyser_.estimate(root.cell, Rule::Affine).kind != Estimate::Kind::Bounded)
    return false;
  Real total = 0;
  for (Slot slot = circuit_.body; slot < circuit_.size(); ++slot) total += analyser_.share(slot);
  std::vector<Slot> costly;
  for (Slot slot = circuit_.body; slot < circuit_.size() && costly.size() < kMostLemmas; ++slot) {
    const bool nonlinear =
        degrees_[slot] > (circuit_.domain.constraints.empty() ? 1 : 0) && degrees_[slot] != kNotPolynomial;
    if (nonlinear && analyser_.share(slot) > total / 100) costly.push_back(slot);
  }
  bool added = false;
  const std::int64_t start = work_;
  for (const Slot slot : costly) {
    analyser_.forward(root.cell, Rule::Affine, slot + 1);
    const Interval range = analyser_.node(slot).range;
    const Real edge = binade_of(range.mag()) == range.mag() ? range.mag() / 2 : binade_of(range.mag());
    if (prober.seen(slot) > edge || work_ - start >= allowance) continue;
    const Attempt attempt{circuit_.domain.constraints.empty(), allowance - (work_ - start)};
    Branch trial = root;
    const bool above = range.hi <= edge || add_lemma(trial, slot, 1, attempt, edge * (1 + 1e-7));
    if (above && (-range.lo <= edge || add_lemma(trial, slot, -1, attempt, edge * (1 + 1e-7))))
      root = std::move(trial), added = true;
  }
  return added;
}

}  // namespace fpcert::generator
