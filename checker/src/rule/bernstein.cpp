// The Bernstein basis is not negative and sums to 1, so a sum of magnitudes of polynomials is at most the greatest sum
// of the magnitudes of their coefficients (Rocca, Magron and Dang). The cost is exponential in the number of inputs.
#include "rule/rule.hpp"

namespace fpcert::checker {
namespace {

using Integers = std::vector<mpz_class>;

// A variable y of [-1, 1] is t - s, where t = (1 + y) / 2 and s = 1 - t. So y^power is (t - s)^power (t + s)^(degree -
// power). This multiplies that out, a factor at a time, and gives the coefficient of t^a s^(degree - a) for each a.
Integers in_basis(Index power, Index degree) {
  Integers row(degree + 1);
  row[0] = 1;
  for (Index n = 1; n <= degree; ++n) {
    const int sign_of_s = n <= power ? -1 : 1;
    for (Index a = n; a > 0; --a) row[a] = sign_of_s * row[a] + row[a - 1];
    row[0] *= sign_of_s;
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
      strides_[i] = size_;
      size_ *= degree[i] + 1;
      if (degree[i] == 0) continue;
      for (Index power = 0; power <= degree[i]; ++power) rows_[i].push_back(in_basis(power, degree[i]));
      used_.push_back(i);
      width_ += degree[i] + 1;
    }
  }
  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index cost() const { return size_ * (width_ + 4); }

  // Leaves in `array` the Bernstein coefficients of `multiple` * p, each times its binomial coefficients.
  // `multiple` must clear p's denominators. The basis is a product, so it is changed one input at a time.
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
  // The row of y^0 = (t + s)^degree holds the binomial coefficients.
  void times_binomial(Index at, mpz_class& value) const {
    for (const Index i : used_) {
      const Index a = at / strides_[i] % rows_[i].size();
      value *= rows_[i][0][a];
    }
  }

 private:
  // Changes the basis of the entries first[0], first[stride], ... of one input. `line` is scratch space.
  static void convert(const std::vector<Integers>& rows, mpz_class* first, Index stride, Integers& line) {
    bool started = false;
    for (Index power = 0; power < line.size(); ++power) {
      const mpz_class& entry = first[power * stride];
      if (entry == 0) continue;
      const auto put = started ? mpz_addmul : mpz_mul;
      for (Index a = 0; a < line.size(); ++a) put(line[a].get_mpz_t(), entry.get_mpz_t(), rows[power][a].get_mpz_t());
      started = true;
    }
    if (!started) return;  // all are 0, in either basis
    for (Index a = 0; a < line.size(); ++a) first[a * stride].swap(line[a]);
  }

  std::vector<Index> strides_, used_;
  std::vector<std::vector<Integers>> rows_;  // by input, then by power
  Index size_ = 1, width_ = 0;
};

// The goal without its radii: the sum over the parts of weight * |polynomial|, but the first counts with its sign.
struct Parts {
  std::vector<std::pair<mpq_class, const Polynomial*>> list;
  mpz_class denominator = 1;         // a multiple of those of the coefficients
  mpz_class weight_denominator = 1;  // and of the weights
  Index longest = 0;                 // limbs in a coefficient and its weight
};

// Finds the denominators, and raises `degree` to that of the polynomials.
void measure(Parts& parts, std::vector<Index>& degree, Budget& budget) {
  for (const auto& [weight, p] : parts.list) {
    parts.weight_denominator = lcm(parts.weight_denominator, weight.get_den());
    for (const auto& [monomial, coefficient] : p->terms) {
      budget.spend(limbs(parts.denominator), limbs(coefficient));
      parts.longest = std::max(parts.longest, limbs(coefficient) + limbs(weight));
      parts.denominator = lcm(parts.denominator, coefficient.get_den());
      for (char32_t i : monomial) degree[i] = std::max(degree[i], static_cast<Index>(std::ranges::count(monomial, i)));
    }
  }
}

// |p| is at most the polynomial whose Bernstein coefficients are the magnitudes of p's. This adds those up, as
// integers: each sum is the true one times both denominators and its binomial coefficients.
Integers sums_of(const Parts& parts, const Basis& basis) {
  Integers sums(basis.size()), array(basis.size());
  for (Index i = 0; i < parts.list.size(); ++i) {
    const auto& [weight, p] = parts.list[i];
    const mpz_class factor(weight * parts.weight_denominator);
    const mpz_class for_negative = i == 0 ? factor : mpz_class(-factor);
    basis.expand(*p, parts.denominator, array);
    for (Index at = 0; at < sums.size(); ++at) {
      const mpz_class& multiplier = array[at] < 0 ? for_negative : factor;
      mpz_addmul(sums[at].get_mpz_t(), array[at].get_mpz_t(), multiplier.get_mpz_t());
    }
  }
  return sums;
}

}  // namespace

