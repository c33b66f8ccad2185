#include "generator/model/format.hpp"

namespace fpcert::generator {
namespace {

constexpr Real kDividesZero = 0x1p8000L;

}  // namespace

Digits Digits::of(const mpq_class& value) {
  if (value == 0) return {kDividesZero, 1};
  if (mpz_popcount(value.get_den_mpz_t()) != 1) return {};
  const auto zeros = static_cast<int>(mpz_scan1(value.get_num_mpz_t(), 0));
  return {std::scalbn(1.0L, zeros - static_cast<int>(mpz_scan1(value.get_den_mpz_t(), 0))),
          static_cast<int>(mpz_sizeinbase(value.get_num_mpz_t(), 2)) - zeros};
}

Digits Digits::of(Real value) {
  if (value == 0) return {kDividesZero, 1};
  const Real binade = binade_of(value), units = std::fabs(value) / binade * 0x1p63L;
  if (!(units < 0x1p64L)) return {};
  const int zeros = std::countr_zero(static_cast<std::uint64_t>(units));
  return {binade * 0x1p-63L * static_cast<Real>(std::uint64_t{1} << zeros), 64 - zeros};
}

Real Format::round_slowly(Real x, Rounding mode) const {
  const Real step = spacing(binade_of(x)), units = x / step;
  if (!(std::fabs(units) < 0x1p62L)) return x;
  const Real nearest = std::rint(units);
  const bool up = mode == Rounding::ToPositive || (mode == Rounding::ToZero && x < 0);
  if (nearest == units || mode == Rounding::NearestEven) return nearest * step;
  if (mode == Rounding::NearestAway) return std::round(units) * step;
  return (up == (nearest > units) ? nearest : nearest + (up ? 1 : -1)) * step;
}

}  // namespace fpcert::generator
