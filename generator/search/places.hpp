// The numbers at which splits fall. Short ones keep a certificate short, and rounding errors step at powers of two.
#pragma once

#include <optional>

#include "generator/model/interval.hpp"

namespace fpcert::generator {

// The number with the fewest bits in [lo, hi], where lo < hi.
inline Real shortest_in(Real lo, Real hi) {
  if (lo <= 0 && hi >= 0) return 0;
  if (hi < 0) return -shortest_in(-hi, -lo);
  const Real step = binade_of(hi - lo), coarse = floor(hi / (2 * step)) * (2 * step);
  return coarse >= lo ? coarse : floor(hi / step) * step;
}

// For a side 0 <= lo < hi of a value that reaches `whole` in all.
inline Real positive_bisection(Real lo, Real hi, Real whole) {
  if (lo == 0 && hi < whole / 8)
    return binade_of(hi * std::max<Real>(hi / whole, 0x1p-64));  // close in on 0 ever faster
  if (lo > 0 && hi > 8 * lo) return binade_of(sqrt(lo) * sqrt(hi) * 1.4);
  const Real power = binade_of(hi) == hi ? hi / 2 : binade_of(hi);
  return power > lo ? power : shortest_in(lo + (hi - lo) * 0.35, hi - (hi - lo) * 0.35);
}

// Nothing if the side is too narrow to split.
inline std::optional<Real> bisection(const Interval& side, Real whole) {
  const auto [lo, hi] = side;
  if (!(hi - lo > 0x1p-54 * side.mag()) || hi - lo < Scale<Real>::kTiny) return std::nullopt;
  if (lo < 0 && hi > 0) return 0;
  const Real at = lo >= 0 ? positive_bisection(lo, hi, whole) : -positive_bisection(-hi, -lo, whole);
  return lo < at && at < hi ? std::optional(at) : std::nullopt;
}

}  // namespace fpcert::generator
