// The forward pass.
#include "model/model.hpp"

namespace fpcert::checker {
namespace {

constexpr Index kNodeCost = 50, kElementaryCost = 2000, kTermCost = 2;

// A constant's error is known with its sign. The simple model forgets that, as far as a relative error can cover it:
// |d| <= relative |v| + (|d| - relative |v|), and the last part is at most its value at the least |v|.
void constant(const Region& region, const Node& node, State& z) {
  const Constant& value = *node.constant;
  z.real = value.real_range;
  z.exact = z.rounded = value.rounded_range;
  z.error = z.own = value.error.mag();
  const mpz_class& numerator = value.rounded.get_num();
  const mpz_class& denominator = value.rounded.get_den();
  const bool over_power_of_two = mpz_popcount(denominator.get_mpz_t()) == 1;
  if (numerator != 0 && over_power_of_two) {
    const auto trailing_zeros = static_cast<Int>(mpz_scan1(numerator.get_mpz_t(), 0));
    z.digits = {trailing_zeros - (bit_length(denominator) - 1), bit_length(numerator) - trailing_zeros};
  }
  if (!region.simple || z.error.sign() == 0) return;
  z.relative = unit_roundoff(region.graph, node);
  z.absolute = std::max(z.error - mul(z.relative, z.real.mig(), false), Dyadic());
}

// A float is a multiple of the spacing at its magnitude, which is least at the least one. A known value has its own
// digits.
void refine_digits(const Context& format, State& z) {
  if (!format.exact()) {
    z.digits.grain = std::max(z.digits.grain, format.spacing(z.rounded.mig().exponent()));
    z.digits.bits = std::min<Int>(z.digits.bits, format.precision);
  }
  if (!z.rounded.point()) return;
  const Dyadic& value = z.rounded.lo;
  const Int lowest = value.e + std::countr_zero(static_cast<std::uint64_t>(value.m));
  z.digits = value.m == 0 ? Digits{Digits::kFar, 1} : Digits{lowest, value.exponent() + 1 - lowest};
}

// The node's error as an affine form with a symbol for each node's own, so that errors cancel as the values do.
// It is the equation in model.hpp, with r + d and the partial derivatives enclosed in intervals.
Affine error_form(const Graph& graph, Index id, const Model& model, const ByNode<Affine>& errors) {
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

// What version 2 knows of v beside its fact: its base, its twin and the proof's relations.
void relate(const Region& region, Index id, Model& model) {
  State& z = model.states[id];
  find_base(region.graph, id, model);
  if (region.graph[id].op == Op::Lost) z.real = meet(z.real, on_bands(region, model, region.graph[id].x));
  const Twin twin = region.twins.empty() ? Twin{} : region.twins[id];
  if (twin.node != kNone && model.states[twin.node].live) z.real = meet(z.real, twin.of(model.states[twin.node].real));
  for (auto [at, end] = region.relations.equal_range(id); at != end && !z.real.empty(); ++at) {
    z.real = meet(z.real, enclose(*at->second, model, region.budget));
  }
}

// Rounding is monotone. So if x and y are rounded alike, and w_x >= w_y, then f_x >= f_y.
void keep_order(const Graph& graph, const Node& node, const Model& model, State& z) {
  // A bound on |w - v| for a w that rounds to the operand's f in this context. A float of it rounds to itself.
  const auto before_rounding = [&](Index id, const Context& context) -> std::optional<Dyadic> {
    const Node& operand = graph[id];
    const bool rounds = !operand.constant && !operand.library && !operand.fused && operand.op != Op::Perturb;
    if (rounds && operand.context == context) return model.states[id].carried;
    return model.states[id].digits.fits(context) ? std::optional(model.states[id].error) : std::nullopt;
  };
  const Context& context = graph[graph[node.x].context.exact() ? node.y : node.x].context;
  if (context.exact()) return;
  const std::optional<Dyadic> x = before_rounding(node.x, context), y = before_rounding(node.y, context);
  if (!x || !y) return;
  const Interval unrounded = z.real + Interval::around(*x + *y);
  if (unrounded.lo.sign() >= 0) z.exact.lo = std::max(z.exact.lo, Dyadic());
  if (unrounded.hi.sign() <= 0) z.exact.hi = std::min(z.exact.hi, Dyadic());
}

// Narrows v by the region's fact and by its affine form. False if nothing is left.
bool enclose_real(const Region& region, Symbols symbols, Index id, Model& model) {
  const Node& node = region.graph[id];
  State& z = model.states[id];
  z.real = meet(z.real, region.facts[id]);
  if (region.graph.version >= 2 && !z.real.empty()) relate(region, id, model);
  if (z.real.empty()) return false;
  Affine shape = value_of(node, z.slope, model.values, z.real);
  if (z.slope == Slope::None && !is_whole(node.op)) {
    model.values[id] = {z.real, std::move(shape)};
  } else {
    z.real = meet(z.real, shape.range());
    if (z.real.empty()) return false;
    model.values[id] = Enclosure<Affine>::of(z.real, std::move(shape));
  }
  const bool named = symbols == Symbols::Nodes || (symbols == Symbols::Inputs && node.op == Op::Input);
  if (named) model.values[id].shape.name(id, region.budget);
  return true;
}

// From v and the bound on |w - v| to w, f and the bound on |e|. False if w can have no value.
bool enclose_error(const Region& region, Index id, Model& model) {
  const Node& node = region.graph[id];
  State& z = model.states[id];
  const bool version_2 = region.graph.version >= 2;
  if (version_2) carry_proportion(region.graph, id, model);
  if (version_2 && node.op == Op::Sub) keep_order(region.graph, node, model, z);
  z.exact = meet(z.exact, z.real + Interval::around(z.carried));
  if (z.exact.empty()) return false;
  z.carried = std::min(z.carried, (z.exact - z.real).mag());
  if (z.slope == Slope::None) z.second = z.carried;  // without partial derivatives, r is all of w - v
  round_off(region, node, model, z);
  // e = (w - v) + d, and e = f - v.
  z.error = std::min(z.carried + z.own, (z.rounded - z.real).mag());
  return true;
}

// Narrows f by the region's fact. False if nothing is left.
bool enclose_rounded(const Region& region, Index id, const Context& format, Model& model) {
  State& z = model.states[id];
  z.rounded = floats_in(meet(z.rounded, region.float_facts[id]), format);
  if (region.graph[id].op == Op::Input) z.rounded = meet(z.rounded, z.real);
  if (z.rounded.empty()) return false;
  z.error = std::min(z.error, (z.rounded - z.real).mag());
  round_proportion(region.graph, id, model);
  return true;
}

// False if no input of the region gives the node a value.
bool evaluate(const Region& region, Symbols symbols, Index id, Model& model) {
  const Node& node = region.graph[id];
  State& z = model.states[id];
  const bool input = node.op == Op::Input;
  const bool computed = !input && !node.constant;
  Context format = node.fused ? Context{} : node.context;  // of which f is a value
  if (input && region.graph.inputs[id].is_float) format = region.graph.inputs[id].format;
  if (input) z.real = z.exact = z.rounded = floats_in(region.facts[id], format);
  if (node.constant) constant(region, node, z);
  if (computed) propagate(region.graph, node, model, z);
  if (!enclose_real(region, symbols, id, model)) return false;
  if (computed && !enclose_error(region, id, model)) return false;
  if (region.graph.version >= 2 && !enclose_rounded(region, id, format, model)) return false;
  refine_digits(format, z);
  return true;
}

// Rounding knows no largest float, so a result has overflowed if it is at least 2^(emax + 1).
void exclude_overflow(const Node& node, const State& z) {
  if (!node.context.exact() && z.rounded.mag().exponent() > node.context.emax()) throw Undefined("may overflow");
}

// A run computes a node only if it takes the node's branch. It takes that only where the When is 1.
bool can_hold(const State& condition) { return condition.real.hi.sign() > 0 || condition.rounded.hi.sign() > 0; }

}  // namespace

bool analyse_into(Model& model, const Region& region, Symbols symbols, Index end, const Folding& folding) {
  const Graph& graph = region.graph;
  region.budget.spend(end, 4);
  model = {ByNode<State>(end), ByNode<Enclosure<Affine>>(end)};
  if (graph.version >= 2) model.proportions.resize(end);
  const bool zonotope = symbols == Symbols::Nodes;
  ByNode<Affine> errors(zonotope ? end : 0);
  Folder value_folder(graph, folding, region.budget), error_folder = value_folder;
  for (; model.done < end; ++model.done) {
    const Index id = model.done;
    const Node& node = graph[id];
    const bool reached = region.needed[id] && (node.guard == kNone || model.states[node.guard].live);
    const bool known_anyway = node.constant && id >= graph.body;  // a constant has its values wherever it stands
    if (!reached && !known_anyway) continue;
    State& z = model.states[id];
    z.live = reached;
    try {
      if (!evaluate(region, symbols, id, model)) return false;
      if (reached) exclude_overflow(node, z);
      if (zonotope) {
        errors[id] = error_form(graph, id, model, errors);
        errors[id].name(id, region.budget);
        z.error = std::min(z.error, errors[id].range().mag());
        value_folder.add(id, model.values[id].shape);
        error_folder.add(id, errors[id]);
      }
    } catch (const Rejection& fault) {
      throw Rejection(fault.cause, node.source->excerpt() + " " + fault.what(), node.source->offset);
    }
    const Index terms = model.values[id].shape.size() + (zonotope ? errors[id].size() : 0);
    region.budget.spend((is_elementary(node.op) ? kElementaryCost : kNodeCost) + kTermCost * terms);
    model.may_diverge |= reached && node.op == Op::Select && model.states[node.condition].error.sign() > 0;
    model.may_diverge |= reached && is_whole(node.op) && z.error.sign() > 0;
    z.live = node.op != Op::When || can_hold(z);
  }
  return true;
}

std::optional<Model> analyse(const Region& region, Symbols symbols, Index end, const Folding& folding) {
  Model model;
  if (!analyse_into(model, region, symbols, end, folding)) return std::nullopt;
  return model;
}

}  // namespace fpcert::checker
