// Errors in proportion to their values, and values in proportion to a common factor. Neither depends on how many
// binades a value spans, or on whether it may be 0.
#include "model/model.hpp"

namespace fpcert::checker {
namespace {

// For a function that is 0 at 0, the mean value theorem gives f(t) = f'(s) t with s between 0 and t. This encloses
// those slopes, for t in either run, if they are all positive.
std::optional<Interval> slopes_from_zero(const Node& node, const Model& model) {
  if (!one_of(node.op, {Op::Sin, Op::Tan, Op::Asin, Op::Atan, Op::Tanh})) return std::nullopt;
  const Interval reach = hull(0, hull(model.states[node.x].real, model.states[node.x].rounded));
  if (!(reach.mag() < 1)) return std::nullopt;  // all five increase on (-1, 1)
  const Interval slopes = derivatives(node.op, reach).first;
  return slopes.has_zero() ? std::nullopt : std::optional(slopes);
}

// The greater of two bounds, for a result that is monotone in both operands and moves no further than they do.
Proportion either(const Proportion& x, const Proportion& y) {
  return {std::max(x.ratio, y.ratio), std::max(x.offset, y.offset)};
}

// The operands' errors add. They are at most ratio (|v_x| + |v_y|), which is ratio |v| if nothing cancels. With a
// common base b they are at most (ratio_x |m_x| + ratio_y |m_y|) |b|, and |v| = |m| |b|.
std::optional<Proportion> of_sum(const Node& node, const Model& model, const Proportion& z) {
  const Proportion &x = model.proportions[node.x], &y = model.proportions[node.y];
  const Interval& second = model.states[node.y].real;
  const bool cancels = !hull(model.states[node.x].real, node.op == Op::Add ? second : -second).one_signed();
  std::optional<Dyadic> ratio;
  if (x.base == y.base && !z.multiple.has_zero()) {
    ratio = (x.ratio * x.multiple.mag() + y.ratio * y.multiple.mag()) / z.multiple.mig();
  }
  if (!cancels) ratio = std::min(ratio.value_or(1), std::max(x.ratio, y.ratio));
  return ratio ? std::optional(Proportion{*ratio, x.offset + y.offset}) : std::nullopt;
}

// A ratio and an offset for w - v. Write f_x = v_x (1 + a) + s and f_y = v_y (1 + b) + t, where a and b are within the
// operands' ratios, which are below 1, and s and t within their offsets.
std::optional<Proportion> of_operation(const Node& node, const Model& model, const State& z, const Proportion& own) {
  if (z.slope == Slope::Second) return model.proportions[node.y];
  const Proportion& x = model.proportions[node.x];
  if (z.slope == Slope::First || z.slope == Slope::Negated || node.op == Op::Abs) return x;
  if (const std::optional<Interval> slopes = slopes_from_zero(node, model)) {
    // |w - v| <= greatest slope * |e_x|, and |v| >= least slope * |v_x|.
    return Proportion{x.ratio * slopes->mag() / slopes->mig(), x.offset * slopes->mag()};
  }
  // A radicand that moves by s moves the root by at most sqrt |s|.
  if (node.op == Op::Sqrt) return Proportion{compounded(Op::Sqrt, x.ratio, 0), root(x.offset, true)};
  if (node.y == kNone) return std::nullopt;
  const Proportion& y = model.proportions[node.y];
  const State& of_y = model.states[node.y];
  switch (node.op) {
    case Op::Add:
    case Op::Sub: return of_sum(node, model, own);
    case Op::Min:
    case Op::Max: return either(x, y);
    case Op::Select: return model.states[node.condition].error.sign() == 0 ? std::optional(either(x, y)) : std::nullopt;
    case Op::Mul: {  // w = v (1 + a) (1 + b) + s f_y + t v_x (1 + a)
      const Dyadic offset = x.offset * of_y.rounded.mag() + y.offset * model.states[node.x].real.mag() * (1 + x.ratio);
      return Proportion{compounded(Op::Mul, x.ratio, y.ratio), offset};
    }
    case Op::Div: {  // A divisor is not 0, so t can go into b. Then w = v (1 + a) / (1 + b) + s / f_y.
      const Dyadic b = y.ratio + y.offset / of_y.real.mig();
      if (!(b < 1)) return std::nullopt;
      return Proportion{compounded(Op::Div, x.ratio, b), x.offset / of_y.rounded.mig()};
    }
    default: return std::nullopt;
  }
}

// A ratio and an offset for d, in proportion to w. Only a subnormal w needs an offset.
Proportion of_rounding(const Graph& graph, const Node& node, const Model& model, const State& z) {
  if (z.own.sign() == 0 || node.op == Op::Perturb) return {0, z.own};
  const Context& format = node.context;
  const Dyadic unit = unit_roundoff(graph, node);
  if (z.exact.mig().exponent() >= format.emin()) return {std::min(unit, z.own / z.exact.mig()), 0};
  // A subnormal multiple of the least float is a float.
  if (!node.library && z.digits.grain >= format.quantum) return {unit, 0};
  // The nearest float is no further than the operand, if that is a float: |d| <= |w - f_x| = |1 - 1 / slope| |w|.
  const std::optional<Interval> slopes = slopes_from_zero(node, model);
  const bool may_return_operand =
      slopes && !node.library && format.nearest() && model.states[node.x].digits.fits(format);
  if (may_return_operand && (1 - 1 / *slopes).mag() < unit) return {(1 - 1 / *slopes).mag(), 0};
  // The spacing of the subnormals is that of the floats at 2^emin.
  return {unit, std::min(z.own, shift(unit, format.emin(), true))};
}

// Takes the proportion, unless the plain bound on the same error says as much. Each may then improve the other.
void settle(const std::optional<Proportion>& found, const Interval& real, Dyadic& bound, Proportion& z) {
  const bool useful = found && found->ratio < 1 && found->offset < bound;
  z.ratio = useful ? found->ratio : 0;
  z.offset = useful ? found->offset : bound;
  bound = std::min(bound, z.ratio * real.mag() + z.offset);
  if (real.has_zero()) return;
  const Dyadic by_bound = bound / real.mig();
  if (!(by_bound < (useful ? z.ratio : Dyadic(1)))) return;
  z.ratio = by_bound;
  z.offset = 0;
}

}  // namespace

void find_base(const Graph& graph, Index id, Model& model) {
  const Node& node = graph[id];
  State& state = model.states[id];
  Proportion& z = model.proportions[id];
  z.base = id;
  if (node.constant || node.x == kNone) return;
  const auto scale = [&](Index operand, const Interval& factor) {
    z.base = model.proportions[operand].base;
    z.multiple = model.proportions[operand].multiple * factor;
  };
  if (state.slope == Slope::First || state.slope == Slope::Negated) scale(node.x, state.slope == Slope::First ? 1 : -1);
  if (state.slope == Slope::Second) scale(node.y, 1);
  if (const std::optional<Interval> slopes = slopes_from_zero(node, model)) scale(node.x, *slopes);
  if (state.slope != Slope::Smooth || node.y == kNone) return;

  const Interval &x = model.states[node.x].real, &y = model.states[node.y].real;
  const Proportion &of_x = model.proportions[node.x], &of_y = model.proportions[node.y];
  if (node.op == Op::Mul) {  // Either factor would do. The one that comes nearer to 0 is of more use.
    const bool second = y.mig() * x.mag() < x.mig() * y.mag();
    scale(second ? node.y : node.x, second ? x : y);
  }
  if (node.op == Op::Div) scale(node.x, 1 / y);
  if (of_x.base != of_y.base) return;
  // The base divides a divisor, so it is not 0, and cancels.
  if (node.op == Op::Div && !of_y.multiple.has_zero()) state.real = meet(state.real, of_x.multiple / of_y.multiple);
  if (node.op == Op::Add || node.op == Op::Sub) {
    z.base = of_x.base;
    z.multiple = apply(node, of_x.multiple, of_y.multiple);
    state.real = meet(state.real, z.multiple * model.states[z.base].real);
  }
}

void carry_proportion(const Graph& graph, Index id, Model& model) {
  State& z = model.states[id];
  const auto found = z.carried.sign() == 0 ? std::nullopt : of_operation(graph[id], model, z, model.proportions[id]);
  settle(found, z.real, z.carried, model.proportions[id]);
  // Partial derivatives that leave more than they explain are better taken as 0.
  if (z.carried < z.second) z.slope = Slope::None;
}

// |e| <= |w - v| + own ratio |w| + own offset, and |w| <= |v| + |w - v|.
void round_proportion(const Graph& graph, Index id, Model& model) {
  State& state = model.states[id];
  Proportion& z = model.proportions[id];
  if (graph[id].constant || state.error.sign() == 0) return settle(std::nullopt, state.real, state.error, z);
  const Proportion own = of_rounding(graph, graph[id], model, state);
  const Proportion both{z.ratio + own.ratio * (1 + z.ratio), z.offset * (1 + own.ratio) + own.offset};
  settle(both, state.real, state.error, z);
}

}  // namespace fpcert::checker
