// Each operation is taken by MPFR at the corners of its operands. That encloses it wherever it is monotone in each.
#include "generator/program/closed_values.hpp"

#include <mpfr.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <optional>

#include "frontend/syntax/numbers.hpp"

namespace fpcert::generator {
namespace {

constexpr mpfr_prec_t kBits = 128;
constexpr mpfr_exp_t kLargestExponent = 60'000;
constexpr mp_bitcnt_t kTrustedBits = 52;  // of the checker's elementary functions
constexpr long kLargestAngle = 1L << 40;
constexpr std::size_t kDigits = 15;

class Real {
 public:
  explicit Real(const mpq_class& value = 0, mpfr_rnd_t direction = MPFR_RNDN) {
    mpfr_init2(value_, kBits);
    mpfr_set_q(value_, value.get_mpq_t(), direction);
  }
  ~Real() { mpfr_clear(value_); }
  Real(const Real&) = delete;
  Real& operator=(const Real&) = delete;
  mpfr_ptr get() { return value_; }

  [[nodiscard]] std::optional<mpq_class> rational() const {
    if (mpfr_zero_p(value_)) return 0;
    if (!mpfr_regular_p(value_) || std::abs(mpfr_get_exp(value_)) > kLargestExponent) return std::nullopt;
    mpq_class value;
    mpfr_get_q(value.get_mpq_t(), value_);
    return value;
  }

