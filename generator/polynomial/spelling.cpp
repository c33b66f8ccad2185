// Decimal rounding and line filling.
#include "generator/polynomial/spelling.hpp"

#include <fmt/core.h>

#include <cmath>

#include "frontend/syntax/numbers.hpp"

namespace fpcert::generator::polynomial {
namespace {

constexpr std::size_t kWidth = 100;
constexpr int kSmallDenominator = 200;
constexpr int kFractionPlace = -4;  // with fewer decimals than this, a fraction is no shorter

mpz_class ceiling(const mpq_class& value) {
  mpz_class result;
  mpz_cdiv_q(result.get_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
  return result;
}

}  // namespace

std::int64_t decimal_exponent(const Real& value) {
  constexpr double kLog10Of2 = 0.30102999566398120;
  return static_cast<std::int64_t>(std::floor(static_cast<double>(exponent_of(value)) * kLog10Of2));
}

mpq_class round_to_place(const mpq_class& value, std::int64_t exponent) {
  const mpq_class place = power_of(10, exponent);
  // The convergents of the continued fraction are the only small fractions that can be so near.
  mpz_class top = value.get_num(), bottom = value.get_den(), whole;
  mpq_class last = 1, before = 0;
  last.get_den() = 0;  // the recurrence starts from 1/0 and 0/1
  while (bottom != 0 && exponent < kFractionPlace) {
    mpz_fdiv_qr(whole.get_mpz_t(), top.get_mpz_t(), top.get_mpz_t(), bottom.get_mpz_t());
    top.swap(bottom);
    before.get_num() += whole * last.get_num();
    before.get_den() += whole * last.get_den();
    last.swap(before);
    if (last.get_den() > kSmallDenominator) break;
    if (2 * abs(last - value) <= place) return last;
  }
  return ceiling(value / place - mpq_class(1, 2)) * place;
}

mpq_class short_above(const mpq_class& value, int digits) {
  const std::size_t length = mpz_sizeinbase(value.get_num_mpz_t(), 10) + mpz_sizeinbase(value.get_den_mpz_t(), 10);
  if (value == 0 || length <= static_cast<std::size_t>(digits)) return value;
  const mpq_class place = power_of(10, decimal_exponent(Real(value)) + 1 - digits);
  return ceiling(value / place) * place;
}

std::string count_text(double count) {
  if (count >= 1e100) return "over 1e+100";
  if (count >= 1e12) return fmt::format("{:.1e}", count);
  std::string text = fmt::format("{:.0f}", count);
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
  return text;
}

void Lines::new_line(std::size_t indent, std::string_view word) {
  text_ += '\n';
  line_start_ = text_.size();
  text_.append(indent, ' ').append(word);
}

void Lines::add(std::size_t indent, std::string_view word) {
  if (text_.size() - line_start_ + word.size() >= kWidth) return new_line(indent, word);
  text_.append(" ").append(word);
}

}  // namespace fpcert::generator::polynomial
