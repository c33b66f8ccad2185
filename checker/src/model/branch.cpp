// Conditions, and the choice between two branches. The two runs may choose differently.
#include "model/model.hpp"

namespace fpcert::checker {
namespace {

// Which branches of a Select one run may take, given the interval of its condition.
struct Choices {
  explicit Choices(const Interval& condition) : x(condition.hi.sign() > 0), y(condition.lo < 1) {}
  bool x, y;
};

// For any ratio, value = (value - ratio test) + ratio test. This gives a ratio, and encloses the first part.
std::pair<Interval, Interval> apart_from(const Affine& value, const Affine& test) {
  const Interval ratio = value.ratio_to(test);
  return {ratio, (value + Affine::of(-ratio) * test).range()};
}

// Bounds the gap v_x - v_y between the branches, at inputs where the runs take different ones. There the tested value
// has different signs in the two runs, so its magnitude is at most its error.
Dyadic jump(const Node& node, const Model& model) {
  const Enclosure<Affine> gap = model.values[node.x] + -model.values[node.y];
  const Index test = model.states[node.condition].test;
  if (test == kNone) return gap.range.mag();
  const auto [ratio, rest] = apart_from(gap.shape, model.values[test].shape);
  return std::min(gap.range.mag(), rest.mag() + ratio.mag() * model.states[test].error);
}

// Where the real run takes a and the other b, w - v = f_b - v_a = e_b + (v_b - v_a).
Dyadic parted(const State& a, const State& b, const Dyadic& gap) {
  return std::min(b.error + gap, (b.rounded - a.real).mag());
}

}  // namespace

Interval on_bands(const Region& region, const Model& model, Index id) {
  Interval value = model.states[id].real;
  for (const Index band : region.bands) {
    if (band >= model.states.size() || !model.states[band].live) continue;
    const auto [ratio, rest] = apart_from(model.values[id].shape, model.values[band].shape);
    value = meet(value, rest + ratio * model.values[band].range);
  }
  return value;
}

// A condition is 0 or 1, so its error is at most 1, and is 0 if its operands have none.
void condition(const Node& node, const State& x, const State& y, State& z) {
  if (node.op == Op::Negative || node.op == Op::SignBit) {
    z.carried = node.op == Op::SignBit ? 1 : x.error.sign();  // equal zeros may differ in their signs
    z.test = node.x;
    return;
  }
  z.carried = std::max(x.error, y.error);
  // The runs disagree only if they do on an operand, and an operand without error cannot be that one.
  if (x.error.sign() == 0) {
    z.test = y.test;
  } else if (y.error.sign() == 0 || x.test == y.test) {
    z.test = x.test;
  }
}

void select(const Node& node, const Model& model, State& z) {
  const State& test = live(model, node.condition);
  const Choices real(test.real), floating(test.rounded);
  const bool only_x = !real.y && !floating.y;
  const bool only_y = !real.x && !floating.x;
  if (only_x || only_y) {
    const State& taken = live(model, only_x ? node.x : node.y);
    z.real = taken.real;
    z.exact = taken.rounded;
    return follow(only_x ? Slope::First : Slope::Second, taken, z);
  }
  const State& x = live(model, node.x);
  const State& y = live(model, node.y);
  z.real = hull(real.x ? x.real : y.real, real.y ? y.real : x.real);
  z.exact = hull(floating.x ? x.rounded : y.rounded, floating.y ? y.rounded : x.rounded);

  // The greatest error over the pairs of branches that the two runs may take.
  if (real.x && floating.x) z.carried = std::max(z.carried, x.error);
  if (real.y && floating.y) z.carried = std::max(z.carried, y.error);
  if (test.error.sign() == 0) return;
  const Dyadic gap = jump(node, model);
  if (real.x && floating.y) z.carried = std::max(z.carried, parted(x, y, gap));
  if (real.y && floating.x) z.carried = std::max(z.carried, parted(y, x, gap));
}

}  // namespace fpcert::checker