 private:
  mpfr_t value_;
};

std::optional<mpq_class> apply(Op op, mpfr_srcptr x, mpfr_srcptr y, mpfr_rnd_t direction) {
  Real result;
  mpfr_ptr z = result.get();
  switch (op) {
    case Op::Pi: mpfr_const_pi(z, direction); break;
    case Op::Cast: mpfr_set(z, x, direction); break;
    case Op::Neg: mpfr_neg(z, x, direction); break;
    case Op::Abs: mpfr_abs(z, x, direction); break;
    case Op::Add: mpfr_add(z, x, y, direction); break;
    case Op::Sub: mpfr_sub(z, x, y, direction); break;
    case Op::Mul: mpfr_mul(z, x, y, direction); break;
    case Op::Div: mpfr_div(z, x, y, direction); break;
    case Op::Min: mpfr_min(z, x, y, direction); break;
    case Op::Max: mpfr_max(z, x, y, direction); break;
    case Op::Sqrt: mpfr_sqrt(z, x, direction); break;
    case Op::Exp: mpfr_exp(z, x, direction); break;
    case Op::Log: mpfr_log(z, x, direction); break;
    case Op::Sin: mpfr_sin(z, x, direction); break;
    case Op::Cos: mpfr_cos(z, x, direction); break;
    case Op::Tan: mpfr_tan(z, x, direction); break;
    case Op::Asin: mpfr_asin(z, x, direction); break;
    case Op::Acos: mpfr_acos(z, x, direction); break;
    case Op::Atan: mpfr_atan(z, x, direction); break;
    case Op::Tanh: mpfr_tanh(z, x, direction); break;
    case Op::Erf: mpfr_erf(z, x, direction); break;
    case Op::Atan2: mpfr_atan2(z, x, y, direction); break;
    case Op::Pow: mpfr_pow(z, x, y, direction); break;
    default: return std::nullopt;
  }
  return result.rational();
}

bool holds_zero(const Range& range) { return range.lo <= 0 && range.hi >= 0; }
mpq_class magnitude(const Range& range) { return std::max<mpq_class>(-range.lo, range.hi); }

// The corners say nothing across a pole or a cut.
bool may_jump(Op op, const Range& x, const Range& y) {
  if (op == Op::Div) return holds_zero(y);
  if (op == Op::Atan2) return holds_zero(x) && y.lo <= 0;
  if (op != Op::Tan) return false;
  const auto cosine = [](const mpq_class& at) {
    return apply(Op::Cos, Real(at).get(), nullptr, MPFR_RNDN).value_or(0);
  };
  return x.hi - x.lo > 1 || sgn(cosine(x.lo)) * sgn(cosine(x.hi)) <= 0;
}

// Room for the checker's series, and for an extreme of sin or cos between the corners.
mpq_class margin(Op op, const Range& x, const Range& y, const Range& z) {
  switch (op) {
    case Op::Pi:
    case Op::Sqrt: return magnitude(z) >> kTrustedBits;
    case Op::Exp: return magnitude(z) * (1 + magnitude(x)) >> kTrustedBits;
    case Op::Pow: return magnitude(z) * (1 + magnitude(y)) >> (kTrustedBits - 8);
    case Op::Sin:
    case Op::Cos: return x.hi - x.lo + ((1 + magnitude(x)) >> kTrustedBits);
    case Op::Tan: return (1 + magnitude(z) * magnitude(z)) * (1 + magnitude(x)) >> kTrustedBits;
    case Op::Log:
    case Op::Asin:
    case Op::Acos:
    case Op::Atan:
    case Op::Tanh:
    case Op::Erf:
    case Op::Atan2: return (1 + magnitude(z)) >> kTrustedBits;
    default: return 0;
  }
}

std::optional<Range> enclose(Op op, const Range& x, const Range& y) {
  const bool periodic = op == Op::Sin || op == Op::Cos || op == Op::Tan;
  if ((periodic && magnitude(x) > kLargestAngle) || may_jump(op, x, y)) return std::nullopt;
  std::array xs{Real(x.lo, MPFR_RNDD), Real(x.hi, MPFR_RNDU)};
  std::array ys{Real(y.lo, MPFR_RNDD), Real(y.hi, MPFR_RNDU)};
  std::optional<Range> z;
  for (std::size_t corner = 0; corner < 4; ++corner) {
    const std::optional<mpq_class> lo = apply(op, xs[corner / 2].get(), ys[corner % 2].get(), MPFR_RNDD);
    const std::optional<mpq_class> hi = apply(op, xs[corner / 2].get(), ys[corner % 2].get(), MPFR_RNDU);
    if (!lo || !hi) return std::nullopt;
    z = z ? Range{std::min(z->lo, *lo), std::max(z->hi, *hi)} : Range{*lo, *hi};
  }
  if (op == Op::Abs && holds_zero(x)) z->lo = 0;
  const mpq_class room = margin(op, x, y, *z);
  return Range{z->lo - room, z->hi + room};
}

mpq_class short_decimal(const mpq_class& value, mpfr_rnd_t direction) {
  std::array<char, kDigits + 2> digits{};
  mpfr_exp_t exponent = 0;
  mpfr_get_str(digits.data(), &exponent, 10, kDigits, Real(value, direction).get(), direction);
  return mpz_class(digits.data(), 10) * power_of(10, exponent - static_cast<mpfr_exp_t>(kDigits));
}

}  // namespace

std::map<NodeId, Range> closed_values(const Graph& graph) {
  std::map<NodeId, Range> values;
  const auto is_known = [&](NodeId id) {
    return id == kNoNode || graph.constant(id) != nullptr || values.contains(id);
  };
  const auto range_of = [&](NodeId id) -> Range {
    if (id == kNoNode) return {0, 0};
    const Constant* constant = graph.constant(id);
    return constant != nullptr ? Range{constant->real, constant->real} : values.at(id);
  };
  for (auto id = static_cast<NodeId>(graph.inputs.size()); id < graph.body; ++id) {
    const Node& node = graph[id];
    if (node.constant >= 0 || !std::ranges::all_of(node.operands, is_known)) continue;
    const std::optional<Range> value = enclose(node.op, range_of(node.operands[0]), range_of(node.operands[1]));
    if (value) values.emplace(id, *value);
  }
  for (auto& [id, range] : values) range = {short_decimal(range.lo, MPFR_RNDD), short_decimal(range.hi, MPFR_RNDU)};
  return values;
}

}  // namespace fpcert::generator
