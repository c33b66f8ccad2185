// Where the search uses the polynomial rules: for a leaf, and for lemmas about the ranges of inner values.
#pragma once

#include "generator/polynomial/request.hpp"
#include "generator/search/prober.hpp"

namespace fpcert::generator {

class Polynomials {
 public:
  Polynomials(const Circuit& circuit, const Options& options, Analyser& analyser);

  // Proves the leaf by the method that the user named.
  void impose(Branch& leaf);
  // Proves the leaf by a polynomial rule instead, if that fits the allowance and is better. Says whether it did.
  bool polish(Branch& leaf, End end, std::int64_t allowance);
  // Adds lemmas for the signs of the sums that a failing operation depends on. Says whether it added any.
  bool settle_signs(Branch& root);
  // Adds lemmas for the costly values that seem to stay in a lower binade than the model finds.
  bool settle_binades(Branch& root, const Prober& prober, std::int64_t allowance);

  std::int64_t take_work() { return std::exchange(work_, 0); }
  [[nodiscard]] std::vector<Point> peaks() const { return peaks_; }

 private:
  struct Attempt {
    bool by_bernstein;
    std::optional<std::int64_t> allowance;  // unset for the user's method, with the user's options
  };
  std::optional<RuleProof> apply(const Cell& cell, Slot end, Goal goal, const Attempt& attempt);
  bool add_lemma(Branch& branch, Slot slot, int sign, const Attempt& attempt, Real worthwhile);
  std::optional<Branch> reproved(const Branch& leaf, const Attempt& attempt);

  const Circuit& circuit_;
  const Options& options_;
  Analyser& analyser_;
  std::vector<int> degrees_;  // by slot; kNotPolynomial for what is none
  std::vector<Point> peaks_;
  std::int64_t work_ = 0;
};

}  // namespace fpcert::generator
