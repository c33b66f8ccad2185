// Random numbers and intervals for the checker's arithmetic, with its awkward cases made likely.
#pragma once

#include "number/interval.hpp"
#include "tests/property/dice.hpp"
#include "tests/property/format.hpp"

namespace fpcert::tests::property {

// Of at most 62 bits, below 2^reach: 0, powers of two, their neighbours, short numbers and full ones.
inline mpq_class random_dyadic(Dice& dice, int reach) {
  const mpq_class full = dice.fraction(62), brief = dice.fraction(5);
  const auto fraction = dice.pick<mpq_class>({{1, 2}, 1 - two_to(-62), two_to(-1) + two_to(-62), brief, full, full});
  const int sign = dice.percent(5) ? 0 : dice.sign();
  return sign * fraction * two_to(dice.between(-reach, reach));
}

// A point, or narrow, or wide.
template <class Number = checker::Dyadic>
checker::Between<Number> random_interval(Dice& dice, int reach) {
  const mpq_class one = random_dyadic(dice, reach), far = random_dyadic(dice, reach);
  const mpq_class near = one + one * two_to(-dice.between(1, 62));
  const auto other = dice.pick<mpq_class>({one, near, near, far});
  return {Number::of(std::min(one, other), false), Number::of(std::max(one, other), true)};
}

// Mostly an end.
template <class Number>
mpq_class random_point(Dice& dice, const checker::Between<Number>& range) {
  const mpq_class lo = range.lo.rational(), hi = range.hi.rational();
  return dice.pick<mpq_class>({lo, hi, lo + (hi - lo) * dice.fraction(20)});
}

template <class Number>
bool holds(const checker::Between<Number>& range, const mpq_class& value) {
  return range.lo.rational() <= value && value <= range.hi.rational();
}

}  // namespace fpcert::tests::property
