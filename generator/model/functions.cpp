#include "generator/model/functions.hpp"

#include <numbers>

namespace fpcert::generator {
namespace {

constexpr Real kPi = std::numbers::pi_v<Real>;
constexpr Interval kOne{1, 1};

// The checker's series are a little wider than one rounding.
Interval widened(const Interval& x) {
  const auto slack = [](Real end) { return std::fabs(end) * 0x1p-59L; };
  return {x.lo - slack(x.lo), x.hi + slack(x.hi)};
}

Interval increasing(const Interval& x, auto function) {
  const Real lo = function(x.lo);
  return widened({lo, x.lo == x.hi ? lo : function(x.hi)});
}

// Below our own range it is still not 0 to the checker, down to the end of the checker's.
Interval exponential(const Interval& x) {
  const auto [lo, hi] = increasing(x, [](Real at) { return std::exp(at); });
  const Real floor = x.lo >= 0 ? 1 : x.lo < -0x1p19L ? 0 : 0x1p-16000L;
  return {std::max(lo, floor), std::max(x.hi <= 0 ? std::min(hi, 1.0L) : hi, 0x1p-16000L)};
}

Interval wave(const Interval& x, bool cosine) {
  if (x.mag() == 0) return Interval::at(cosine ? 1 : 0);
  const Interval turns = (2 / kPi) * x;
  if (!(x.mag() < 0x1p48L) || turns.width() > 4) return {-1, 1};
  const auto at = [&](Real angle) { return Interval::at(cosine ? std::cos(angle) : std::sin(angle)); };
  Interval value = widened(x.lo == x.hi ? at(x.lo) : hull(at(x.lo), at(x.hi)));
  for (auto k = static_cast<std::int64_t>(std::ceil(turns.lo)); static_cast<Real>(k) <= turns.hi; ++k) {
    const std::int64_t phase = (k + (cosine ? 1 : 0)) & 3;
    if (phase == 1) value.hi = 1;
    if (phase == 3) value.lo = -1;
  }
  return meet(value, {-1, 1});
}

Interval angle(const Interval& y, const Interval& x) {
  if (x.lo > 0) return image(Op::Atan, y / x, {});
  if (y.has_zero()) return Interval::around(kPi);
  return Interval::at(y.lo > 0 ? kPi / 2 : -kPi / 2) - image(Op::Atan, x / y, {});
}

}  // namespace

const char* fault_of(Op op, const Interval& x, const Interval& y) {
  switch (op) {
    case Op::Div: return y.has_zero() ? "may divide by zero" : nullptr;
    case Op::Sqrt: return x.lo < 0 ? "may take the square root of a negative number" : nullptr;
    case Op::Log: return x.lo <= 0 ? "may take the logarithm of zero or a negative number" : nullptr;
    case Op::Tan:
      return wave(x, true).has_zero() ? "may meet a pole of the tangent, where the cosine is zero" : nullptr;
    case Op::Asin:
    case Op::Acos: return x.mag() > 1 ? "may have an argument outside [-1, 1]" : nullptr;
    case Op::Atan2: return x.has_zero() && y.has_zero() ? "may have both arguments zero" : nullptr;
    case Op::Pow:
      return x.lo < 0 || (x.lo == 0 && y.lo <= 0) ? "may raise a negative number or zero to a power" : nullptr;
    default: return nullptr;
  }
}

Interval image(Op op, const Interval& x, const Interval& y) {
  switch (op) {
    case Op::Pi: return widened(Interval::at(kPi));
    case Op::Neg: return -x;
    case Op::Abs: return {x.mig(), x.mag()};
    case Op::Add: return x + y;
    case Op::Sub: return x - y;
    case Op::Mul: return x * y;
    case Op::Div: return x / y;
    case Op::And:
    case Op::Min: return {std::min(x.lo, y.lo), std::min(x.hi, y.hi)};
    case Op::Max: return {std::max(x.lo, y.lo), std::max(x.hi, y.hi)};
    case Op::Negative: return {x.hi < 0 ? 1.0L : 0.0L, x.lo < 0 ? 1.0L : 0.0L};
    case Op::Not: return kOne - x;
    case Op::Sqrt: return root(x);
    case Op::Exp: return exponential(x);
    case Op::Log: return increasing(x, [](Real at) { return std::log(at); });
    case Op::Sin:
    case Op::Cos: return wave(x, op == Op::Cos);
    case Op::Tan: return increasing(x, [](Real at) { return std::tan(at); });
    case Op::Asin: return increasing(x, [](Real at) { return std::asin(at); });
    case Op::Acos: return increasing(-x, [](Real at) { return std::acos(-at); });
    case Op::Atan: return increasing(x, [](Real at) { return std::atan(at); });
    case Op::Tanh: return meet(increasing(x, [](Real at) { return std::tanh(at); }), {-1, 1});
    case Op::Erf: return increasing(x, [](Real at) { return std::erf(at); });
    case Op::Atan2: return angle(x, y);
    case Op::Pow:
      if (x.lo > 0) return image(Op::Exp, y * image(Op::Log, x, {}), {});
      return {0, x.hi == 0 ? 0 : image(Op::Pow, Interval::at(x.hi), y).hi};
    default: return x;
  }
}

std::pair<Interval, Interval> derivatives(Op op, const Interval& x) {
  switch (op) {
    case Op::Log: return {reciprocal(x), -square(reciprocal(x))};
    case Op::Atan: return {reciprocal(kOne + square(x)), (-2 * x) / square(kOne + square(x))};
    case Op::Asin:
    case Op::Acos: {
      const Interval slope = (op == Op::Asin ? 1 : -1) * reciprocal(root(kOne - square(x)));
      return {slope, x * slope * square(slope)};
    }
    case Op::Erf: {
      const Interval slope = 2 / std::sqrt(kPi) * exponential(-square(x));
      return {slope, (-2 * x) * slope};
    }
    case Op::Sin: return {wave(x, true), -wave(x, false)};
    case Op::Cos: return {-wave(x, false), -wave(x, true)};
    default: {
      const Interval z = image(op, x, {});
      const Real sign = op == Op::Tan ? 1 : -1;
      const Interval slope = kOne + sign * square(z);
      return op == Op::Exp ? std::pair(z, z) : std::pair(slope, (2 * sign * z) * slope);
    }
  }
}

}  // namespace fpcert::generator
