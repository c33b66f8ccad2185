// Each function reduces its argument and sums a Taylor series. What that does not reach is left to MPFR.
#include "generator/numbers/elementary.hpp"

#include <algorithm>
#include <array>

#include "generator/numbers/mpfr.hpp"

namespace fpcert::generator {
namespace {

template <class N>
constexpr N kTwoOverRootPi = N(0x1.20dd750429b6dp+0) + 0x1.1ae3a914fee0cp-56;
template <class N>
constexpr std::array<N, 5> kAtanOfQuarters{0, N(0x1.f5b75f92c80ddp-3) + 0x1.8ab6e3cf7afbdp-57,
                                           N(0x1.dac670561bb4fp-2) + 0x1.a2b7f222f65e2p-56,
                                           N(0x1.4978fa3269ee1p-1) + 0x1.2419a87f2a458p-56, kPi<N> / 4};
// The leading parts have 32 bits, so their products with a whole number up to 2^20 are exact (Cody and Waite).
template <class N>
constexpr std::array<N, 2> kLog2Parts{0x1.62e42feep-1, N(0x1.a39ef35793c76p-33) + 0x1.cc01f97b57a08p-87};
template <class N>
constexpr std::array<N, 3> kHalfPiParts{0x1.921fb544p+0, 0x1.0b4611a6p-34,
                                        N(0x1.3198a2e037073p-69) + 0x1.129024e088a68p-123};
constexpr double kLargestReduced = 0x1p20;

constexpr Real factorial(std::size_t n) { return n == 0 ? 1 : n * factorial(n - 1); }
constexpr Real exponential_term(std::size_t n) { return 1 / factorial(n + 2); }
constexpr Real sine_term(std::size_t n) { return 1 / factorial(2 * n + 3); }
constexpr Real cosine_term(std::size_t n) { return 1 / factorial(2 * n + 2); }
constexpr Real odd_term(std::size_t n) { return 1 / Real(2 * n + 3); }

// The sum of term(n) x^n, with as many terms as a double or a Real needs.
template <Real (*term)(std::size_t), std::size_t for_double, std::size_t for_real, class N>
N series(N x) {
  static_assert(for_double % 2 == 0 && for_real % 2 == 0);
  static constexpr auto kTerms = [] {
    std::array<N, std::is_same_v<N, double> ? for_double : for_real> terms{};
    for (std::size_t n = 0; n < terms.size(); ++n) terms[n] = static_cast<N>(term(n));
    return terms;
  }();
  // The even and the odd terms are summed apart, so that the processor can do both at once.
  const N square = x * x;
  N even = kTerms[kTerms.size() - 2], odd = kTerms.back();
  for (std::size_t n = kTerms.size() - 2; n > 0; n -= 2) {
    even = kTerms[n - 2] + square * even;
    odd = kTerms[n - 1] + square * odd;
  }
  return even + x * odd;
}

// x = count * (the sum of the parts) + rest, with the least rest.
template <class N>
struct Reduced {
  int count;
  N rest;

  template <std::size_t size>
  Reduced(N x, const std::array<N, size>& parts)
      : count(static_cast<int>(rint(static_cast<double>(x) / static_cast<double>(parts[0])))), rest(x) {
    for (const N part : parts) rest -= count * part;
  }
};

// e^x - less, where `less` is 0 or 1.
template <class N>
N exponential_less(N x, int less) {
  const auto [count, rest] = Reduced<N>(std::clamp<N>(x, -12'000, 12'000), kLog2Parts<N>);
  const N beyond_one = rest + rest * rest * series<exponential_term, 12, 16>(rest);
  return less == 0 ? ldexp(1 + beyond_one, count) : ldexp(beyond_one, count) + (ldexp(N(1), count) - 1);
}

// log f = 2 atanh((f - 1) / (f + 1))
template <class N>
N logarithm(N x) {
  const int count = (Real(x) * 1.4142).exponent();
  const N fraction = ldexp(x, -count), ratio = (fraction - 1) / (fraction + 1), square = ratio * ratio;
  const N small = 2 * ratio * square * series<odd_term, 10, 12>(square) + count * kLog2Parts<N>[1];
  return count * kLog2Parts<N>[0] + (2 * ratio + small);
}

// The sine of x and so many quarter turns more.
template <class N>
N sine(N x, int quarters) {
  const auto [count, rest] = Reduced<N>(x, kHalfPiParts<N>);
  const auto phase = static_cast<unsigned>(count + quarters) % 4;
  const N square = -(rest * rest);
  const N value = phase % 2 == 0 ? rest + rest * square * series<sine_term, 8, 10>(square)
                                 : 1 + square * series<cosine_term, 8, 10>(square);
  return phase < 2 ? value : -value;
}

// atan x = atan c + atan((x - c) / (1 + x c))
template <class N>
N arctangent(N x) {
  if (x < 0) return -arctangent(-x);
  if (x > 1) return kPi<N> / 2 - arctangent(1 / x);
  const auto quarters = static_cast<std::size_t>(rint(4 * static_cast<double>(x)));
  const N near = static_cast<N>(quarters) / 4, rest = (x - near) / (1 + x * near), square = -(rest * rest);
  return kAtanOfQuarters<N>[quarters] + (rest + rest * square * series<odd_term, 8, 10>(square));
}

template <class N>
N hyperbolic_tangent(N x) {
  const N less_one = exponential_less(2 * std::min<N>(fabs(x), 40), 1);
  return copysign(less_one / (less_one + 2), x);
}

// For |x| <= 1, by the sum of (-x^2)^n / (n! (2n + 1)).
constexpr Real error_function_term(std::size_t n) { return 1 / (factorial(n) * (2 * n + 1)); }
template <class N>
N error_function(N x) {
  return kTwoOverRootPi<N> * x * series<error_function_term, 18, 22>(-(x * x));
}

template <class N>
bool is_reached(Op op, N x, N y) {
  if (!isfinite(x) || !isfinite(y)) return false;
  switch (op) {
    case Op::Log:
    case Op::Pow: return x > 0;
    case Op::Sin:
    case Op::Cos:
    case Op::Tan: return fabs(x) < kLargestReduced;
    case Op::Asin:
    case Op::Acos: return fabs(x) < 1;
    case Op::Erf: return fabs(x) <= 1;
    case Op::Atan2: return y != 0;
    default: return true;
  }
}

}  // namespace

template <class N>
N elementary_value(Op op, N x, std::type_identity_t<N> y) {
  if (!is_reached(op, x, y)) return static_cast<N>(nearest_value(op, x, y));
  switch (op) {
    case Op::Exp: return exponential_less(x, 0);
    case Op::Log: return logarithm(x);
    case Op::Pow: return exponential_less(y * logarithm(x), 0);
    case Op::Sin: return sine(x, 0);
    case Op::Cos: return sine(x, 1);
    case Op::Tan: return sine(x, 0) / sine(x, 1);
    case Op::Asin: return arctangent(x / sqrt((1 - x) * (1 + x)));
    case Op::Acos: return 2 * arctangent(sqrt((1 - x) / (1 + x)));
    case Op::Atan: return arctangent(x);
    case Op::Atan2: return arctangent(x / y) + (y > 0 ? 0 : x < 0 ? -kPi<N> : kPi<N>);
    case Op::Tanh: return hyperbolic_tangent(x);
    case Op::Erf: return error_function(x);
    default: return kPi<N>;
  }
}

template double elementary_value<double>(Op op, double x, double y);
template Real elementary_value<Real>(Op op, Real x, Real y);

}  // namespace fpcert::generator
