// Exact spellings of rationals.
#include "frontend/syntax/numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

namespace fpcert::frontend {
namespace {

// digits * 10^exponent, with a point or an exponent, whichever is shorter.
std::string shortest_decimal(std::string digits, std::int64_t exponent) {
  for (; digits.back() == '0'; digits.pop_back()) ++exponent;
  const auto length = static_cast<std::int64_t>(digits.size());
  const std::string suffix = fmt::format("e{}", exponent);
  const std::int64_t padding = exponent >= 0 ? exponent : std::max<std::int64_t>(1, 2 - exponent - length);
  if (padding > static_cast<std::int64_t>(suffix.size())) return digits + suffix;
  if (exponent >= 0) return digits.append(static_cast<std::size_t>(exponent), '0');
  digits.insert(0, static_cast<std::size_t>(padding - 1), '0');
  return digits.insert(digits.size() - static_cast<std::size_t>(-exponent), ".");
}

std::string shortest_positive(const mpz_class& numerator, const mpz_class& denominator) {
  const mp_bitcnt_t twos = mpz_scan1(denominator.get_mpz_t(), 0);
  mpz_class rest = denominator >> twos;
  const mp_bitcnt_t fives = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), mpz_class(5).get_mpz_t());
  std::string best;
  const auto offer = [&best](std::string text) {
    if (best.empty() || text.size() < best.size()) best = std::move(text);
  };
  // Past 2^-32, a dyadic number's decimal spelling is always longer than its hexadecimal one.
  const bool dyadic = rest == 1 && fives == 0;
  if (rest == 1 && !(dyadic && twos > 32)) {
    const auto places = static_cast<std::int64_t>(std::max(twos, fives));
    offer(shortest_decimal(mpz_class(numerator * power_of(10, places).get_num() / denominator).get_str(), -places));
  }
  if (dyadic) {
    const mp_bitcnt_t zeros = mpz_scan1(numerator.get_mpz_t(), 0);
    offer(fmt::format("0x{}p{}", mpz_class(numerator >> zeros).get_str(16),
                      static_cast<std::int64_t>(zeros) - static_cast<std::int64_t>(twos)));
  }
  if (denominator != 1 && !(dyadic && twos > 32)) offer(numerator.get_str() + "/" + denominator.get_str());
  return best;
}

}  // namespace

mpq_class power_of(unsigned base, std::int64_t exponent) {
  mpq_class power = 1;
  mpz_ui_pow_ui(exponent < 0 ? power.get_den_mpz_t() : power.get_num_mpz_t(), base,
                static_cast<unsigned long>(std::abs(exponent)));
  return power;
}

std::string exact_text(const mpq_class& value) {
  if (value == 0) return "0";
  return (value < 0 ? "-" : "") + shortest_positive(abs(value.get_num()), value.get_den());
}

}  // namespace fpcert::frontend
