// Polynomials with exact rational coefficients, in variables that range over [-1, 1], plus at most a radius either way.
// A product's terms above a stated order, and the tails of very long coefficients, go into the radius.
#pragma once

#include "number/interval.hpp"

namespace fpcert::checker {

using Monomial = std::u32string;  // its variables in order, each as often as its power

struct Polynomial {
  static constexpr Int kLongestCoefficient = 8192;
  std::map<Monomial, mpq_class> terms;  // none of them 0
  Dyadic remainder;
  Int most = 0;              // the order; constants have none of their own
  Budget* budget = nullptr;  // likewise
  bool precise = false;      // a very long coefficient keeps Precise's bits, and not only a dyadic's

  static Polynomial of(const mpq_class& exact) {
    Polynomial p;
    p.add({}, exact);
    return p;
  }
  static Polynomial of(const Interval& range) {
    const Dyadic middle = half(range.lo + range.hi);
    const Dyadic centre = middle.exponent() < -kLongestCoefficient ? 0 : middle;
    Polynomial p = of(centre.rational());
    p.remainder = p.remainder + (range - centre).mag();
    return p;
  }
  // centre + slope * variable
  static Polynomial line(const mpq_class& centre, const mpq_class& slope, Index variable, Int order, Budget& budget) {
    Polynomial p{{}, 0, order, &budget};
    p.add({}, centre);
    p.add({static_cast<char32_t>(variable)}, slope);
    return p;
  }

  [[nodiscard]] Int order() const { return most; }
  [[nodiscard]] bool flat() const { return terms.empty() || terms.rbegin()->first.empty(); }
  [[nodiscard]] bool exact_constant() const { return flat() && remainder.m == 0 && !terms.empty(); }
  [[nodiscard]] Dyadic radius() const { return remainder; }
  // Each monomial but the constant one lies in [-1, 1].
  [[nodiscard]] Interval range() const {
    Interval sum = Interval::around(remainder);
    for (const auto& [monomial, coefficient] : terms) {
      sum = sum + (monomial.empty() ? Interval::of(coefficient) : Interval::around(magnitude(coefficient)));
    }
    return sum;
  }
  // In limbs, which is what arithmetic costs.
  [[nodiscard]] Index size() const {
    Index sum = 0;
    for (const auto& [monomial, coefficient] : terms) sum += 3 + limbs(coefficient) + monomial.size() / 4;
    return sum;
  }

  void add(const Monomial& monomial, const mpq_class& coefficient) {
    const auto [place, fresh] = terms.try_emplace(monomial, coefficient);
    mpq_class& sum = place->second;
    if (!fresh) sum += coefficient;
    // A coefficient that changes by some amount changes the polynomial by no more.
    if (precise && bit_length(sum) > kLongestCoefficient) {
      const mpq_class cut = rounded(sum, Context{Precise::kBits, -kLongestCoefficient / 2});
      remainder = remainder + magnitude(sum - cut);
      sum = cut;
    }
    if (bit_length(sum) > kLongestCoefficient) {
      const Interval near = Interval::of(sum);
      sum = near.mag().exponent() < -kLongestCoefficient ? 0 : near.lo.rational();
      remainder = remainder + (sum == 0 ? near.mag() : near.hi - near.lo);
    }
    if (sum == 0) terms.erase(place);
  }
  Polynomial& operator+=(const Polynomial& other) {
    if (other.most > most) {
      most = other.most;
      budget = other.budget;
    }
    precise |= other.precise;
    if (budget != nullptr) budget->spend(other.size(), 6);
    for (const auto& [monomial, coefficient] : other.terms) add(monomial, coefficient);
    remainder = remainder + other.remainder;
    return *this;
  }
  Polynomial operator-() const { return of(mpq_class(-1)) * *this; }
  friend Polynomial operator+(Polynomial a, const Polynomial& b) {
    a += b;
    return a;
  }
  // (p + r) (q + r') = p q + (p r' + q r + r r'), and |p| is at most the total of its coefficients' magnitudes.
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b) {
    Polynomial product{
        {}, 0, std::max(a.most, b.most), a.budget != nullptr ? a.budget : b.budget, a.precise || b.precise};
    if (product.budget != nullptr) product.budget->spend(a.size(), 4 + b.size() * 3 / 2);
    if (a.remainder.m != 0 || b.remainder.m != 0) {
      product.remainder = total(a) * b.remainder + total(b) * a.remainder + a.remainder * b.remainder;
    }
    Monomial both;
    for (const auto& [x, of_x] : a.terms) {
      for (const auto& [y, of_y] : b.terms) {
        both.resize(x.size() + y.size());
        std::ranges::merge(x, y, both.begin());
        if (std::ssize(both) <= product.most) {
          product.add(both, of_x * of_y);
        } else {
          product.remainder = product.remainder + magnitude(of_x * of_y);
        }
      }
    }
    return product;
  }

 private:
  static Dyadic magnitude(const mpq_class& coefficient) { return Dyadic::of(abs(coefficient), true); }
  static Dyadic total(const Polynomial& p) {
    Dyadic sum;
    for (const auto& [monomial, coefficient] : p.terms) sum = sum + magnitude(coefficient);
    return sum;
  }
};

}  // namespace fpcert::checker
