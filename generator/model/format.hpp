// A rounding context, in the search's numbers.
#pragma once

#include "generator/model/real.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::generator {

// What is known of a value's binary digits: a power of two that divides it (0: none), and its significant bits.
struct Digits {
  static constexpr std::int32_t kMany = 1 << 20;
  Real grain = 0;
  std::int32_t bits = kMany;

  static Digits of(const mpq_class& value);
  static Digits of(Real value);
};

struct Format {
  explicit Format(const Context& of)
      : context(of),
        epsilon(std::scalbn(1.0L, 1 - of.precision)),
        quantum(std::scalbn(1.0L, of.quantum())),
        least_normal(std::scalbn(1.0L, of.quantum() + of.precision - 1)),
        top_binade(std::scalbn(1.0L, of.emax)) {}

  // Of the floats from `binade` to twice that.
  [[nodiscard]] Real spacing(Real binade) const { return std::max(binade * epsilon, quantum); }
  [[nodiscard]] bool holds(const Digits& digits) const {
    return digits.bits <= context.precision && digits.grain >= quantum;
  }
  [[nodiscard, gnu::always_inline]] Real round(Real x, Rounding mode) const {
    const Real size = std::fabs(x);
    if (mode == Rounding::NearestEven && size >= least_normal && size < top_binade) {
      if (context.precision == 53 && context.emax == 1023) return static_cast<double>(x);
      if (context.precision == 24 && context.emax == 127) return static_cast<float>(x);
    }
    return context.exact() || x == 0 ? x : round_slowly(x, mode);
  }
  [[nodiscard]] Interval round(const Interval& x) const {
    return {round(x.lo, context.rounding), round(x.hi, context.rounding)};
  }
  [[nodiscard]] Interval shrink(const Interval& x) const {
    return {round(x.lo, Rounding::ToPositive), round(x.hi, Rounding::ToNegative)};
  }

  Context context;
  Real epsilon, quantum, least_normal, top_binade;

 private:
  [[nodiscard]] Real round_slowly(Real x, Rounding mode) const;
};

}  // namespace fpcert::generator
