#include "coq-export/terms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "frontend/syntax/numbers.hpp"

namespace fpcert::coq {
namespace {

using frontend::Context;
using generator::Op;

constexpr std::size_t kPlainZeros = 9;  // more zeros in a row are written as an exponent
constexpr std::size_t kPlainTwos = 64;

// Divides `value`, which is not 0, by `base` as often as it can, and says how often.
std::size_t remove(mpz_class& value, unsigned base) {
  return mpz_remove(value.get_mpz_t(), value.get_mpz_t(), mpz_class(base).get_mpz_t());
}

// An integer, as a numeral or as a product in parentheses.
std::string integer_text(const mpz_class& value) {
  if (value == 0) return "0";
  for (const auto& [base, plain] : {std::pair(10U, kPlainZeros), std::pair(2U, kPlainTwos)}) {
    mpz_class rest = value;
    const std::size_t count = remove(rest, base);
    if (count > plain) return fmt::format("({}{} ^ {})", rest == 1 ? "" : rest.get_str() + " * ", base, count);
  }
  return value.get_str();
}

std::string argument(const std::string& integer) { return integer.starts_with('-') ? "(" + integer + ")" : integer; }

Term numeral(std::string text) {
  const Level level = text.starts_with('-') ? Level::Sum : Level::Numeral;
  return {std::move(text), level};
}

Term integer_term(const mpz_class& value) {
  std::string text = integer_text(value);
  return text.starts_with('(') ? Term{"IZR " + text, Level::Application} : numeral(std::move(text));
}

// value = digits / 10^places. No places means that the value is an integer, or that a fraction says it better.
struct Decimal {
  mpz_class digits;
  std::size_t places = 0;

