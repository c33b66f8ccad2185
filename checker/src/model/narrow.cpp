// Carries facts from nodes back to their operands, and between the two runs.
//
// A pass uses only nodes that the forward pass before it has enclosed without a fault. Those have their values at every
// input of the region, so no operation is ever made safe by a fact about its own result.
#include "model/model.hpp"

namespace fpcert::checker {
namespace {

constexpr int kRounds = 6;

// The x whose magnitude is in `size`, of those in `x`.
Interval with_magnitude(const Interval& size, const Interval& x) {
  const Interval above = meet(x, size), below = meet(x, -size);
  if (above.empty() || below.empty()) return above.empty() ? below : above;
  return hull(above, below);
}

// Where an operation's result is in z and its operands are in x and y, its first operand is in what this returns.
Interval first_operand(const Node& node, const Interval& z, const Interval& x, const Interval& y) {
  if (is_whole(node.op)) return z - whole_offset(node.op, x);
  switch (node.op) {
    case Op::Perturb:
    case Op::Real:
    case Op::Cast: return z;
    case Op::Neg: return -z;
    case Op::Abs: return with_magnitude(z, x);
    case Op::Add: return z - y;
    case Op::Sub: return z + y;
    case Op::Mul:
      if (node.x == node.y) return with_magnitude(sqrt(z), x);
      return y.has_zero() ? x : z / y;
    case Op::Div: return z * y;
    case Op::Sqrt: return square(z);
    case Op::And:
    case Op::Min: return {z.lo, z.hi < y.lo ? z.hi : x.hi};  // if y is above the result, x is the result
    case Op::Max: return {y.hi < z.lo ? z.lo : x.lo, z.hi};
    case Op::Not: return 1 - z;
    case Op::Negative:
    case Op::SignBit: return {z.hi < 1 ? 0 : x.lo, z.lo.sign() > 0 ? 0 : x.hi};
    default: return x;
  }
}

// Likewise its second.
Interval second_operand(const Node& node, const Interval& z, const Interval& x, const Interval& y) {
  if (node.op == Op::Sub) return x - z;
  if (node.op == Op::Div) return z.has_zero() ? y : x / z;
  const bool commutes = one_of(node.op, {Op::Add, Op::Mul, Op::Min, Op::Max, Op::And});
  return commutes ? first_operand(node, z, y, x) : y;
}

// One backward pass. It narrows the region's facts, which start as what the forward pass found.
class Narrowing {
 public:
  Narrowing(Region& region, const Model& model) : region_(region), model_(model) {}

  // False if the region is empty.
  bool run() {
    for (Index id = 0; id < model_.done; ++id) {
      if (!model_.states[id].live) continue;
      region_.facts[id] = model_.states[id].real;
      region_.float_facts[id] = model_.states[id].rounded;
    }
    for (Index id = model_.done; id-- > 0 && !empty_;) {
      if (model_.states[id].live) visit(id);
    }
    return !empty_;
  }
  // Whether some interval has lost half of its width.
  [[nodiscard]] bool progressed() const { return progressed_; }

 private:
  void narrow(Interval& fact, const Interval& to) {
    const Interval both = meet(fact, to);
    empty_ |= both.empty();
    if (empty_) return;
    progressed_ |= both.hi - both.lo < half(fact.hi - fact.lo);
    fact = both;
  }
  void narrow_operands(const Node& node, const Interval& z, ByNode<Interval>& facts) {
    Interval& x = facts[node.x];
    Interval& y = facts[node.y == kNone ? node.x : node.y];
    narrow(x, first_operand(node, z, x, y));
    if (node.y != kNone) narrow(y, second_operand(node, z, x, y));
  }
  // a < b. If a is a dyadic, it is at most the dyadic below the greatest b; likewise b.
  void keep_apart(Index a, Index b) {
    const Context dyadics{Dyadic::kBits, -kExponentRange / 2};
    const Dyadic least = Dyadic::two_to(dyadics.quantum);
    Interval &of_a = region_.float_facts[a], &of_b = region_.float_facts[b];
    if (model_.states[a].digits.fits(dyadics)) narrow(of_a, {of_a.lo, step(of_b.hi, -least, false)});
    if (model_.states[b].digits.fits(dyadics)) narrow(of_b, {step(of_a.lo, least, true), of_b.hi});
  }
  // The next multiple of `least` beyond x that is a dyadic, or x if it is not such a multiple itself.
  static Dyadic step(const Dyadic& x, const Dyadic& least, bool up) {
    return x.sign() != 0 && x.e < least.exponent() ? x : add(x, least, up);
  }

