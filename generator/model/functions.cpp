#include "generator/model/functions.hpp"

#include "generator/numbers/elementary.hpp"

namespace fpcert::generator {
namespace {

template <class N>
constexpr IntervalOf<N> kOne{1, 1};

// Our series and the checker's are a little wider than one rounding.
template <class N>
IntervalOf<N> widened(const IntervalOf<N>& x) {
  const auto slack = [](N end) { return fabs(end) * (kElementaryUlps * Scale<N>::kUlp); };
  return {x.lo - slack(x.lo), x.hi + slack(x.hi)};
}

template <class N>
IntervalOf<N> increasing(Op op, const IntervalOf<N>& x) {
  const N lo = elementary_value(op, x.lo);
  return widened<N>({lo, x.lo == x.hi ? lo : elementary_value(op, x.hi)});
}

// Below our own range it is still not 0 to the checker, down to the end of the checker's.
template <class N>
IntervalOf<N> exponential(const IntervalOf<N>& x) {
  const auto [lo, hi] = increasing(Op::Exp, x);
  const N least = x.lo >= 0 ? 1 : x.lo < -0x1p19 ? 0 : Scale<N>::kTiny;
  return {std::max(lo, least), std::max(x.hi <= 0 ? std::min<N>(hi, 1) : hi, Scale<N>::kTiny)};
}

template <class N>
IntervalOf<N> wave(const IntervalOf<N>& x, bool cosine) {
  if (x.mag() == 0) return IntervalOf<N>::at(cosine ? 1 : 0);
  const IntervalOf<N> turns = (2 / kPi<N>)*x;
  if (!(x.mag() < 0x1p48) || turns.width() > 4) return {-1, 1};
  const auto at = [&](N angle) { return IntervalOf<N>::at(elementary_value(cosine ? Op::Cos : Op::Sin, angle)); };
  IntervalOf<N> value = widened(x.lo == x.hi ? at(x.lo) : hull(at(x.lo), at(x.hi)));
  for (auto k = static_cast<std::int64_t>(static_cast<double>(ceil(turns.lo))); static_cast<N>(k) <= turns.hi; ++k) {
    const std::int64_t phase = (k + (cosine ? 1 : 0)) & 3;
    if (phase == 1) value.hi = 1;
    if (phase == 3) value.lo = -1;
  }
  return meet(value, {-1, 1});
}

template <class N>
IntervalOf<N> angle(const IntervalOf<N>& y, const IntervalOf<N>& x) {
  if (x.lo > 0) return image(Op::Atan, y / x);
  if (y.has_zero()) return IntervalOf<N>::around(kPi<N>);
  return IntervalOf<N>::at(y.lo > 0 ? kPi<N> / 2 : -kPi<N> / 2) - image(Op::Atan, x / y);
}

}  // namespace

template <class N>
const char* fault_of(Op op, const IntervalOf<N>& x, const IntervalOf<N>& y) {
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

template <class N>
IntervalOf<N> rarer_image(Op op, const IntervalOf<N>& x, const IntervalOf<N>& y) {
  switch (op) {
    case Op::Pi: return widened(IntervalOf<N>::at(kPi<N>));
    case Op::Neg: return -x;
    case Op::Abs: return {x.mig(), x.mag()};
    case Op::And:
    case Op::Min: return {std::min(x.lo, y.lo), std::min(x.hi, y.hi)};
    case Op::Max: return {std::max(x.lo, y.lo), std::max(x.hi, y.hi)};
    case Op::Negative: return {N(x.hi < 0 ? 1 : 0), N(x.lo < 0 ? 1 : 0)};
    case Op::Not: return kOne<N> - x;
    case Op::Sqrt: return root(x);
    case Op::Exp: return exponential(x);
    case Op::Sin:
    case Op::Cos: return wave(x, op == Op::Cos);
    case Op::Log:
    case Op::Tan:
    case Op::Asin:
    case Op::Atan:
    case Op::Erf: return increasing(op, x);
    case Op::Acos: return widened<N>({elementary_value(op, x.hi), elementary_value(op, x.lo)});
    case Op::Tanh: return meet(increasing(op, x), {-1, 1});
    case Op::Atan2: return angle(x, y);
    case Op::Pow:
      if (x.lo > 0) return image(Op::Exp, y * image(Op::Log, x));
      return {0, x.hi == 0 ? 0 : image(Op::Pow, IntervalOf<N>::at(x.hi), y).hi};
    default: return x;
  }
}

template <class N>
std::pair<IntervalOf<N>, IntervalOf<N>> derivatives(Op op, const IntervalOf<N>& x) {
  switch (op) {
    case Op::Log: return {reciprocal(x), -square(reciprocal(x))};
    case Op::Atan: return {reciprocal(kOne<N> + square(x)), (-2 * x) / square(kOne<N> + square(x))};
    case Op::Asin:
    case Op::Acos: {
      const IntervalOf<N> slope = (op == Op::Asin ? 1 : -1) * reciprocal(root(kOne<N> - square(x)));
      return {slope, x * slope * square(slope)};
    }
    case Op::Erf: {
      const IntervalOf<N> slope = 2 / sqrt(kPi<N>) * exponential(-square(x));
      return {slope, (-2 * x) * slope};
    }
    case Op::Sin: return {wave(x, true), -wave(x, false)};
    case Op::Cos: return {-wave(x, false), -wave(x, true)};
    default: {
      const IntervalOf<N> z = image(op, x);
      const N sign = op == Op::Tan ? 1 : -1;
      const IntervalOf<N> slope = kOne<N> + sign * square(z);
      return op == Op::Exp ? std::pair(z, z) : std::pair(slope, (2 * sign * z) * slope);
    }
  }
}

template const char* fault_of(Op op, const IntervalOf<double>& x, const IntervalOf<double>& y);
template IntervalOf<double> rarer_image(Op op, const IntervalOf<double>& x, const IntervalOf<double>& y);
template std::pair<IntervalOf<double>, IntervalOf<double>> derivatives(Op op, const IntervalOf<double>& x);
template const char* fault_of(Op op, const Interval& x, const Interval& y);
template Interval rarer_image(Op op, const Interval& x, const Interval& y);
template std::pair<Interval, Interval> derivatives(Op op, const Interval& x);

}  // namespace fpcert::generator
