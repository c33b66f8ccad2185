// Exact and seven-digit spellings of rationals.
#include "frontend/syntax/numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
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

// A number's magnitude as digits * 10^(exponent - 6), where `digits` has seven digits or is 0.
struct Scientific {
  long digits = 0;
  std::int64_t exponent = 0;
};

Scientific scientific(const mpq_class& value, bool up) {
  if (value == 0) return {};
  const double bits = static_cast<double>(mpz_sizeinbase(value.get_num_mpz_t(), 2)) -
                      static_cast<double>(mpz_sizeinbase(value.get_den_mpz_t(), 2));
  auto exponent = static_cast<std::int64_t>(std::floor(bits * std::log10(2.0))) - 1;  // too low, if anything
  mpq_class scaled = abs(value) * power_of(10, 6 - exponent);
  for (; scaled >= 10'000'000; scaled /= 10) ++exponent;
  long digits = mpz_class(scaled).get_si();
  if (up == (value > 0) && scaled != digits) ++digits;
  return digits == 10'000'000 ? Scientific{1'000'000, exponent + 1} : Scientific{digits, exponent};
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

mpq_class seven_digits(const mpq_class& value, bool up) {
  const auto [digits, exponent] = scientific(value, up);
  return power_of(10, exponent - 6) * (digits * sgn(value));
}

std::string decimal_text(const mpq_class& value, bool up) {
  const auto [digits, exponent] = scientific(value, up);
  return fmt::format("{}{}.{:06}e{:+03}", value < 0 ? "-" : "", digits / 1'000'000, digits % 1'000'000, exponent);
}

}  // namespace fpcert::frontend
