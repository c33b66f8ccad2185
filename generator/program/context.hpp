// Rounding contexts: how FPCore names them, and what they do to a number.
#pragma once

#include <gmpxx.h>

#include <span>

#include "generator/program/graph.hpp"
#include "generator/syntax/syntax.hpp"

namespace fpcert::generator {

constexpr Context kExact{};
constexpr Context kBinary64{53, 1023, Rounding::NearestEven};

// `context` as changed by :precision and :round among `properties`, which are names and values in turn.
// The rounding mode is kept under `:precision real`, for a format further in.
Context annotate(const Syntax& syntax, std::span<const ItemId> properties, Context context);

// With subnormals, and with no upper limit on the exponent.
mpq_class round_to(const Context& context, const mpq_class& value);

}  // namespace fpcert::generator
