// The forward pass.
#include "model/model.hpp"

namespace fpcert::checker {
namespace {

constexpr Index kNodeCost = 50, kElementaryCost = 2000, kTermCost = 2;

// A constant's error is known with its sign. The simple model forgets that, as far as a relative error can cover it.
void constant(const Region& region, const Node& node, State& z) {
  const Constant& value = *node.constant;
  z.real = value.real_range;
  z.exact = z.rounded = value.rounded_range;
  z.error = z.own = value.error.mag();
  const mpz_class &top = value.rounded.get_num(), &bottom = value.rounded.get_den();
  if (top != 0 && mpz_popcount(bottom.get_mpz_t()) == 1) {
    const auto zeros = static_cast<Int>(mpz_scan1(top.get_mpz_t(), 0));
    z.digits = {zeros + 1 - bit_length(bottom), bit_length(top) - zeros};
  }
  if (!region.simple || z.error.sign() == 0) return;
  z.relative = unit_roundoff(region.graph, node);
  z.absolute = std::max(z.error - mul(z.relative, z.real.mig(), false), Dyadic());
}

// What follows for its digits from a value's format and range.
void refine_digits(const Context& format, State& z) {
  if (!format.exact()) {
    z.digits.grain = std::max(z.digits.grain, format.spacing(z.rounded.mig().exponent()));
    z.digits.bits = std::min(z.digits.bits, format.precision);
  }
  if (!z.rounded.point()) return;
  const Dyadic& value = z.rounded.lo;
  const Int lowest = value.e + std::countr_zero(static_cast<std::uint64_t>(value.m));
  z.digits = value.m == 0 ? Digits{Digits::kFar, 1} : Digits{lowest, value.exponent() + 1 - lowest};
}

// The node's error as an affine form with a symbol for each node's own, so that errors cancel as the values do.
Affine error_form(const Graph& graph, Index id, const Model& model, const std::vector<Affine>& errors) {
  const Node& node = graph[id];
  const State& z = model.states[id];
  Affine form = Affine::of(node.constant ? node.constant->error : Interval::around(z.second + z.own));
  for (const bool second : {false, true}) {
    if (!has_partial(node, z.slope, second)) continue;
    const Interval partial = times_partial(Enclosure<Affine>::of(1), graph, id, z.slope, second, model.values).range;
    form = form + Affine::of(partial) * errors[second ? node.y : node.x];
  }
  return 2 * z.error < form.range().mag() ? Affine::of(Interval::around(z.error)) : form;
}

// False if no input of the region gives the node a value.
bool evaluate(const Region& region, Symbols symbols, Index id, Model& model) {
  const Node& node = region.graph[id];
  State& z = model.states[id];
  const bool input = node.op == Op::Input, computed = !input && !node.constant;
  const Context format = input && region.graph.inputs[id].is_float ? region.graph.inputs[id].format : node.context;
  if (input) z.real = z.exact = z.rounded = floats_in(region.facts[id], format);
  if (node.constant) constant(region, node, z);
  if (computed) propagate(node, model, z);

  const Interval known = meet(z.real, region.facts[id]);
  if (known.empty()) return false;
  Affine shape = value_of(node, z.slope, model.values, known);
  z.real = z.slope == Slope::None ? known : meet(known, shape.range());
  if (z.real.empty()) return false;
  using Form = Enclosure<Affine>;
  model.values[id] = z.slope == Slope::None ? Form{known, shape} : Form::of(z.real, std::move(shape));
  if (symbols == Symbols::Nodes || (symbols == Symbols::Inputs && input))
    model.values[id].shape.name(id, region.budget);

  if (computed) {
    z.exact = meet(z.exact, z.real + Interval::around(z.carried));
    if (z.exact.empty()) return false;
    z.carried = std::min(z.carried, (z.exact - z.real).mag());
    if (z.slope == Slope::None) z.second = z.carried;
    round_off(region, node, model, z);
    z.error = std::min(z.carried + z.own, (z.rounded - z.real).mag());
  }
  refine_digits(format, z);
  if (z.live && !node.context.exact() && z.rounded.mag().exponent() > format.emax()) throw Undefined("may overflow");
  return true;
}

}  // namespace

std::optional<Model> analyse(const Region& region, Symbols symbols, Index end) {
  const Graph& graph = region.graph;
  region.budget.spend(end, 4);
  Model model{std::vector<State>(end), std::vector<Enclosure<Affine>>(end)};
  std::vector<Affine> errors(symbols == Symbols::Nodes ? end : 0);
  for (Index id = 0; id < end; ++id) {
    const Node& node = graph[id];
    State& z = model.states[id];
    z.live = region.needed[id] && (node.guard == kNone || model.states[node.guard].live);
    if (!z.live && (!node.constant || id < graph.body)) continue;
    try {
      if (!evaluate(region, symbols, id, model)) return std::nullopt;
      if (!errors.empty()) (errors[id] = error_form(graph, id, model, errors)).name(id, region.budget);
    } catch (const Rejection& fault) {
      throw Rejection(node.source->excerpt() + " " + fault.what(), node.source->offset);
    }
    if (!errors.empty()) z.error = std::min(z.error, errors[id].range().mag());
    const Index terms = model.values[id].shape.size() + (errors.empty() ? 0 : errors[id].size());
    region.budget.spend((node.op > Op::Sqrt ? kElementaryCost : kNodeCost) + kTermCost * terms);
    model.may_diverge |= z.live && node.op == Op::Select && model.states[node.condition].error.sign() > 0;
    // A constant has its values wherever it stands. A branch is dead if neither run can take it.
    z.live = node.op != Op::When || z.real.hi.sign() > 0 || z.rounded.hi.sign() > 0;
  }
  return model;
}

}  // namespace fpcert::checker
