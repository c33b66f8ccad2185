// The tables of formats and rounding modes, and exact rounding of rationals.
#include "frontend/syntax/context.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "frontend/syntax/printer.hpp"

namespace fpcert::frontend {
namespace {

struct Format {
  std::string_view name;
  int exponent_bits, bits;
};

constexpr std::array<Format, 6> kFormats = {{{"binary16", 5, 16},
                                             {"bfloat16", 8, 16},
                                             {"binary32", 8, 32},
                                             {"binary64", 11, 64},
                                             {"binary80", 15, 79},
                                             {"binary128", 15, 128}}};

constexpr std::array<std::pair<std::string_view, Rounding>, 5> kModes = {{{"nearestEven", Rounding::NearestEven},
                                                                          {"nearestAway", Rounding::NearestAway},
                                                                          {"toPositive", Rounding::ToPositive},
                                                                          {"toNegative", Rounding::ToNegative},
                                                                          {"toZero", Rounding::ToZero}}};

// 0 for anything else.
int small_count(std::string_view text) {
  std::uint16_t count = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), count);
  return parsed.ptr == text.data() + text.size() ? count : 0;
}

Format format_of(const Syntax& syntax, ItemId item) {
  const auto* const named = std::ranges::find(kFormats, syntax.symbol(item), &Format::name);
  if (named != kFormats.end()) return *named;
  const std::span<const ItemId> parts = syntax.list(item);
  if (syntax.head(item) != "float" || parts.size() != 3) {
    throw Refusal(syntax[item].position,
                  fmt::format("the format `{}` is not supported: use binary16, bfloat16, binary32, binary64, binary80, "
                              "binary128, (float E N), integer or real",
                              excerpt(syntax, item)));
  }
  const int exponent_bits = small_count(syntax.spelling(parts[1]));
  const int bits = small_count(syntax.spelling(parts[2]));
  if (exponent_bits < 2 || exponent_bits > 16 || bits - exponent_bits < 2 || bits - exponent_bits > 200) {
    throw Refusal(syntax[item].position,
                  fmt::format("the format `{}` is not supported: (float E N) needs 2 <= E <= 16 and 2 <= N - E <= 200",
                              excerpt(syntax, item)));
  }
  return {"", exponent_bits, bits};
}

Rounding mode_of(const Syntax& syntax, ItemId item) {
  for (const auto& [name, mode] : kModes) {
    if (syntax.symbol(item) == name) return mode;
  }
  throw Refusal(syntax[item].position, fmt::format("the rounding mode `{}` is not supported: use nearestEven, "
                                                   "nearestAway, toPositive, toNegative or toZero",
                                                   excerpt(syntax, item)));
}

std::int64_t bits_of(const mpz_class& number) {
  return static_cast<std::int64_t>(mpz_sizeinbase(number.get_mpz_t(), 2));
}

mpq_class scaled(const mpq_class& value, std::int64_t exponent) {
  if (exponent >= 0) return value << static_cast<mp_bitcnt_t>(exponent);
  return value >> static_cast<mp_bitcnt_t>(-exponent);
}

}  // namespace

Context annotate(const Syntax& syntax, std::span<const ItemId> properties, Context context) {
  for (std::size_t i = 0; i < properties.size(); i += 2) {
    const std::string_view name = syntax.symbol(properties[i]);
    if (!syntax.is_property(properties[i]) || i + 1 == properties.size()) {
      throw Refusal(syntax[properties[i]].position,
                    "expected a property and its value, as in (! :precision binary32 EXPRESSION)");
    }
    const ItemId value = properties[i + 1];
    if (name == ":round") {
      context.rounding = mode_of(syntax, value);
    } else if (name == ":precision" && syntax.symbol(value) == "real") {
      context.precision = context.emax = 0;
    } else if (name == ":precision" && syntax.symbol(value) == "integer") {
      context = {kInteger.precision, kInteger.emax, context.rounding};
    } else if (name == ":precision") {
      const Format format = format_of(syntax, value);
      context.precision = format.bits - format.exponent_bits;
      context.emax = (1 << (format.exponent_bits - 1)) - 1;
    }
  }
  return context;
}

mpq_class round_to(const Context& context, const mpq_class& value) {
  if (context.exact() || value == 0) return value;
  const mpq_class magnitude = abs(value);
  std::int64_t binade = bits_of(magnitude.get_num()) - bits_of(magnitude.get_den());
  if (scaled(magnitude, -binade) < 1) --binade;
  const std::int64_t spacing = std::max<std::int64_t>(binade - context.precision + 1, context.quantum());
  const mpq_class units = scaled(magnitude, -spacing);
  if (units.get_den() == 1) return value;

  mpz_class whole(units);
  const int past_half = cmp(2 * (units.get_num() - whole * units.get_den()), units.get_den());
  bool away = false;
  switch (context.rounding) {
    case Rounding::NearestEven: away = past_half > 0 || (past_half == 0 && mpz_odd_p(whole.get_mpz_t())); break;
    case Rounding::NearestAway: away = past_half >= 0; break;
    case Rounding::ToPositive: away = value > 0; break;
    case Rounding::ToNegative: away = value < 0; break;
    case Rounding::ToZero: break;
  }
  if (away) ++whole;
  return scaled(mpq_class(whole * sgn(value)), spacing);
}

}  // namespace fpcert::frontend
