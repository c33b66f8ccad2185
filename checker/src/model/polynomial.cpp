#include "model/polynomial.hpp"

namespace fpcert::checker {
namespace {

constexpr Int kLongestCoefficient = 8192;

Dyadic magnitude(const mpq_class& coefficient) { return Dyadic::of(abs(coefficient), true); }

Dyadic total(const Polynomial& p) {
  Dyadic sum;
  for (const auto& [monomial, coefficient] : p.terms) sum = sum + magnitude(coefficient);
  return sum;
}

}  // namespace

Polynomial Polynomial::of(const mpq_class& exact) {
  Polynomial p;
  p.add({}, exact);
  return p;
}

Polynomial Polynomial::of(const Interval& range) {
  const Dyadic centre = shift(range.lo + range.hi, -1, true);
  Polynomial p = of(centre.rational());
  p.remainder = p.remainder + (range - centre).mag();
  return p;
}

Polynomial Polynomial::line(const mpq_class& centre, const mpq_class& slope, Index variable, Int order,
                            Budget& budget) {
  Polynomial p{{}, 0, order, &budget};
  p.add({}, centre);
  p.add({static_cast<char32_t>(variable)}, slope);
  return p;
}

Interval Polynomial::range() const {
  Interval sum = Interval::around(remainder);
  for (const auto& [monomial, coefficient] : terms) {
    sum = sum + (monomial.empty() ? Interval::of(coefficient) : Interval::around(magnitude(coefficient)));
  }
  return sum;
}

Index Polynomial::size() const {
  Index sum = 0;
  for (const auto& [monomial, coefficient] : terms) sum += 3 + limbs(coefficient) + monomial.size() / 4;
  return sum;
}

void Polynomial::add(const Monomial& monomial, const mpq_class& coefficient) {
  const auto [place, fresh] = terms.try_emplace(monomial, coefficient);
  mpq_class& sum = place->second;
  if (!fresh) sum += coefficient;
  if (bit_length(sum.get_num()) + bit_length(sum.get_den()) > kLongestCoefficient) {
    const Interval near = Interval::of(sum);
    sum = near.mag().exponent() < -kLongestCoefficient ? 0 : near.lo.rational();
    remainder = remainder + (sum == 0 ? near.mag() : near.hi - near.lo);
  }
  if (sum == 0) terms.erase(place);
}

Polynomial& Polynomial::operator+=(const Polynomial& other) {
  if (other.most > most) most = other.most, budget = other.budget;
  if (budget != nullptr) budget->spend(other.size(), 6);
  for (const auto& [monomial, coefficient] : other.terms) add(monomial, coefficient);
  remainder = remainder + other.remainder;
  return *this;
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  Polynomial product{{}, 0, std::max(a.most, b.most), a.budget != nullptr ? a.budget : b.budget};
  if (product.budget != nullptr) product.budget->spend(a.size(), 4 + b.size() * 3 / 2);
  if (a.remainder.m != 0 || b.remainder.m != 0) {
    product.remainder = total(a) * b.remainder + total(b) * a.remainder + a.remainder * b.remainder;
  }
  Monomial both;
  for (const auto& [x, of_x] : a.terms) {
    for (const auto& [y, of_y] : b.terms) {
      both.resize(x.size() + y.size());
      std::ranges::merge(x, y, both.begin());
      if (std::ssize(both) <= product.most) product.add(both, of_x * of_y);
      if (std::ssize(both) > product.most) product.remainder = product.remainder + magnitude(of_x * of_y);
    }
  }
  return product;
}

}  // namespace fpcert::checker
