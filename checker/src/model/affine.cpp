#include "model/affine.hpp"

namespace fpcert::checker {
namespace {

constexpr Int kGridBits = 60;

Int ceiling(Wide value, Int places) {
  return static_cast<Int>(places <= 0 ? value << -places : shift_right(value, places, true));
}

}  // namespace

Affine Affine::of(const Interval& range) {
  Affine form;
  if (range.mag().m == 0) return form;
  form.grid_ = range.mag().exponent() + 1 - kGridBits;
  const Int lo = -ceiling(-range.lo.m, form.grid_ + 1 - range.lo.e),
            hi = ceiling(range.hi.m, form.grid_ + 1 - range.hi.e);
  form.centre_ = lo + hi;
  form.radius_ = hi - lo;
  return form;
}

void Affine::name(Index symbol) {
  if (radius_ != 0) terms_.push_back({symbol, radius_});
  spread_ += std::exchange(radius_, 0);
}

Dyadic Affine::ratio_to(const Affine& other) const {
  const auto largest =
      std::ranges::max_element(other.terms_, {}, [](const Term& t) { return std::abs(t.coefficient); });
  const auto mine = other.flat() ? terms_.end() : std::ranges::find(terms_, largest->symbol, &Term::symbol);
  if (mine == terms_.end()) return 0;
  return Dyadic(mine->coefficient, grid_, true) / Dyadic(largest->coefficient, other.grid_, true);
}

// value / 2^places, cut toward 0. If that loses anything, the radius grows by 1.
Int Affine::cut(Wide value, Int places) {
  if (places <= 0) return static_cast<Int>(value << -places);
  const Wide below = shift_right(value, places, false), above = shift_right(value, places, true);
  radius_ += static_cast<Int>(above - below);
  return static_cast<Int>(value < 0 ? above : below);
}

// Gives each symbol of a or b the coefficient that `coefficient` makes of its two.
void Affine::merge(const Affine& a, const Affine& b, auto coefficient) {
  terms_.reserve(a.size() + b.size());
  for (Index i = 0, j = 0; i < a.size() || j < b.size();) {
    const Index in_a = i < a.size() ? a.terms_[i].symbol : kNone, in_b = j < b.size() ? b.terms_[j].symbol : kNone;
    const Int x = in_a <= in_b ? a.terms_[i++].coefficient : 0, y = in_b <= in_a ? b.terms_[j++].coefficient : 0;
    const Int value = coefficient(x, y);
    if (value != 0) terms_.push_back({std::min(in_a, in_b), value});
    spread_ += std::abs(value);
  }
}

Affine Affine::operator-() const {
  Affine form = *this;
  form.centre_ = -centre_;
  for (Term& term : form.terms_) term.coefficient = -term.coefficient;
  return form;
}

Affine operator+(const Affine& a, const Affine& b) {
  if (a.total() == 0 || b.total() == 0) return a.total() == 0 ? b : a;
  Affine sum;
  sum.grid_ = std::max(a.top(), b.top()) - kGridBits;
  const Int from_a = sum.grid_ - a.grid_, from_b = sum.grid_ - b.grid_;
  const auto coefficient = [&](Int x, Int y) { return sum.cut(x, from_a) + sum.cut(y, from_b); };
  sum.radius_ = ceiling(a.radius_, from_a) + ceiling(b.radius_, from_b);
  sum.centre_ = coefficient(a.centre_, b.centre_);
  sum.merge(a, b, coefficient);
  return sum;
}

// The exact product's total is at most the product of the totals.
Affine operator*(const Affine& a, const Affine& b) {
  Affine product;
  if (a.total() == 0 || b.total() == 0) return product;
  product.grid_ = std::max(a.top() + b.top() - kGridBits, -2 * kExponentRange);
  const Int places = product.grid_ - a.grid_ - b.grid_;
  product.radius_ = ceiling(Wide{std::abs(a.centre_)} * b.radius_ + Wide{std::abs(b.centre_)} * a.radius_ +
                                Wide{a.spread_ + a.radius_} * (b.spread_ + b.radius_),
                            places);
  product.centre_ = product.cut(Wide{a.centre_} * b.centre_, places);
  product.merge(a, b, [&](Int x, Int y) { return product.cut(Wide{x} * b.centre_ + Wide{y} * a.centre_, places); });
  return product;
}

}  // namespace fpcert::checker
