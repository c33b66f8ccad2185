#include "coq-export/terms.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fpcert::coq {
namespace {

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
  return {mpq_class(value * checker::power(10, static_cast<std::int64_t>(places))).get_num(), places};
}

bool has_seven_digits(const mpq_class& value) {
  return value != 0 && checker::number(checker::decimal(value, true)) == value;
}

Term compared(const Term& x, const char* sign, const Term& y) {
  return {x.within(Level::Sum) + sign + y.within(Level::Sum), Level::Comparison};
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
  constexpr checker::Int kPrimitiveBits = 62;
  mpz_class rest = value.get_den();
  const std::size_t twos = remove(rest, 2);
  if (rest != 1) return number_data(value);
  if (checker::bit_length(value.get_num()) <= kPrimitiveBits)
    return fmt::format("({}binary {} {})", value < 0 ? "minus_" : "", mpz_class(abs(value.get_num())).get_str(), twos);
  return fmt::format("(Scaled {} (-{}))", argument(integer_text(value.get_num())), twos);
}

std::string rational_data(const mpq_class& value) {
  return fmt::format("(fraction {} {})", argument(value.get_num().get_str()), value.get_den().get_str());
}

Term bound_term(const mpq_class& value) {
  return has_seven_digits(value) ? numeral(checker::decimal(value, true)) : real_term(value);
}

std::string bound_data(const mpq_class& value) {
  if (!has_seven_digits(value)) return "(Plain " + number_data(value) + ")";
  std::string text = checker::decimal(value, true);
  std::erase(text, '.');
  const std::size_t mark = text.find('e');
  return fmt::format("(Scientific ({}) ({}))", text.substr(0, mark), std::stol(text.substr(mark + 1)));
}

Term applied(const std::string& function, const Term& x) {
  return {function + " " + x.within(Level::Numeral), Level::Application};
}

Term applied(const Term& function, const Term& x) { return applied(function.text, x); }

Term infix(Op op, const Term& x, const Term& y) {
  if (op == Op::Add || op == Op::Sub)
    return {x.within(Level::Sum) + (op == Op::Add ? " + " : " - ") + y.within(Level::Product), Level::Sum};
  return {x.within(Level::Product) + (op == Op::Mul ? " * " : " / ") + y.within(Level::Application), Level::Product};
}

Term magnitude(const Term& x) { return applied("Rabs", x); }

Term chosen(const Term& condition, const Term& x, const Term& y) {
  return {fmt::format("if {} then {} else {}", condition.within(Level::Sum), x.within(Level::Sum), y.text),
          Level::Loose};
}

Condition always(bool holds) {
  const Condition yes{{{"true"}, {"True"}}, {{"false"}, {"False"}}};
  return holds ? yes : yes.negated();
}

Condition flag(const Term& truth) {
  return {{truth, compared(truth, " = ", {"true"})}, {applied("negb", truth), compared(truth, " = ", {"false"})}};
}

Condition below(const Term& x, const Term& y, bool downward) {
  return {{applied(applied("Rlt_bool", x), y), downward ? compared(y, " > ", x) : compared(x, " < ", y)},
          {applied(applied("Rle_bool", y), x), downward ? compared(x, " >= ", y) : compared(y, " <= ", x), {{y, x}}}};
}

Condition equal(const Term& x, const Term& y) {
  const Term truth = applied(applied("Req_bool", x), y);
  return {{truth, compared(x, " = ", y)}, {applied("negb", truth), compared(x, " <> ", y)}};
}

Condition conjoined(const Condition& first, const Condition& second) {
  const auto join = [](const Term& x, Level left, const char* sign, const Term& y, Level right) {
    return Term{x.within(left) + sign + y.within(right), std::max(left, right)};
  };
  const auto& [a, not_a] = first;
  const auto& [b, not_b] = second;
  return {{join(a.truth, Level::Product, " && ", b.truth, Level::Application),
           join(a.statement, Level::Comparison, " /\\ ", b.statement, Level::Conjunction)},
          {join(not_a.truth, Level::Sum, " || ", not_b.truth, Level::Product),
           join(not_a.statement, Level::Conjunction, " \\/ ", not_b.statement, Level::Disjunction)}};
}

std::optional<Condition> equality(const Condition& first, const Condition& second) {
  const auto &a = first.holds.at_most, &b = second.holds.at_most;
  if (!a || !b || a->first.text != b->second.text || a->second.text != b->first.text) return std::nullopt;
  return equal(a->first, a->second);
}

}  // namespace fpcert::coq
