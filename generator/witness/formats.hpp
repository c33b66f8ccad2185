// Where a rational lies among the values of a floating-point format.
#pragma once

#include <gmpxx.h>

#include <cstdint>

#include "frontend/syntax/context.hpp"
#include "generator/vocabulary.hpp"

namespace fpcert::generator::witness {

// floor(log2 |value|), for a value that is not 0.
std::int64_t binade_of(const mpq_class& value);

mpq_class times_power_of_two(mpq_class value, std::int64_t exponent);

// The spacing of a format that is not exact, at `value`.
mpq_class ulp_of(const mpq_class& value, const Context& format);

inline Context with_rounding(Context format, Rounding rounding) {
  format.rounding = rounding;
  return format;
}

// A format with this many bits, whose exponents reach past those of any real one.
inline Context unbounded_format(std::int32_t precision, Rounding rounding) { return {precision, 1 << 17, rounding}; }

}  // namespace fpcert::generator::witness
