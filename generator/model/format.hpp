// A rounding context, in the search's numbers.
#pragma once

#include "generator/model/interval.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::generator {

constexpr std::int32_t kManyBits = 1 << 20;

// What is known of a value's binary digits: a power of two that divides it (0: none), and its significant bits.
template <class N>
struct Digits {
  N grain = 0;
  std::int32_t bits = kManyBits;

  static Digits of(const mpq_class& value) {
    if (value == 0) return of(N(0));
    if (mpz_popcount(value.get_den_mpz_t()) != 1) return {};
    const auto zeros = static_cast<int>(mpz_scan1(value.get_num_mpz_t(), 0));
    return {ldexp(N(1), zeros - static_cast<int>(mpz_scan1(value.get_den_mpz_t(), 0))),
            static_cast<int>(mpz_sizeinbase(value.get_num_mpz_t(), 2)) - zeros};
  }
  static Digits of(N value) {
    if (value == 0) return {sqrt(Scale<N>::kHuge), 1};
    if (!isfinite(value)) return {};
    const Real wide = value;
    const int zeros = std::countr_zero(wide.digits());
    return {static_cast<N>(Real::power_of_two(wide.exponent() - 63 + zeros)), 64 - zeros};
  }
};

template <class N>
struct Format {
  explicit Format(const Context& of)
      : context(of),
        epsilon(ldexp(N(1), 1 - of.precision)),
        quantum(ldexp(N(1), of.quantum())),
        least_normal(ldexp(N(1), of.quantum() + of.precision - 1)),
        top_binade(ldexp(N(1), of.emax)) {
    if (kIsDouble<N> && quantum < Scale<N>::kLeast) {
      quantum = Scale<N>::kLeast;
      least_normal = ldexp(quantum, of.precision - 1);
    }
  }

  // Of the floats from `binade` to twice that.
  [[nodiscard]] N spacing(N binade) const { return std::max(binade * epsilon, quantum); }
  [[nodiscard]] bool holds(const Digits<N>& digits) const {
    return digits.bits <= context.precision && digits.grain >= quantum;
  }
  [[nodiscard]] N round(N x, Rounding mode) const {
    if (kIsDouble<N> && context.precision == 53) return x;
    if (mode == Rounding::NearestEven && fabs(x) >= least_normal && fabs(x) < top_binade) {
      if (context.precision == 53 && context.emax == 1023) return static_cast<double>(x);
      if constexpr (kIsDouble<N>) {
        if (context.precision == 24 && context.emax == 127) return static_cast<float>(x);
      }
    }
    return context.exact() || x == 0 ? x : round_slowly(x, mode);
  }
  [[nodiscard]] IntervalOf<N> round(const IntervalOf<N>& x) const {
    return {round(x.lo, context.rounding), round(x.hi, context.rounding)};
  }
  [[nodiscard]] IntervalOf<N> shrink(const IntervalOf<N>& x) const {
    return {round(x.lo, Rounding::ToPositive), round(x.hi, Rounding::ToNegative)};
  }

  Context context;
  N epsilon, quantum, least_normal, top_binade;

 private:
  [[nodiscard]] N round_slowly(N x, Rounding mode) const {
    const N step = spacing(binade_of(x)), units = x / step;
    if (!(fabs(units) < 0x1p62)) return x;
    const N nearest = rint(units);
    if (nearest == units || mode == Rounding::NearestEven) return nearest * step;
    if (mode == Rounding::NearestAway && fabs(nearest - units) < 0.5) return nearest * step;
    const bool up =
        mode == Rounding::ToPositive || (mode == Rounding::ToZero && x < 0) || (mode == Rounding::NearestAway && x > 0);
    return (up == (nearest > units) ? nearest : nearest + (up ? 1 : -1)) * step;
  }
};

}  // namespace fpcert::generator
