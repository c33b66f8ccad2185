// One step of a batch. An operation gives its exact result as high + low, and slopes such that the error it inherits is
// by_x times x's error plus by_y times y's. For arithmetic they are secants, so that holds however large the errors
// are.
#include <cmath>
#include <limits>
#include <numbers>

#include "generator/numbers/elementary.hpp"
#include "generator/numbers/mpfr.hpp"
#include "generator/witness/batch.hpp"

namespace fpcert::generator::witness {
namespace {

// The value is high + low.
struct Tangent {
  double high = 0, low = 0, by_x = 0, by_y = 0;
};

// `rounded` says that the value will be rounded to a double. Near a tie, our own series do not tell which way.
Real value_of(Op op, double x, double y, bool rounded) {
  const Real value = elementary_value<Real>(op, x, y);
  if (!rounded || !isnormal(value)) return value;
  const int unsure = kElementaryUlps * (op == Op::Pow ? 2 + std::abs(value.exponent()) : 1);
  const int from_tie = static_cast<int>(value.digits() % 2048) - 1024;
  return std::abs(from_tie) <= unsure ? nearest_value(op, x, y) : value;
}

Tangent elementary(Op op, double x, double y, bool rounded) {
  const Real value = value_of(op, x, y, rounded);
  const auto z = static_cast<double>(value);
  const auto with = [&](double by_x, double by_y = 0) {
    return Tangent{z, static_cast<double>(value - z), isfinite(by_x) ? by_x : 0, isfinite(by_y) ? by_y : 0};
  };
  switch (op) {
    case Op::Exp: return with(z);
    case Op::Log: return with(1 / x);
    case Op::Sin: return with(elementary_value(Op::Cos, x));
    case Op::Cos: return with(-elementary_value(Op::Sin, x));
    case Op::Tan: return with(1 + z * z);
    case Op::Tanh: return with(1 - z * z);
    case Op::Asin: return with(1 / sqrt(1 - x * x));
    case Op::Acos: return with(-1 / sqrt(1 - x * x));
    case Op::Atan: return with(1 / (1 + x * x));
    case Op::Erf: return with(2 * std::numbers::inv_sqrtpi * elementary_value(Op::Exp, -x * x));
    case Op::Atan2: return with(y / (x * x + y * y), -x / (x * x + y * y));
    case Op::Pow: return with(z * y / x, z * elementary_value(Op::Log, x));
    default: return with(0);
  }
}

// The whole part of high + low. Only the sign of `low` matters, and only if `high` is at a threshold.
double whole_of(Op op, double high, double low) {
  if (low != 0 && std::fabs(high) < 0x1p51 && 2 * high == std::floor(2 * high)) high += std::copysign(0.25, low);
  switch (op) {
    case Op::Floor: return std::floor(high);
    case Op::Ceil: return std::ceil(high);
    case Op::Trunc: return std::trunc(high);
    case Op::Round: return std::round(high);
    default: return std::nearbyint(high);
  }
}

}  // namespace

void Batch::take_whole(const Step& step) {
  const Slot& x = slots_[step.x];
  Slot& z = slots_[step.self];
  for (std::size_t l = 0; l < kLanes; ++l) {
    const double rest = x.tail[l] - x.error[l], real = x.value[l] + rest;
    z.value[l] = whole_of(step.op, x.value[l], x.tail[l]);
    z.error[l] = z.value[l] - whole_of(step.op, real, lost_in_sum(x.value[l], rest, real));
  }
}

Batch::Slot* Batch::element(const Step& step, double index) {
  const std::vector<Index>& elements = arrays_.at(step.y);
  if (!(index >= 0 && index < static_cast<double>(elements.size()))) return nullptr;
  return &slots_[elements[static_cast<std::size_t>(index)]];
}

// The two runs may take different elements.
void Batch::look_up(const Step& step) {
  const Slot& index = slots_[step.x];
  Slot& z = slots_[step.self];
  for (std::size_t l = 0; l < kLanes; ++l) {
    const Slot *in_floats = element(step, index.value[l]), *in_reals = element(step, index.value[l] - index.error[l]);
    if (in_floats == nullptr || in_reals == nullptr) {
      z.value[l] = z.error[l] = std::numeric_limits<double>::quiet_NaN();
      continue;
    }
    z.value[l] = in_floats->value[l];
    z.tail[l] = in_floats->tail[l];
    z.error[l] = (z.value[l] - in_reals->value[l]) + (z.tail[l] - in_reals->tail[l]) + in_reals->error[l];
  }
}

// The operations that choose between values. The two runs may choose differently.
void Batch::choose(const Step& step, Lanes& high, Lanes& low) {
  const Slot &x = slots_[step.x], &y = slots_[step.y], &c = slots_[step.condition];
  Slot& z = slots_[step.self];
  const bool mirrored = step.op == Op::Abs;
  for (std::size_t l = 0; l < kLanes; ++l) {
    const std::array<double, 3> first{x.value[l], x.tail[l], x.error[l]};
    std::array<double, 3> second{y.value[l], y.tail[l], y.error[l]};
    if (mirrored) second = {-first[0], -first[1], -first[2]};
    const double lead = (first[0] - second[0]) + (first[1] - second[1]), real_lead = lead - (first[2] - second[2]);
    bool in_floats = (lead < 0) == (step.op == Op::Min), in_reals = (real_lead < 0) == (step.op == Op::Min);
    if (step.op == Op::Select) {
      in_floats = c.value[l] != 0;
      in_reals = c.value[l] != c.error[l];
    }
    high[l] = (in_floats ? first : second)[0];
    low[l] = (in_floats ? first : second)[1];
    z.error[l] = (in_reals ? first : second)[2];
    if (in_floats != in_reals) z.error[l] += in_floats ? lead : -lead;
    z.by_x[l] = in_floats ? 1 : mirrored ? -1 : 0;
    z.by_y[l] = in_floats ? 0 : 1;
  }
}

void Batch::execute(const Step& step) {
  const Slot &x = slots_[step.x], &y = slots_[step.y];
  Slot& z = slots_[step.self];
  Lanes high, low, by_x, by_y;
  const auto each = [](auto lane) {
    for (std::size_t l = 0; l < kLanes; ++l) lane(l);
  };
  const auto truth = [&](auto in_floats, auto in_reals) {
    each([&](std::size_t l) {
      z.value[l] = in_floats(l) ? 1 : 0;
      z.error[l] = z.value[l] - (in_reals(l) ? 1 : 0);
    });
  };
  const auto holds = [](const Slot& c, std::size_t l) { return c.value[l] != c.error[l]; };
  bool chosen = false;

  switch (step.op) {
    case Op::Cast:
    case Op::Add:
    case Op::Neg:
    case Op::Sub: {
      const double sign_x = step.op == Op::Neg ? -1 : 1, sign_y = step.op == Op::Sub ? -1 : 1;
      each([&](std::size_t l) {
        const double a = sign_x * x.value[l], b = sign_y * y.value[l];
        high[l] = a + b;
        low[l] = lost_in_sum(a, b, high[l]);
        by_x[l] = sign_x;
        by_y[l] = sign_y;
      });
      break;
    }
    case Op::Mul:
      each([&](std::size_t l) {
        high[l] = x.value[l] * y.value[l];
        low[l] = product_residue(x.value[l], y.value[l], high[l]);
        by_x[l] = y.value[l] - y.error[l];
        by_y[l] = x.value[l];
      });
      break;
    case Op::Div:
      each([&](std::size_t l) {
        high[l] = x.value[l] / y.value[l];
        const double back = high[l] * y.value[l];
        low[l] = ((x.value[l] - back) - product_residue(high[l], y.value[l], back)) / y.value[l];
        by_x[l] = 1 / (y.value[l] - y.error[l]);
        by_y[l] = -high[l] * by_x[l];
      });
      break;
    case Op::Sqrt:
      each([&](std::size_t l) {
        constexpr double kTiny = 0x1p-1000;  // keeps the root of 0 from dividing by 0
        high[l] = std::sqrt(x.value[l]);
        const double back = high[l] * high[l];
        low[l] = ((x.value[l] - back) - product_residue(high[l], high[l], back)) / (2 * high[l] + kTiny);
        by_x[l] = 1 / (high[l] + std::sqrt(x.value[l] - x.error[l]) + kTiny);
        by_y[l] = 0;
      });
      break;
    case Op::Abs:
    case Op::Min:
    case Op::Max:
    case Op::Select:
      choose(step, high, low);
      chosen = true;
      break;
    case Op::Negative:
      return truth([&](std::size_t l) { return x.value[l] < 0; },
                   [&](std::size_t l) { return (x.value[l] - x.error[l]) + x.tail[l] < 0; });
    case Op::SignBit:
      // A zero's sign is not followed, so it must not show as a jump.
      return truth(
          [&](std::size_t l) { return (x.value[l] != 0 ? x.value[l] : -x.error[l]) < 0; },
          [&](std::size_t l) { return (x.value[l] != x.error[l] ? x.value[l] - x.error[l] : x.value[l]) < 0; });
    case Op::Floor:
    case Op::Ceil:
    case Op::Trunc:
    case Op::Round:
    case Op::Nearest: return take_whole(step);
    case Op::Element: return look_up(step);
    case Op::Array: return;
    case Op::Invalid: return z.error.fill(std::numeric_limits<double>::quiet_NaN());
    case Op::Not:
      return truth([&](std::size_t l) { return x.value[l] == 0; }, [&](std::size_t l) { return !holds(x, l); });
    case Op::And:
      return truth([&](std::size_t l) { return x.value[l] * y.value[l] != 0; },
                   [&](std::size_t l) { return holds(x, l) && holds(y, l); });
    default:
      each([&](std::size_t l) {
        const bool repeated = l > 0 && x.value[l] == x.value[l - 1] && y.value[l] == y.value[l - 1];
        const Tangent tangent =
            repeated ? Tangent{high[l - 1], low[l - 1], by_x[l - 1], by_y[l - 1]}
                     : elementary(step.op, x.value[l], y.value[l], !step.exact && step.grid.precision == 53);
        high[l] = tangent.high;
        low[l] = tangent.low;
        by_x[l] = tangent.by_x;
        by_y[l] = tangent.by_y;
      });
  }

  Lanes error;
  if (chosen) {
    error = z.error;
  } else {
    each([&](std::size_t l) { error[l] = by_x[l] * x.error[l] + by_y[l] * y.error[l]; });
    if (step.tailed) {
      each([&](std::size_t l) {
        const double more = low[l] + (by_x[l] * x.tail[l] + by_y[l] * y.tail[l]), sum = high[l] + more;
        low[l] = lost_in_sum(high[l], more, sum);
        high[l] = sum;
      });
    }
    z.by_x = by_x;
    z.by_y = by_y;
  }
  if (step.exact) {
    z.value = high;
    z.tail = low;
    z.own.fill(0);
    z.error = error;
    return;
  }

  const Grid grid = step.grid;
  Lanes value = high;
  if (grid.precision <= 25 && grid.rounding == Rounding::NearestEven) {
    // With twice the bits and more in between, rounding twice is as good as rounding once.
    each([&](std::size_t l) { value[l] = grid.snap(high[l]); });
  } else if (!grid.native()) {
    each([&](std::size_t l) { value[l] = grid.round(high[l], low[l]); });
  }
  each([&](std::size_t l) {
    z.value[l] = value[l];
    z.own[l] = (value[l] - high[l]) - low[l];
    z.error[l] = error[l] + z.own[l];
  });
}

}  // namespace fpcert::generator::witness
