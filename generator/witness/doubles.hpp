// Arithmetic on hardware doubles that loses nothing, and the narrower formats within them. None of it uses a fused
// multiply-add, so it gives the same bits on every processor.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "generator/numbers/real.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::generator::witness {

// a b - product, where product is a b rounded (Dekker).
inline double product_residue(double a, double b, double product) {
  const double big_a = a * 134217729.0, big_b = b * 134217729.0;
  const double a1 = big_a - (big_a - a), b1 = big_b - (big_b - b);
  const double a2 = a - a1, b2 = b - b1;
  return (((a1 * b1 - product) + a1 * b2) + a2 * b1) + a2 * b2;
}

// 2^-count, for a count from 0 to 1022.
inline double halvings(int count) { return std::bit_cast<double>(static_cast<std::uint64_t>(1023 - count) << 52U); }

// A format of at most 53 bits, with a rounding mode. The exact context and wider formats are taken as binary64.
struct Grid {
  int precision = 53;
  double epsilon = 0x1p-52, least = 0x1p-1074;
  Rounding rounding = Rounding::NearestEven;

  Grid() = default;
  explicit Grid(const Context& context) {
    if (context.exact()) return;
    precision = std::min(context.precision, 53);
    epsilon = std::ldexp(1.0, 1 - precision);
    least = std::ldexp(1.0, std::max(context.quantum(), -1074));
    rounding = context.rounding;
  }

  [[nodiscard]] bool native() const {
    return precision == 53 && least == 0x1p-1074 && rounding == Rounding::NearestEven;
  }
  [[nodiscard]] bool nearest() const { return rounding == Rounding::NearestEven || rounding == Rounding::NearestAway; }
  [[nodiscard]] double ulp(double x) const { return std::max(generator::binade_of(x) * epsilon, least); }

  // A nearest value of the format: adding a large number pushes the other bits out.
  [[nodiscard]] double snap(double x) const {
    const double large = std::copysign(ulp(x) * 0x1p52, x);
    return precision == 53 && least < 1 ? x : (x + large) - large;
  }

  // The distance from a value of the format to the next one in the direction of `sign`.
  [[nodiscard]] double gap(double x, double sign) const { return ulp((x < 0) == (sign < 0) ? x : x * (1 - 0x1p-53)); }

  // high + low rounded, where high is that sum rounded to a double.
  [[nodiscard]] double round(double high, double low) const {
    const double near = snap(high), cut = high - near, rest = cut + low;
    if (rest == 0) return near;
    const double step = std::copysign(gap(near, rest), rest);
    const bool outward = near == 0 || (near < 0) == (rest < 0);
    const double past_half = ((cut - step / 2) + low) * std::copysign(1.0, rest);
    bool moves = !outward;
    if (rounding == Rounding::ToPositive) moves = rest > 0;
    if (rounding == Rounding::ToNegative) moves = rest < 0;
    if (nearest()) moves = past_half > 0 || (past_half == 0 && outward && rounding == Rounding::NearestAway);
    return moves ? near + step : near;
  }
};

}  // namespace fpcert::generator::witness