  [[nodiscard]] std::string magnitude() const { return mpz_class(abs(digits)).get_str(); }
  [[nodiscard]] bool has_point() const { return places < magnitude().size() + kPlainZeros / 2; }
};

Decimal decimal_of(const mpq_class& value) {
  mpz_class rest = value.get_den();
  const std::size_t twos = remove(rest, 2);
  const std::size_t fives = remove(rest, 5);
  if (rest != 1 || twos > fives + kPlainTwos / 2) return {};
  const std::size_t places = std::max(twos, fives);
  return {mpq_class(value * frontend::power_of(10, static_cast<std::int64_t>(places))).get_num(), places};
}

std::size_t place_of(frontend::Rounding rounding) { return static_cast<std::size_t>(rounding); }

std::string exponent_function(const Context& context) {
  return fmt::format("(FLT_exp ({}) {})", context.quantum(), context.precision);
}

}  // namespace

Term real_term(const mpq_class& value) {
  if (value.get_den() == 1) return integer_term(value.get_num());
  const Decimal decimal = decimal_of(value);
  if (decimal.places == 0) {
    return {integer_term(value.get_num()).text + " / " + integer_term(value.get_den()).text,
            value < 0 ? Level::Sum : Level::Product};
  }
  if (!decimal.has_point()) return numeral(fmt::format("{}e-{}", decimal.digits.get_str(), decimal.places));
  std::string digits = decimal.magnitude();
  digits.insert(0, std::max(decimal.places + 1, digits.size()) - digits.size(), '0');
  digits.insert(digits.size() - decimal.places, ".");
  return numeral((value < 0 ? "-" : "") + digits);
}

std::string number_data(const mpq_class& value) {
  const std::string top = argument(integer_text(value.get_num()));
  if (value.get_den() == 1) return "(Whole " + top + ")";
  const Decimal decimal = decimal_of(value);
  if (decimal.places == 0) return fmt::format("(Ratio {} {})", top, integer_text(value.get_den()));
  return fmt::format(fmt::runtime(decimal.has_point() ? "(Decimal (Qmake {} (10 ^ {})))" : "(Ratio {} (10 ^ {}))"),
                     argument(decimal.digits.get_str()), decimal.places);
}

std::string point_data(const mpq_class& value) {
  mpz_class rest = value.get_den();
  const std::size_t twos = remove(rest, 2);
  if (rest != 1 || twos == 0) return number_data(value);
  return fmt::format("(Scaled {} (-{}))", argument(value.get_num().get_str()), twos);
}

std::string rational_data(const mpq_class& value) {
  return fmt::format("(fraction {} {})", argument(value.get_num().get_str()), value.get_den().get_str());
}

Term bound_term(const mpq_class& value) {
  if (value == 0 || frontend::seven_digits(value, true) != value) return real_term(value);
  return numeral(frontend::decimal_text(value, true));
}

Term operation_term(Op op, const Term& x, const Term& y) {
  const auto infix = [&](const char* sign, Level level, Level right) {
    return Term{x.within(level) + sign + y.within(right), level};
  };
  const auto call = [&](const char* function, bool binary = false) {
    return Term{function + x.within(Level::Numeral) + (binary ? " " + y.within(Level::Numeral) : ""),
                Level::Application};
  };
  switch (op) {
    case Op::Pi: return {"PI"};
    case Op::Cast: return x;
    case Op::Neg: return {"- " + x.within(Level::Name), Level::Sum};  // before a numeral, the sign would be part of it
    case Op::Add: return infix(" + ", Level::Sum, Level::Product);
    case Op::Sub: return infix(" - ", Level::Sum, Level::Product);
    case Op::Mul: return infix(" * ", Level::Product, Level::Application);
    case Op::Div: return infix(" / ", Level::Product, Level::Application);
    case Op::Abs: return call("Rabs ");
    case Op::Min: return call("Rmin ", true);
    case Op::Max: return call("Rmax ", true);
    case Op::Sqrt: return call("sqrt ");
    case Op::Exp: return call("exp ");
    case Op::Log: return call("ln ");
    case Op::Sin: return call("sin ");
    case Op::Cos: return call("cos ");
    case Op::Tan: return call("tan ");
    case Op::Atan: return call("atan ");
    default: throw std::logic_error("an operation that Coq has no name for was not refused");
  }
}

std::string format_name(const Context& context) {
  struct Named {
    std::int32_t precision, emax;
    const char* name;
  };
  constexpr std::array<Named, 6> kNames{{{11, 15, "binary16"},
                                         {8, 127, "bfloat16"},
                                         {24, 127, "binary32"},
                                         {53, 1023, "binary64"},
                                         {64, 16383, "binary80"},
                                         {113, 16383, "binary128"}}};
  for (const Named& format : kNames) {
    if (format.precision == context.precision && format.emax == context.emax) return format.name;
  }
  return fmt::format("float_p{}_emax{}", context.precision, context.emax);
}

std::string rounding_name(const Context& context) {
  constexpr std::array<const char*, 5> kSuffixes{"", "_away", "_up", "_down", "_to_zero"};
  return "round_" + format_name(context) + kSuffixes.at(place_of(context.rounding));
}

std::string context_data(const Context& context) {
  constexpr std::array<const char*, 5> kModes{"NearestEven", "NearestAway", "ToPositive", "ToNegative", "ToZero"};
  if (context.exact()) return "Exact";
  return fmt::format("(Format {} ({}) {})", context.precision, context.quantum(),
                     kModes.at(place_of(context.rounding)));
}

std::string rounding_meaning(const Context& context) {
  constexpr std::array<const char*, 5> kModes{"ZnearestE", "ZnearestA", "Zceil", "Zfloor", "Ztrunc"};
  return fmt::format("round radix2 {} {}", exponent_function(context), kModes.at(place_of(context.rounding)));
}

std::string format_meaning(const Context& context) { return "generic_format radix2 " + exponent_function(context); }

Term rounded_term(const Context& context, const Term& exact) {
  if (context.exact()) return exact;
  return {rounding_name(context) + " " + exact.within(Level::Numeral), Level::Application};
}

}  // namespace fpcert::coq
