// Affine forms: a centre, plus multiples of symbols that range over [-1, 1], plus at most a radius either way.
// The numbers of one form are whole multiples of one power of two, about 2^-60 of their total, so the arithmetic is on
// machine integers. Whatever falls off that grid goes into the radius.
#pragma once

#include "number/interval.hpp"

namespace fpcert::checker {

class Affine {
 public:
  // The ends are rounded outward to multiples of twice the grid, so their middle and half their distance are on it.
  static Affine of(const Interval& range) {
    Affine form;
    if (range.mag().m == 0) return form;
    form.grid_ = range.mag().exponent() + 1 - kGridBits;
    const Int lo = -ceiling(-range.lo.m, form.grid_ + 1 - range.lo.e);
    const Int hi = ceiling(range.hi.m, form.grid_ + 1 - range.hi.e);
    form.centre_ = lo + hi;
    form.radius_ = hi - lo;
    return form;
  }
  static Affine of(const mpq_class& exact) { return of(Interval::of(exact)); }
  static Int order() { return 1; }
  [[nodiscard]] Index size() const { return terms_.size(); }
  [[nodiscard]] bool flat() const { return terms_.empty(); }
  [[nodiscard]] Dyadic radius() const { return {radius_, grid_, true}; }
  [[nodiscard]] Interval range() const {
    return {{centre_ - spread_ - radius_, grid_, false}, {centre_ + spread_ + radius_, grid_, true}};
  }
  // Makes the radius the coefficient of a symbol, which must be one that was not used before.
  // From then on, arithmetic on the form is charged to the budget.
  void name(Index symbol, Budget& budget) {
    if (radius_ != 0) terms_.insert(std::ranges::upper_bound(terms_, symbol, {}, &Term::symbol), {symbol, radius_});
    spread_ += std::exchange(radius_, 0);
    budget_ = &budget;
  }
  // This form's coefficient over the other's, at the first symbol where the other's is largest; 0 if there is none.
  [[nodiscard]] Dyadic ratio_to(const Affine& other) const {
    const auto largest = std::ranges::max_element(other.terms_, {}, [](Term t) { return std::abs(t.coefficient); });
    const auto mine = other.flat() ? terms_.end() : std::ranges::find(terms_, largest->symbol, &Term::symbol);
    if (mine == terms_.end()) return 0;
    return Dyadic(mine->coefficient, grid_, true) / Dyadic(largest->coefficient, other.grid_, true);
  }
  // Raises each symbol's entry to its share of this form: its coefficient's magnitude over the sum of them all.
  void raise_shares(std::map<Index, Dyadic>& shares) const {
    if (!flat()) budget_->spend(size(), 10);
    for (Term t : terms_) shares[t.symbol] = std::max(shares[t.symbol], Dyadic(std::abs(t.coefficient)) / spread_);
  }
  // Two forms whose sum is exactly this one. The second has the terms of the symbols that are not kept, and no more.
  [[nodiscard]] std::pair<Affine, Affine> split(const std::set<Index>& kept) const {
    Affine first = *this, second = *this;
    std::erase_if(first.terms_, [&](Term term) { return !kept.contains(term.symbol); });
    std::erase_if(second.terms_, [&](Term term) { return kept.contains(term.symbol); });
    second.centre_ = second.radius_ = second.spread_ = 0;
    for (const Term& term : second.terms_) second.spread_ += std::abs(term.coefficient);
    first.spread_ -= second.spread_;
    return {first, second};
  }
  // Takes the radius away, and gives it: the most by which the number that the form holds has moved.
  Dyadic shed_radius() { return {std::exchange(radius_, 0), grid_, true}; }

