// Rounding contexts: how FPCore names them, and what they do to a number.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <span>

#include "frontend/syntax/syntax.hpp"

namespace fpcert::frontend {

enum class Rounding : std::uint8_t { NearestEven, NearestAway, ToPositive, ToNegative, ToZero };

// Precision 0 is the reals: nothing is rounded.
struct Context {
  std::int32_t precision = 0, emax = 0;
  Rounding rounding = Rounding::NearestEven;

  [[nodiscard]] bool exact() const { return precision == 0; }
  [[nodiscard]] bool nearest() const { return rounding == Rounding::NearestEven || rounding == Rounding::NearestAway; }
  // `:precision integer`: the whole numbers below 2^53 in magnitude. No other format has this emax.
  [[nodiscard]] bool integer() const { return precision == 53 && emax == 52; }
  // The exponent of the smallest subnormal.
  [[nodiscard]] std::int32_t quantum() const { return integer() ? 0 : 2 - emax - precision; }
  bool operator==(const Context&) const = default;
};

constexpr Context kExact{};
constexpr Context kBinary64{53, 1023, Rounding::NearestEven}, kInteger{53, 52, Rounding::NearestEven};

// `context` as changed by :precision and :round among `properties`, which are names and values in turn.
// The rounding mode is kept under `:precision real`, for a format further in.
Context annotate(const Syntax& syntax, std::span<const ItemId> properties, Context context);

// With subnormals, and with no upper limit on the exponent.
mpq_class round_to(const Context& context, const mpq_class& value);

}  // namespace fpcert::frontend
