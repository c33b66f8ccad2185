// The Bernstein basis is not negative and sums to 1, so a sum of magnitudes of polynomials is at most the greatest sum
// of the magnitudes of their coefficients (Rocca, Magron and Dang). The cost is exponential in the number of inputs.
#include "rule/rule.hpp"

namespace fpcert::checker {
namespace {

using Integers = std::vector<mpz_class>;

// With y = t - s and 1 = t + s: the coefficients of t^a s^(degree - a) in y^power, for each a.
Integers in_basis(Index power, Index degree) {
  Integers row(degree + 1);
  row[0] = 1;
  for (Index n = 1; n <= degree; ++n) {
    for (Index a = n + 1; a-- > 0;) row[a] = (n <= power ? -1 : 1) * row[a] + (a > 0 ? row[a - 1] : 0);
  }
  return row;
}

// Arrays have an entry for each multi-index up to the degree, the last input's index moving fastest.
class Basis {
 public:
  Basis(const std::vector<Index>& degree, Budget& budget) : strides_(degree.size()), rows_(degree.size()) {
    for (Index i = degree.size(); i-- > 0;) {
      budget.spend(size_, 8 * (degree[i] + 1));
      budget.spend((degree[i] + 1) * degree[i], 4 * degree[i]);
      strides_[i] = std::exchange(size_, size_ * (degree[i] + 1));
      if (degree[i] == 0) continue;
      for (Index power = 0; power <= degree[i]; ++power) rows_[i].push_back(in_basis(power, degree[i]));
      used_.push_back(i), width_ += degree[i] + 1;
    }
  }
  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index cost() const { return size_ * (width_ + 4); }

  // Leaves in `array` the Bernstein coefficients of `multiple` * p, each times its binomial().
  void expand(const Polynomial& p, const mpz_class& multiple, Integers& array) const {
    for (mpz_class& entry : array) entry = 0;
    for (const auto& [monomial, coefficient] : p.terms) {
      Index at = 0;
      for (const char32_t variable : monomial) at += strides_[variable];
      array[at] = multiple / coefficient.get_den() * coefficient.get_num();
    }
    for (const Index i : used_) {
      Integers line(rows_[i].size());
      for (Index block = 0; block < size_; block += strides_[i] * line.size()) {
        for (Index at = block; at < block + strides_[i]; ++at) convert(rows_[i], &array[at], strides_[i], line);
      }
    }
  }
  void times_binomial(Index at, mpz_class& value) const {
    for (const Index i : used_) value *= rows_[i][0][at / strides_[i] % rows_[i].size()];
  }

 private:
  static void convert(const std::vector<Integers>& rows, mpz_class* first, Index stride, Integers& line) {
    bool zero = true;
    for (Index power = 0; power < line.size(); ++power) {
      const mpz_class& entry = first[power * stride];
      if (entry == 0) continue;
      const auto put = std::exchange(zero, false) ? mpz_mul : mpz_addmul;
      for (Index a = 0; a < line.size(); ++a) put(line[a].get_mpz_t(), entry.get_mpz_t(), rows[power][a].get_mpz_t());
    }
    for (Index a = 0; a < line.size() && !zero; ++a) first[a * stride].swap(line[a]);
  }

  std::vector<Index> strides_, used_;
  std::vector<std::vector<Integers>> rows_;  // by input, then by power
  Index size_ = 1, width_ = 0;
};

}  // namespace

Dyadic bernstein(const Region& region, const Bernstein& rule, const Goal& goal) {
  std::vector<std::pair<mpq_class, const Polynomial*>> parts{{1, &goal.plain}};
  Dyadic rest = goal.rest + goal.plain.radius();
  for (const auto& [node, term] : goal.by_node) {
    parts.emplace_back(term.weight.rational(), &term.factor.shape);
    region.budget.spend(cost(parts.back().first));
    rest = rest + term.weight * term.factor.shape.radius();
  }
  std::vector<Index> degree = rule.degree.empty() ? std::vector<Index>(region.box.size()) : rule.degree;
  mpz_class denominator = 1, weight_denominator = 1;
  Index longest = 0;
  for (const auto& [weight, p] : parts) {
    weight_denominator = lcm(weight_denominator, weight.get_den());
    for (const auto& [monomial, coefficient] : p->terms) {
      region.budget.spend(limbs(denominator), limbs(coefficient));
      longest = std::max(longest, limbs(coefficient) + limbs(weight));
      denominator = lcm(denominator, coefficient.get_den());
      for (char32_t i : monomial) degree[i] = std::max(degree[i], static_cast<Index>(std::ranges::count(monomial, i)));
    }
  }
  if (!rule.degree.empty() && degree != rule.degree) throw Rejection("the degree is less than that of the polynomials");

  const Basis basis(degree, region.budget);
  region.budget.spend(basis.cost(), parts.size() * (1 + (longest + limbs(denominator * weight_denominator)) / 12));
  const Index count = rule.coefficients.size();
  region.budget.spend(count, cost(rule.scale));
  if (count != 0 && count != basis.size()) {
    throw Rejection("expected " + std::to_string(basis.size()) + " coefficients but found " + std::to_string(count));
  }
  Integers sums(basis.size()), array(basis.size());
  for (const auto& [weight, p] : parts) {
    const mpz_class factor(weight * weight_denominator), negated = p == &goal.plain ? factor : -factor;
    basis.expand(*p, denominator, array);
    for (Index at = 0; at < sums.size(); ++at) {
      mpz_addmul(sums[at].get_mpz_t(), array[at].get_mpz_t(), (array[at] < 0 ? negated : factor).get_mpz_t());
    }
  }
  std::optional<mpq_class> greatest;
  for (Index at = 0; at < sums.size(); ++at) {
    mpz_class below = denominator * weight_denominator;
    basis.times_binomial(at, below);
    const mpq_class needed = mpq_class(sums[at]) / below;
    const mpq_class listed = count != 0 ? rule.coefficients[at] * rule.scale : needed;
    if (listed < needed) {
      throw Rejection("coefficient " + std::to_string(at) + " is " + decimal(rule.coefficients[at], false) +
                      " but must be at least " + decimal(needed / rule.scale, true));
    }
    if (!greatest || listed > *greatest) greatest = listed;
  }
  return rest + Dyadic::of(*greatest, true);
}

}  // namespace fpcert::checker