  Affine operator-() const {
    Affine form = *this;
    form.centre_ = -centre_;
    for (Term& term : form.terms_) term.coefficient = -term.coefficient;
    return form;
  }
  friend Affine operator+(const Affine& a, const Affine& b) {
    if (a.total() == 0 || b.total() == 0) return a.total() == 0 ? b : a;
    Affine sum;
    sum.grid_ = std::max(a.top(), b.top()) - kGridBits;
    const Int from_a = sum.grid_ - a.grid_;
    const Int from_b = sum.grid_ - b.grid_;
    const auto coefficient = [&](Int x, Int y) { return sum.cut(x, from_a) + sum.cut(y, from_b); };
    sum.radius_ = ceiling(a.radius_, from_a) + ceiling(b.radius_, from_b);
    sum.centre_ = coefficient(a.centre_, b.centre_);
    sum.merge(a, b, coefficient);
    return sum;
  }
  // Let a = c + s + r and b = c' + s' + r', where s is the sum over the symbols and r is within the radius. Then
  //     a b = c c' + (c' s + c s') + (c r' + c' r + (s + r) (s' + r')),
  // and the last part becomes the radius. The product's total is at most the product of the totals, so it fits the
  // grid.
  friend Affine operator*(const Affine& a, const Affine& b) {
    Affine product;
    if (a.total() == 0 || b.total() == 0) return product;
    product.grid_ = std::max(a.top() + b.top() - kGridBits, -2 * kExponentRange);
    const Int places = product.grid_ - a.grid_ - b.grid_;
    const Wide linear = Wide{std::abs(a.centre_)} * b.radius_ + Wide{std::abs(b.centre_)} * a.radius_;
    const Wide quadratic = Wide{a.spread_ + a.radius_} * (b.spread_ + b.radius_);
    product.radius_ = ceiling(linear + quadratic, places);
    product.centre_ = product.cut(Wide{a.centre_} * b.centre_, places);
    product.merge(a, b, [&](Int x, Int y) { return product.cut(Wide{x} * b.centre_ + Wide{y} * a.centre_, places); });
    return product;
  }

 private:
  static constexpr Int kGridBits = 60;
  struct Term {
    Index symbol;
    Int coefficient;
  };
  [[nodiscard]] Int total() const { return std::abs(centre_) + spread_ + radius_; }
  [[nodiscard]] Int top() const { return grid_ + bit_length(Wide{total()}); }  // the form is below 2^top
  // value / 2^places, rounded up.
  static Int ceiling(Wide value, Int places) {
    return static_cast<Int>(places <= 0 ? value << -places : shift_right(value, places, true));
  }
  // value / 2^places, cut toward 0. If that loses anything, the radius grows by 1.
  Int cut(Wide value, Int places) {
    if (places <= 0) return static_cast<Int>(value << -places);
    const Wide below = shift_right(value, places, false);
    const Wide above = shift_right(value, places, true);
    radius_ += static_cast<Int>(above - below);
    return static_cast<Int>(value < 0 ? above : below);
  }
  // Gives each symbol of a or b the coefficient that `coefficient` makes of its two.
  void merge(const Affine& a, const Affine& b, auto coefficient) {
    budget_ = a.flat() ? b.budget_ : a.budget_;
    if (budget_ != nullptr) budget_->spend(std::max(a.size(), b.size()));
    terms_.reserve(std::min<Index>(a.size() + b.size(), 64));
    for (Index i = 0, j = 0; i < a.size() || j < b.size();) {
      const Index next_of_a = i < a.size() ? a.terms_[i].symbol : kNone;
      const Index next_of_b = j < b.size() ? b.terms_[j].symbol : kNone;
      const Index symbol = std::min(next_of_a, next_of_b);
      const Int in_a = next_of_a == symbol ? a.terms_[i++].coefficient : 0;
      const Int in_b = next_of_b == symbol ? b.terms_[j++].coefficient : 0;
      const Int value = coefficient(in_a, in_b);
      if (value != 0) terms_.push_back({symbol, value});
      spread_ += std::abs(value);
    }
  }

  Int grid_ = 0, centre_ = 0, radius_ = 0;
  Int spread_ = 0;            // the sum of the coefficients' magnitudes; total() stays under 2^62
  std::vector<Term> terms_;   // by symbol, none of them 0
  Budget* budget_ = nullptr;  // set if there are terms
};

}  // namespace fpcert::checker