Dyadic bernstein(const Region& region, const Bernstein& rule, const Goal& goal, const Polynomial* divisor) {
  Parts parts{{{1, &goal.plain}}}, below_line;
  if (divisor != nullptr) below_line.list.emplace_back(1, divisor);
  Dyadic rest = goal.rest + goal.plain.radius();
  for (const auto& [node, term] : goal.by_node) {
    parts.list.emplace_back(term.weight.rational(), &term.factor.shape);
    region.budget.spend(cost(parts.list.back().first));
    rest = rest + term.weight * term.factor.shape.radius();
  }
  std::vector<Index> degree = rule.degree.empty() ? std::vector<Index>(region.box.size()) : rule.degree;
  measure(parts, degree, region.budget);
  measure(below_line, degree, region.budget);
  if (!rule.degree.empty() && degree != rule.degree) throw Rejection("the degree is less than that of the polynomials");

  const Basis basis(degree, region.budget);
  const mpz_class denominator = parts.denominator * parts.weight_denominator;
  region.budget.spend(basis.cost(), parts.list.size() * (1 + (parts.longest + limbs(denominator)) / 12));
  const Index count = rule.coefficients.size();
  region.budget.spend(count, cost(rule.scale));
  if (count != 0 && count != basis.size()) {
    throw Rejection("expected " + std::to_string(basis.size()) + " coefficients but found " + std::to_string(count));
  }

  // At each point, the sum of the parts is at most an average of these coefficients, so at most the greatest.
  // A divisor is at least the same average of its own, less its radius. If those are all positive, the quotient of the
  // averages is at most the greatest quotient of coefficients.
  const Integers sums = sums_of(parts, basis);
  if (divisor != nullptr) region.budget.spend(basis.cost() + 50 * basis.size(), 1 + below_line.longest / 4);
  const Integers divisors = divisor != nullptr ? sums_of(below_line, basis) : Integers();
  std::optional<mpq_class> greatest;
  for (Index at = 0; at < sums.size(); ++at) {
    mpz_class binomial = 1;
    basis.times_binomial(at, binomial);
    mpq_class needed = mpq_class(sums[at]) / (denominator * binomial);
    if (divisor != nullptr) {
      const mpq_class least =
          mpq_class(divisors[at]) / (below_line.denominator * binomial) - divisor->radius().rational();
      if (least <= 0) throw Rejection("a coefficient of the divisor is not positive");
      needed = (needed + rest.rational()) / least;
    }
    const mpq_class listed = count != 0 ? rule.coefficients[at] * rule.scale : needed;
    if (listed < needed) {
      throw Rejection("coefficient " + std::to_string(at) + " is " + decimal(rule.coefficients[at], false) +
                      " but must be at least " + decimal(needed / rule.scale, true));
    }
    if (!greatest || listed > *greatest) greatest = listed;
  }
  return (divisor != nullptr ? 0 : rest) + Dyadic::of(*greatest, true);
}

}  // namespace fpcert::checker
