// The generator's numbers where a double will not do. They estimate what the checker will find, and prove nothing.
//
// A Real has 64 bits, about the checker's precision, and room for the squares and cubes of any binary64 number. Its
// arithmetic rounds to nearest and is done in integers, so it is the same on every processor. It has infinities and a
// not-a-number, but no subnormal numbers and no negative zero.
#pragma once

#include <gmpxx.h>

#include <bit>
#include <cmath>
#include <compare>
#include <concepts>
#include <cstdint>
#include <limits>
#include <string>

namespace fpcert::generator {

class Real {
 public:
  static constexpr int kLeastExponent = -16445, kGreatestExponent = 16383;

  constexpr Real() = default;
  // The conversions are always inlined, so that a literal costs nothing.
  [[gnu::always_inline]] constexpr Real(double value) : negative_(value < 0) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    const auto biased = static_cast<int>(bits >> 52U & 0x7FFU);
    const std::uint64_t fraction = bits << 12U >> 1U;
    if (biased != 0) {
      digits_ = kTopBit | fraction;
      exponent_ = biased != 0x7FF ? biased - 1023 : fraction == 0 ? kInfinite : kInvalid;
    } else if (fraction != 0) {
      digits_ = fraction << std::countl_zero(fraction);
      exponent_ = -1022 - std::countl_zero(fraction);
    }
  }
  template <std::integral Integer>
  [[gnu::always_inline]] constexpr Real(Integer value) {
    if (value == 0) return;
    negative_ = value < 1;
    const std::uint64_t size = negative_ ? 0 - static_cast<std::uint64_t>(value) : static_cast<std::uint64_t>(value);
    digits_ = size << std::countl_zero(size);
    exponent_ = 63 - std::countl_zero(size);
  }
  static constexpr Real power_of_two(int exponent) { return in_range(false, kTopBit, exponent); }

  constexpr explicit operator double() const {
    if (exponent_ < -1022 || exponent_ > 1023) return digits_ == 0 ? 0 : extreme_double();
    // Rounding up may carry into the exponent, and from there to infinity.
    const std::uint64_t kept = digits_ >> 11U, up = ((digits_ & 0x7FFU) + (kept & 1U)) > 0x400U ? 1 : 0;
    return std::bit_cast<double>((negative_ ? kTopBit : 0) + (static_cast<std::uint64_t>(exponent_ + 1022) << 52U) +
                                 kept + up);
  }

  // A finite number other than 0 has the magnitude digits() * 2^(exponent() - 63), where digits() is at least 2^63.
  [[nodiscard]] constexpr std::uint64_t digits() const { return digits_; }
  [[nodiscard]] constexpr int exponent() const { return exponent_; }

  friend constexpr bool isnan(Real x) { return x.exponent_ == kInvalid; }
  friend constexpr bool isfinite(Real x) { return x.exponent_ < kInfinite; }
  friend constexpr bool isnormal(Real x) { return isfinite(x) && x.digits_ != 0; }
  friend constexpr Real fabs(Real x) { return {false, x.digits_, x.exponent_}; }
  friend constexpr Real ldexp(Real x, int count) {
    return isnormal(x) ? in_range(x.negative_, x.digits_, x.exponent_ + count) : x;
  }
  // The greatest power of two that is at most |x|; 0 for 0.
  friend constexpr Real binade_of(Real x) { return {false, x.digits_ & kTopBit, x.exponent_}; }
  friend Real sqrt(Real x);

  friend constexpr bool operator==(Real a, Real b) {
    return a.digits_ == b.digits_ && a.exponent_ == b.exponent_ && a.negative_ == b.negative_ && !isnan(a);
  }
  friend constexpr std::partial_ordering operator<=>(Real a, Real b) {
    if (isnan(a) || isnan(b)) return std::partial_ordering::unordered;
    if (a.negative_ != b.negative_) return b.negative_ <=> a.negative_;
    return a.negative_ ? b.size() <=> a.size() : a.size() <=> b.size();
  }

  constexpr Real operator-() const { return {!negative_ && digits_ != 0, digits_, exponent_}; }
  friend constexpr Real operator+(Real a, Real b) { return a.size() < b.size() ? sum(b, a) : sum(a, b); }
  friend constexpr Real operator-(Real a, Real b) { return a + -b; }
  friend constexpr Real operator*(Real a, Real b) {
    if (!isfinite(a) || !isfinite(b)) return a.stand_in() * b.stand_in();
    return rounded(a.negative_ != b.negative_, Long{a.digits_} * b.digits_, a.exponent_ + b.exponent_ - 126);
  }
  friend constexpr Real operator/(Real a, Real b) {
    if (!isnormal(a) || !isnormal(b)) return a.stand_in() / b.stand_in();
    const bool negative = a.negative_ != b.negative_;
    if (b.digits_ == kTopBit) return in_range(negative, a.digits_, a.exponent_ - b.exponent_);
    const int shift = a.digits_ < b.digits_ ? 64 : 63;
    const Long dividend = Long{a.digits_} << shift, quotient = dividend / b.digits_;
    const bool up = 2 * (dividend - quotient * b.digits_) > b.digits_;  // a quotient is never a tie
    return rounded(negative, quotient + (up ? 1 : 0), a.exponent_ - b.exponent_ - shift);
  }
  constexpr Real& operator+=(Real other) { return *this = *this + other; }
  constexpr Real& operator-=(Real other) { return *this = *this - other; }
  constexpr Real& operator*=(Real other) { return *this = *this * other; }
  constexpr Real& operator/=(Real other) { return *this = *this / other; }

