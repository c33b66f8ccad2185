// Each operation is taken at the corners of its operands: exactly if it is rational, and otherwise with MPFR.
#include "generator/witness/operations.hpp"

#include <algorithm>

#include "generator/numbers/mpfr.hpp"
#include "generator/witness/formats.hpp"

namespace fpcert::generator::witness {
namespace {

constexpr std::int32_t kSpareBits = 8;  // by which the checker is more precise
constexpr std::int32_t kExactBits = 3 * kUsualBits - kSpareBits, kKeptBits = kUsualBits - kSpareBits;
constexpr std::int64_t kLargestExponent = 1 << 16;

class Big {
 public:
  explicit Big(mpfr_prec_t precision) { mpfr_init2(value_, precision); }
  explicit Big(const mpq_class& value) : Big(kExactBits) { mpfr_set_q(value_, value.get_mpq_t(), MPFR_RNDN); }
  Big(const Big&) = delete;
  Big& operator=(const Big&) = delete;
  ~Big() { mpfr_clear(value_); }
  mpfr_ptr get() { return value_; }

 private:
  mpfr_t value_;
};

Trouble irrational_at(Op op, const mpq_class& x, const mpq_class& y, Range& result) {
  Big value(kKeptBits);
  const bool inexact = apply_nearest(op, value.get(), Big(x).get(), Big(y).get()) != 0;
  if (mpfr_nan_p(value.get()) != 0) return Trouble::Undecided;
  const std::int64_t exponent = mpfr_regular_p(value.get()) != 0 ? mpfr_get_exp(value.get()) : 0;
  if (mpfr_inf_p(value.get()) != 0 || exponent > kLargestExponent) return Trouble::Overflow;
  if (exponent < -kLargestExponent || (inexact && mpfr_zero_p(value.get()) != 0)) {
    const mpq_class tiny = times_power_of_two(1, -kLargestExponent);
    result = {-tiny, tiny};
    return Trouble::None;
  }
  mpfr_get_q(result.lo.get_mpq_t(), value.get());
  result.hi = result.lo;
  if (inexact) {
    const mpq_class slack = times_power_of_two(1, exponent - kKeptBits + 8);
    result.lo -= slack;
    result.hi += slack;
  }
  return Trouble::None;
}

Trouble value_at(Op op, const mpq_class& x, const mpq_class& y, Range& result) {
  switch (op) {
    case Op::Cast:
    case Op::When: result.lo = x; break;
    case Op::Neg: result.lo = -x; break;
    case Op::Abs: result.lo = abs(x); break;
    case Op::Add: result.lo = x + y; break;
    case Op::Sub: result.lo = x - y; break;
    case Op::Mul: result.lo = x * y; break;
    case Op::Div: result.lo = x / y; break;
    case Op::And:
    case Op::Min: result.lo = std::min(x, y); break;
    case Op::Max: result.lo = std::max(x, y); break;
    case Op::Floor:
    case Op::Ceil:
    case Op::Trunc:
    case Op::Round:
    case Op::Nearest: result.lo = whole_part(op, x); break;
    case Op::SignBit:
    case Op::Negative: result.lo = sgn(x) < 0 ? 1 : 0; break;
    case Op::Not: result.lo = 1 - x; break;
    default: return irrational_at(op, x, y, result);
  }
  result.hi = result.lo;
  return Trouble::None;
}

bool is_point(const Range& x) { return x.lo == x.hi; }
bool holds_zero(const Range& x) { return sgn(x.lo) <= 0 && sgn(x.hi) >= 0; }
bool is_zero(const Range& x) { return sgn(x.lo) == 0 && sgn(x.hi) == 0; }

Trouble trouble_if(bool surely, bool possibly, Trouble trouble) {
  if (surely) return trouble;
  return possibly ? Trouble::Undecided : Trouble::None;
}

Trouble domain_trouble(Op op, const Range& x, const Range& y) {
  switch (op) {
    case Op::Invalid: return Trouble::Invalid;
    case Op::SignBit: return holds_zero(x) ? Trouble::Undecided : Trouble::None;
    case Op::Div: return trouble_if(is_zero(y), holds_zero(y), Trouble::DivisionByZero);
    case Op::Sqrt: return trouble_if(sgn(x.hi) < 0, sgn(x.lo) < 0, Trouble::NegativeRadicand);
    case Op::Log: return trouble_if(sgn(x.hi) <= 0, sgn(x.lo) <= 0, Trouble::OutsideDomain);
    // The checker does not reduce an argument this large.
    case Op::Sin:
    case Op::Cos:
    case Op::Tan: return sgn(x.lo) != 0 && binade_of(x.lo) >= 47 ? Trouble::Undecided : Trouble::None;
    case Op::Asin:
    case Op::Acos: return trouble_if(x.lo > 1 || x.hi<-1, x.hi> 1 || x.lo < -1, Trouble::OutsideDomain);
    // On the negative axis the result depends on the sign of a zero.
    case Op::Atan2:
      return trouble_if(is_zero(x) && is_zero(y), holds_zero(x) && sgn(y.lo) <= 0, Trouble::OutsideDomain);
    case Op::Pow: {
      if (is_zero(x) && sgn(y.hi) < 0) return Trouble::DivisionByZero;
      const bool fractional = is_point(y) && y.lo.get_den() != 1;
      return trouble_if(sgn(x.hi) < 0 && fractional, sgn(x.lo) < (sgn(y.lo) > 0 ? 0 : 1), Trouble::OutsideDomain);
    }
    default: return Trouble::None;
  }
}

// Keeps an end short. False if it is too large to hold.
bool shorten(mpq_class& end, std::int32_t bits, Rounding outward) {
  const std::size_t length = mpz_sizeinbase(end.get_num_mpz_t(), 2) + mpz_sizeinbase(end.get_den_mpz_t(), 2);
  if (length <= static_cast<std::size_t>(3 * bits - kSpareBits)) return true;
  end = round_to(unbounded_format(bits - kSpareBits, outward), end);
  return sgn(end) == 0 || binade_of(end) < 2 * kLargestExponent;
}

}  // namespace

Trouble apply(Op op, const Range& x, const Range& y, std::int32_t bits, Range& result) {
  Trouble trouble = domain_trouble(op, x, y);
  if (trouble == Trouble::None) trouble = value_at(op, x.lo, y.lo, result);
  const auto include = [&](const mpq_class& a, const mpq_class& b) {
    if (trouble != Trouble::None) return;
    Range corner;
    trouble = value_at(op, a, b, corner);
    if (corner.lo < result.lo) result.lo = corner.lo;
    if (corner.hi > result.hi) result.hi = corner.hi;
  };
  if (!is_point(x)) include(x.hi, y.lo);
  if (!is_point(y)) include(x.lo, y.hi);
  if (!is_point(x) && !is_point(y)) include(x.hi, y.hi);
  if (trouble != Trouble::None) return trouble;

  if (op == Op::Abs && holds_zero(x)) result.lo = 0;
  // The ends of a wide interval say nothing of a periodic function between them.
  const bool periodic = op == Op::Sin || op == Op::Cos || op == Op::Tan;
  if (periodic && !is_point(x) && binade_of(x.hi - x.lo) > -kKeptBits / 2) return Trouble::Undecided;
  const bool held = shorten(result.lo, bits, Rounding::ToNegative) && shorten(result.hi, bits, Rounding::ToPositive);
  return held ? Trouble::None : Trouble::Overflow;
}

}  // namespace fpcert::generator::witness
