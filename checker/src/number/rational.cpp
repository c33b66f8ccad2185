#include "number/rational.hpp"

namespace fpcert::checker {

Int bit_length(const mpz_class& value) { return static_cast<Int>(mpz_sizeinbase(value.get_mpz_t(), 2)); }

Index limbs(const mpq_class& value) { return mpz_size(value.get_num_mpz_t()) + mpz_size(value.get_den_mpz_t()); }

mpq_class scaled(const mpq_class& value, Int exponent) {
  const auto count = static_cast<mp_bitcnt_t>(std::abs(exponent));
  return exponent >= 0 ? mpq_class(value << count) : mpq_class(value >> count);
}

mpq_class power(const mpz_class& base, Int exponent) {
  mpq_class result;
  mpz_pow_ui(result.get_num_mpz_t(), base.get_mpz_t(), static_cast<mp_bitcnt_t>(std::abs(exponent)));
  return exponent >= 0 ? result : 1 / result;
}

Int exponent_of(const mpq_class& value) {
  const Int guess = bit_length(value.get_num()) - bit_length(value.get_den());  // right, or one too large
  const mpq_class near_one = scaled(value, -guess);
  return mpz_cmpabs(near_one.get_num_mpz_t(), near_one.get_den_mpz_t()) < 0 ? guess - 1 : guess;
}

mpq_class rounded(const mpq_class& value, const Context& context) {
  if (context.exact() || value == 0) return value;
  const Int spacing = context.spacing(exponent_of(value));
  const mpq_class units = scaled(value, -spacing);
  mpz_class lower, rest;
  mpz_fdiv_qr(lower.get_mpz_t(), rest.get_mpz_t(), units.get_num_mpz_t(), units.get_den_mpz_t());
  if (rest == 0) return value;
  if (context.rounds_up(value > 0, mpz_odd_p(lower.get_mpz_t()) != 0, cmp(2 * rest, units.get_den()))) ++lower;
  return scaled(lower, spacing);
}

Precise Precise::of(const mpq_class& exact, bool up) {
  if (bit_length(exact.get_num()) + bit_length(exact.get_den()) <= 3 * kBits) return Precise(exact);
  if (exponent_of(exact) > kExponentRange) throw Undefined("may overflow");
  return Precise(rounded(exact, Context{kBits, -kExponentRange}.toward(up)));
}

// sqrt(n / d) is sqrt(n d 4^k) / (d 2^k), which is exact if the root is rational.
Precise root(const Precise& a, bool up) {
  const mpz_class radicand = a.value.get_num() * a.value.get_den() << 2 * Precise::kBits;
  mpz_class whole = sqrt(radicand);
  if (up && whole * whole != radicand) ++whole;
  return Precise::of(scaled(mpq_class(whole) / a.value.get_den(), -Precise::kBits), up);
}

std::string decimal(const mpq_class& value, bool up) {
  if (value == 0) return "0.000000e+00";
  if (value < 0) return "-" + decimal(-value, !up);
  Int exponent = exponent_of(value) * 30103 / 100000 - 2;  // at most log10 of the value
  while (value >= power(10, exponent + 1)) ++exponent;
  const mpq_class units = value * power(10, 6 - exponent);
  const std::string digits = mpz_class(mpz_class(units) + (up && units.get_den() != 1 ? 1 : 0)).get_str();
  if (digits.size() > 7) ++exponent;
  return digits.substr(0, 1) + "." + digits.substr(1, 6) + (exponent < 0 ? "e-" : "e+") +
         (std::abs(exponent) < 10 ? "0" : "") + std::to_string(std::abs(exponent));
}

}  // namespace fpcert::checker