 private:
  using Long = __uint128_t;
  static constexpr std::uint64_t kTopBit = std::uint64_t{1} << 63U;
  static constexpr int kZero = -(1 << 20), kInfinite = 1 << 20, kInvalid = kInfinite + 1;  // as exponents

  constexpr Real(bool negative, std::uint64_t digits, int exponent)
      : digits_(digits), exponent_(exponent), negative_(negative) {}

  static constexpr Real in_range(bool negative, std::uint64_t digits, int exponent) {
    if (exponent < kLeastExponent) return {};
    return exponent > kGreatestExponent ? Real(negative, kTopBit, kInfinite) : Real(negative, digits, exponent);
  }
  // The nearest to whole * 2^scale.
  [[gnu::always_inline]] static constexpr Real rounded(bool negative, Long whole, int scale) {
    if (whole == 0) return {};
    const auto high = static_cast<std::uint64_t>(whole >> 64U);
    const int zeros = high != 0 ? std::countl_zero(high) : 64 + std::countl_zero(static_cast<std::uint64_t>(whole));
    whole <<= zeros;
    const auto kept = static_cast<std::uint64_t>(whole >> 64U), rest = static_cast<std::uint64_t>(whole);
    const std::uint64_t digits = kept + (rest > kTopBit - (kept & 1U) ? 1 : 0);
    return in_range(negative, digits | kTopBit, scale + 127 - zeros + (digits == 0 ? 1 : 0));
  }
  static constexpr Real sum(Real large, Real small) {
    if (!isfinite(large)) return large.stand_in() + small.stand_in();
    const int apart = large.exponent_ - small.exponent_;
    if (apart > 65) return large;
    // Bits that are shifted out leave a trace in the last place, which breaks a tie.
    const Long a = Long{large.digits_} << 63U, unshifted = Long{small.digits_} << 63U;
    const Long b = unshifted >> apart | (apart > 63 && unshifted << (128 - apart) != 0 ? 1 : 0);
    return rounded(large.negative_, large.negative_ == small.negative_ ? a + b : a - b, large.exponent_ - 126);
  }

  // Ordered as the magnitudes are.
  [[nodiscard]] constexpr Long size() const {
    return Long{static_cast<std::uint32_t>(exponent_ - kZero)} << 64U | digits_;
  }
  // A double that does what this number does when it meets an infinity or is divided by 0.
  [[nodiscard]] constexpr double stand_in() const {
    if (isnan(*this)) return std::numeric_limits<double>::quiet_NaN();
    const double size = digits_ == 0 ? 0 : isfinite(*this) ? 1 : std::numeric_limits<double>::infinity();
    return negative_ ? -size : size;
  }
  [[nodiscard]] double extreme_double() const;

  std::uint64_t digits_ = 0;
  int exponent_ = kZero;
  bool negative_ = false;
};

constexpr Real kInfinity = std::numeric_limits<double>::infinity();

// With these, code that is written for both kinds of number calls one name. For a double they are all exact, or
// correctly rounded, in every C library.
using std::ceil, std::copysign, std::fabs, std::floor, std::isfinite, std::isnan, std::isnormal, std::ldexp, std::rint,
    std::sqrt;

constexpr Real copysign(Real size, Real sign) { return sign < 0 ? -fabs(size) : fabs(size); }
constexpr Real rint(Real x) {
  const Real shift = copysign(Real::power_of_two(63), x);
  return x.exponent() < 63 ? (x + shift) - shift : x;
}
constexpr Real floor(Real x) { return rint(x) > x ? rint(x) - 1 : rint(x); }
constexpr Real ceil(Real x) { return -floor(-x); }
// So far from one end to the other.
constexpr Real between(Real from, Real to, Real part) { return from == to ? from : from * (1 - part) + to * part; }

// As for a Real, but 0 for a subnormal number too.
inline double binade_of(double x) {
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(x) & 0x7FF0000000000000U);
}

// a + b - sum, exactly, where sum is a + b rounded (Knuth).
template <class N>
N lost_in_sum(N a, N b, N sum) {
  const N part = sum - a;
  return (a - (sum - part)) + (b - part);
}

// Rounded to the checker's 62 bits.
Real to_real(const mpq_class& value, bool up);
// An infinity gives the greatest number of its sign, and a not-a-number gives 0.
mpq_class to_rational(Real value);
// As printf's %.*e or %.*g, by the style's letter.
std::string printed(Real value, char style, int precision);

}  // namespace fpcert::generator