  void visit(Index id) {
    const Node& node = region_.graph[id];
    const State& z = model_.states[id];
    Interval &real = region_.facts[id], &floating = region_.float_facts[id];
    region_.budget.spend(20);
    narrow(real, floating + Interval::around(z.error));
    narrow(floating, real + Interval::around(z.error));
    const Twin twin = region_.twins.empty() ? Twin{} : region_.twins[id];
    if (twin.node != kNone && model_.states[twin.node].live) narrow(region_.facts[twin.node], twin.of(real));
    if (node.constant || node.x == kNone || node.op == Op::Select) return;

    // w is within d of f. The operand of a Real has a floating-point value that plays no part.
    Interval exact = z.exact;
    narrow(exact, floating + Interval::around(z.own));
    narrow_operands(node, real, region_.facts);
    if (node.op != Op::Real) narrow_operands(node, exact, region_.float_facts);
    const Node& operand = region_.graph[node.x];
    const bool less = node.op == Op::Negative && floating.lo.sign() > 0 && !operand.constant;
    if (less && operand.op == Op::Sub) keep_apart(operand.x, operand.y);
  }

  Region& region_;
  const Model& model_;
  bool empty_ = false, progressed_ = false;
};

}  // namespace

std::optional<Region> narrowed(Region region, Index end) {
  region.budget.spend(region.facts.size() / 4 + region.constraints.size() + region.relations.size(), 10);  // the copy
  // Intervals alone would not see that the gap at a join is small.
  const bool joined = std::ranges::count(region.graph.nodes, Op::Lost, &Node::op) > 0;
  for (int round = 0; round < kRounds; ++round) {
    Model model;
    bool faulted = false;
    try {
      if (!analyse_into(model, region, joined ? Symbols::Inputs : Symbols::None, end)) return std::nullopt;
    } catch (const Rejection& fault) {
      if (fault.cause == Cause::Limit) throw;
      faulted = true;
    }
    Narrowing narrowing(region, model);
    if (!narrowing.run()) return std::nullopt;
    if (!faulted && !narrowing.progressed()) break;
  }
  for (Index i = 0; i < region.box.size(); ++i) {
    Bounds& side = region.box[i];
    side = {std::max(side.lower, region.facts[i].lo.rational()), std::min(side.upper, region.facts[i].hi.rational())};
    if (side.upper < side.lower) return std::nullopt;
  }
  return region;
}

// Contexts play no part in a real value, and neither do casts or the order of a sum's or a product's operands.
std::vector<Twin> twins_of(const Graph& graph, Budget& budget) {
  budget.spend(graph.nodes.size(), 40);
  std::vector<Twin> twins(graph.nodes.size());
  std::map<mpq_class, Index> constants;
  std::map<std::tuple<Op, Index, Index, Index>, Index> operations;
  const auto name = [&](Index id) {
    return id == kNone || twins[id].node == kNone || twins[id].negated ? id : twins[id].node;
  };
  for (Index id = 0; id < twins.size(); ++id) {
    const Node& node = graph[id];
    Index x = name(node.x), y = name(node.y);
    if ((node.op == Op::Add || node.op == Op::Mul) && y < x) std::swap(x, y);
    const auto reversed = node.op == Op::Sub ? operations.find({Op::Sub, y, x, kNone}) : operations.end();
    if (node.constant) {
      twins[id].node = constants.emplace(node.constant->real, id).first->second;
    } else if (one_of(node.op, {Op::Cast, Op::Perturb, Op::Real})) {
      twins[id].node = x;
    } else if (reversed != operations.end()) {
      twins[id] = {reversed->second, true};
    } else if (!one_of(node.op, {Op::Input, Op::Invalid, Op::Atan2, Op::SignBit, Op::When})) {
      twins[id].node = operations.emplace(std::tuple(node.op, x, y, name(node.condition)), id).first->second;
    }
    if (twins[id].node == id) twins[id] = {};
  }
  return twins;
}

}  // namespace fpcert::checker
