// Division, shifts and masks of integers that depend on the inputs. Each is exact arithmetic around a `floor` or a
// `trunc`. A negative number is in two's complement, and >> rounds it down, as GCC and Clang define.
#include <algorithm>

#include "frontend/c/arithmetic.hpp"

namespace fpcert::frontend::c {
namespace {

using translation::Format;
using translation::IntegerRange;

mpz_class two_to(mp_bitcnt_t exponent) { return mpz_class(1) << exponent; }

mpz_class floor_quotient(const mpz_class& a, const mpz_class& b) {
  mpz_class result;
  mpz_fdiv_q(result.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
  return result;
}

mpz_class greatest_magnitude(const IntegerRange& range) { return std::max<mpz_class>(-range.low, range.high); }

}  // namespace

// For a positive divisor.
Value Arithmetic::floored(const Value& left, const Value& right) {
  const IntegerRange a = range_of(left), b = range_of(right);
  const IntegerRange range{floor_quotient(a.low, a.low < 0 ? b.low : b.high),
                           floor_quotient(a.high, a.high < 0 ? b.high : b.low)};
  if (range.low == range.high && may_drop(left) && may_drop(right)) return Value::of(range.low);
  if (right == Value::of(1)) return left;
  const TermId ratio = terms_.operation("/", Format::Exact, {term_of(left), term_of(right)});
  return ranged(terms_.shared_operation("floor", Format::Exact, {ratio}), range);
}

// It lies in the range already. Saying so changes no value, and spares a proof the search.
Value Arithmetic::limited(const Value& integer, const IntegerRange& range) {
  const IntegerRange own = range_of(integer);
  if (own.low >= range.low && own.high <= range.high) return integer;
  TermId term = integer.term;
  if (own.low < range.low) term = terms_.operation("fmax", Format::Exact, {term, term_of(Value::of(range.low))});
  if (own.high > range.high) term = terms_.operation("fmin", Format::Exact, {term, term_of(Value::of(range.high))});
  terms_[term].zeros = zeros_of(integer);
  return ranged(term, {std::max(own.low, range.low), std::min(own.high, range.high)});
}

// A divisor of 0 is a fault of FPCore's own division.
Value Arithmetic::quotient(const Value& left, const Value& right) {
  if (right == Value::of(0)) throw Obstacle("this divides an integer by zero");
  const IntegerRange a = range_of(left), b = range_of(right);
  if (a.low >= 0 && b.low > 0) return floored(left, right);
  const mpz_class most = greatest_magnitude(a);
  IntegerRange range{a.low >= 0 && b.low >= 0 ? mpz_class(0) : mpz_class(-most), most};
  if (b.low > 0) range = {a.low / b.low, a.high / (a.high < 0 ? b.high : b.low)};
  const TermId ratio = terms_.operation("/", Format::Exact, {term_of(left), term_of(right)});
  if (b.low <= 0 && b.high >= 0) guards_.insert(ratio);
  return ranged(terms_.shared_operation("trunc", Format::Exact, {ratio}), range);
}

// It has the sign of the dividend, and is nearer to 0 than the divisor is. C leaves it undefined where the quotient
// overflows.
Value Arithmetic::remainder(const Value& left, const Value& right, const Type& type) {
  Value count = quotient(left, right);
  if (count == Value::of(0)) return left;
  const IntegerRange a = range_of(left), b = range_of(right);
  if (a.low == type.range.low && b.low <= -1 && b.high >= -1) count = fit(count, type);
  const mpz_class most = greatest_magnitude(b) - 1, zero = 0;
  return limited(exact("-", left, exact("*", right, count)),
                 {std::clamp<mpz_class>(a.low, -most, zero), std::clamp(a.high, zero, most)});
}

Value Arithmetic::shifted(const std::string& sign, const Value& left, const Value& right, const Type& type) {
  const Value count = confined(right, {0, type.width() - 1}, "may shift by a count that is out of range");
  const IntegerRange counts = range_of(count);
  Value power = Value::of(two_to(counts.low.get_ui()));
  if (count.kind == Value::Kind::Count) {
    std::vector<Value> powers;
    for (mp_bitcnt_t k = 0; k <= counts.high; ++k) powers.push_back(Value::of(two_to(k)));
    power = element(powers, count);
  }
  if (sign == ">>") return floored(left, power);
  return fit(exact("*", confined(left, {0, type.range.high}, "may shift a negative number to the left"), power), type);
}

// A mask of the bits that may be 1. It is negative if the integer may be.
mpz_class Arithmetic::possible_bits(const Value& integer) {
  if (integer.kind == Value::Kind::Integer) return integer.integer;
  const IntegerRange range = range_of(integer);
  const mpz_class from_lowest = -two_to(zeros_of(integer));
  return range.low < 0 ? from_lowest : from_lowest & (two_to(mpz_sizeinbase(range.high.get_mpz_t(), 2)) - 1);
}

// 0, for a result that keeps none of the integer's bits.
Value Arithmetic::no_bits_of(const Value& integer) {
  return may_drop(integer) ? Value::of(0) : exact("*", Value::of(0), integer);
}

// The bits from i up are 2^i floor(n / 2^i), so a run of ones from i to below j keeps the difference of two such.
Value Arithmetic::masked(const Value& integer, const mpz_class& mask) {
  const mpz_class possible = possible_bits(integer), kept = mask & possible;
  if (kept == possible) return integer;
  if (kept == 0) return no_bits_of(integer);
  const auto from_bit = [&](mp_bitcnt_t i) {
    if (i <= zeros_of(integer)) return integer;
    const Value unit = Value::of(two_to(i)), count = floored(integer, unit);
    return count.kind == Value::Kind::Integer ? Value::of(unit.integer * count.integer) : exact("*", unit, count);
  };
  constexpr auto kNone = ~mp_bitcnt_t{0};
  Value sum = Value::of(0);
  for (mp_bitcnt_t i = mpz_scan1(kept.get_mpz_t(), 0); i != kNone;) {
    const mp_bitcnt_t j = mpz_scan0(kept.get_mpz_t(), i);
    Value run = from_bit(i);
    const Value above = j == kNone ? Value::of(0) : from_bit(j);
    if (above != Value::of(0)) run = limited(exact("-", run, above), {0, two_to(j) - two_to(i)});
    sum = sum == Value::of(0) ? run : exact("+", sum, run);
    i = j == kNone ? kNone : mpz_scan1(kept.get_mpz_t(), j);
  }
  return sum;
}

// left & right. Of two Counts it is taken bit by bit, with the sign's bit last.
Value Arithmetic::common_bits(const Value& left, const Value& right, const Type& type) {
  if (right.kind == Value::Kind::Integer) return masked(left, right.integer);
  if (left.kind == Value::Kind::Integer) return masked(right, left.integer);
  const mpz_class common = possible_bits(left) & possible_bits(right);
  if (common == 0) return exact("+", no_bits_of(left), no_bits_of(right));
  Value sum = Value::of(0);
  for (mp_bitcnt_t i = 0; i < type.width(); ++i) {
    if (mpz_tstbit(common.get_mpz_t(), i) == 0) continue;
    const bool is_sign = common < 0 && i + 1 == type.width();
    const Value weight = masked(left, is_sign ? mpz_class(-two_to(i)) : two_to(i));
    const Value bit = floored(masked(right, two_to(i)), Value::of(two_to(i)));
    const Value both = exact("*", weight, bit);
    sum = sum == Value::of(0) ? both : exact("+", sum, both);
  }
  return sum;
}

// A sum counts the common bits twice, | once and ^ not at all.
Value Arithmetic::bitwise(const std::string& sign, const Value& left, const Value& right, const Type& type) {
  Value common = common_bits(left, right, type);
  if (sign == "&") return limited(common, type.range);
  Value result = exact("+", left, right);
  if (common != Value::of(0)) result = exact("-", result, sign == "|" ? common : exact("*", Value::of(2), common));
  const mpz_class bits = possible_bits(left) | possible_bits(right);
  return limited(result, bits < 0 ? type.range : IntegerRange{0, bits});
}

}  // namespace fpcert::frontend::c
