#include "program/graph.hpp"

namespace fpcert::checker {
namespace {

constexpr Int kFoldedBits = 8192, kDeepestProduct = 1000;

// Whether a compiler may replace the node by an operand, up to its sign, and so bring a product to a sum.
bool may_vanish(const Graph& graph, const Node& node) {
  const auto has_size = [&](Index id, int size) {
    return graph[id].constant && abs(graph[id].constant->rounded) == size;
  };
  const int neutral = one_of(node.op, {Op::Add, Op::Sub}) ? 0 : 1;
  if (one_of(node.op, {Op::Add, Op::Sub, Op::Mul, Op::Div}))
    return has_size(node.x, neutral) || has_size(node.y, neutral);
  return one_of(node.op, {Op::Neg, Op::Abs, Op::Cast, Op::Select});
}

// A compiler may also turn a square or a division by a constant into a product.
bool is_product(const Graph& graph, const Node& node) {
  if (node.context.exact() || node.x == kNone) return false;
  const bool power = node.op == Op::Cast && graph[node.x].op == Op::Mul && graph[node.x].context.exact();
  return node.op == Op::Mul || power || (node.op == Op::Div && graph[node.y].constant);
}

mpq_class exactly(Op op, const mpq_class& x, const mpq_class& y) {
  if (is_whole(op)) return rounded(x, integers(op));
  switch (op) {
    case Op::Neg: return -x;
    case Op::Abs: return abs(x);
    case Op::Add: return x + y;
    case Op::Sub: return x - y;
    case Op::Mul: return x * y;
    case Op::Div: return x / y;
    case Op::And:
    case Op::Min: return std::min(x, y);
    case Op::Max: return std::max(x, y);
    case Op::Negative: return x < 0 ? 1 : 0;
    case Op::Not: return 1 - x;
    default: return x;  // Cast, and a Select that takes x
  }
}

// The result, in one run, of a rational operation on constants; nothing if it has none or is too long.
std::optional<mpq_class> fold(const Graph& graph, const Node& node, mpq_class Constant::*run, Budget& budget) {
  const mpq_class& x = *graph[node.x].constant.*run;
  const mpq_class& y = node.y == kNone ? x : *graph[node.y].constant.*run;
  budget.spend(8 + limbs(x) + limbs(y), 8 + std::min(limbs(x), limbs(y)) / 2);
  if (node.op == Op::Div && y == 0) return std::nullopt;
  if (node.op == Op::Pow) {
    const bool power_of_two = x == 2 && y.get_den() == 1 && abs(y) <= kFoldedBits;
    return power_of_two ? std::optional(scaled(1, y.get_num().get_si())) : std::nullopt;
  }
  const bool takes_y = node.op == Op::Select && *graph[node.condition].constant.*run == 0;
  const mpq_class value = takes_y ? y : exactly(node.op, x, y);
  return bit_length(value) <= kFoldedBits ? std::optional(value) : std::nullopt;
}

}  // namespace

std::shared_ptr<const Constant> constant_of(const mpq_class& real, const mpq_class& exact, const Context& context) {
  const mpq_class value = rounded(exact, context);
  Constant both{real, value, Interval::of(real), Interval::of(value), Interval::of(value - real)};
  return std::make_shared<Constant>(std::move(both));
}

std::shared_ptr<const Constant> Graph::folded(const Node& node, Budget& budget) const {
  const auto known = [&](Index id) { return id == kNone || nodes[id].constant; };
  const bool scaling = version >= 2 && node.op == Op::Pow && node.context.exact();
  const bool rational = (is_rational(node.op) || scaling) && !node.library && !node.fused;
  if (!rational || !known(node.x) || !known(node.y) || !known(node.condition)) return nullptr;
  const auto real = fold(*this, node, &Constant::real, budget);
  const auto exact = fold(*this, node, &Constant::rounded, budget);
  return real && exact ? constant_of(*real, *exact, node.context) : nullptr;
}

// Negative(x - y) says that x < y, and its negation that x >= y.
Comparison Graph::comparison(Index condition) const {
  const bool negated = nodes[condition].op == Op::Not;
  const Node& test = nodes[negated ? nodes[condition].x : condition];
  if (test.op != Op::Negative) return {};
  const Node& difference = nodes[test.x];
  if (negated) return {.difference = test.x, .above = true, .big = difference.x, .small = difference.y};
  return {.difference = test.x, .above = false, .big = difference.y, .small = difference.x};
}

std::vector<Index> Graph::conjuncts(Index condition, Budget& budget) const {
  std::vector<Index> found, pending{condition};
  while (!pending.empty()) {
    budget.spend(10);
    const Index id = pending.back();
    pending.pop_back();
    if (nodes[id].op == Op::And) {
      pending.insert(pending.end(), {nodes[id].y, nodes[id].x});
    } else {
      found.push_back(id);
    }
  }
  return found;
}

Origin Builder::origin_of(Index id) const { return zero_origins_.contains(id) ? zero_origins_.at(id) : Origin(); }

// Sharing forgets the sign of a zero. 0.0 and -0.0 are one node, and so are `y < 0 ? y : 0` and `y <= 0 ? y : 0`,
// which differ at y = -0.0, as do expm1(y) and its definition.
Index Builder::share(const Key& key, Node node, Origin origin) {
  budget_.spend(60);
  const auto [place, fresh] = shared_.try_emplace(key, graph_.nodes.size());
  if (!fresh) {
    bool& two_zeros = graph_.nodes[place->second].two_zeros;
    two_zeros |= origin != origin_of(place->second);
    for (const Index id : {node.x, node.y}) two_zeros |= id != kNone && graph_[id].two_zeros;
    return place->second;
  }
  made_.push_back(place);
  if (origin) zero_origins_[place->second] = *origin;
  node.constant = graph_.folded(node, budget_);
  const bool passes_on =
      contracting && may_vanish(graph_, node) && (products_.contains(node.x) || products_.contains(node.y));
  if (contracting && (passes_on || is_product(graph_, node))) products_.insert(graph_.nodes.size());
  node.guard = guard_;
  node.source = source;
  graph_.nodes.push_back(std::move(node));
  return place->second;
}

// A sum's own copy of a product, which may or may not be rounded, whatever becomes of the product at its other uses.
Index Builder::perhaps_fused(Index id, Int depth) {
  if (!products_.contains(id)) return id;
  if (depth > kDeepestProduct) source->fail("a product reaches this sum through too many branches");
  budget_.spend(100);
  Node copy = graph_[id];
  if (may_vanish(graph_, copy)) {
    if (copy.op == Op::Neg && copy.context == graph_[copy.x].context) copy.context = {};  // it never rounded
    copy.x = perhaps_fused(copy.x, depth + 1);
    copy.y = perhaps_fused(copy.y, depth + 1);
  }
  copy.fused = true;
  copy.constant = nullptr;
  products_.insert(graph_.nodes.size());
  graph_.nodes.push_back(std::move(copy));
  return graph_.nodes.size() - 1;
}

Index Builder::add(Node node, Origin origin) {
  if (one_of(node.op, {Op::Add, Op::Sub}) && !node.context.exact()) {
    node.x = perhaps_fused(node.x);
    node.y = perhaps_fused(node.y);
  }
  const bool logical = one_of(node.op, {Op::Negative, Op::SignBit, Op::Not, Op::And});
  node.boolean = node.op == Op::Select ? graph_[node.x].boolean : logical;
  // Zeros of both signs may be one node, so a SignBit is never shared: its key holds its own number.
  const Index y = node.op == Op::SignBit ? graph_.nodes.size() : node.y;
  const Key key{node.x, y, node.condition, node.op, node.context, node.library, false};
  return share(key, std::move(node), origin);
}

Index Builder::literal(const mpq_class& value, const Context& context, bool boolean) {
  const Index serial = literals_.try_emplace(value, literals_.size()).first->second;
  const Origin minus = value == 0 && source->text.starts_with('-') ? Origin(serial) : Origin();
  const Index id = share({serial, kNone, kNone, Op::Literal, context, false, boolean}, {Op::Literal, context}, minus);
  Node& node = graph_.nodes[id];
  node.boolean = boolean;
  if (!node.constant) node.constant = constant_of(value, value, context);
  return id;
}

std::optional<Int> Builder::whole(Index id) const {
  const auto& value = graph_[id].constant;
  if (!value || value->real != value->rounded || value->real.get_den() != 1) return std::nullopt;
  return value->real.get_num().fits_sint_p() ? std::optional(value->real.get_num().get_si()) : std::nullopt;
}

void Builder::forget() {
  shared_.clear();
  made_.clear();
}

Index Builder::negation(Index condition) {
  return graph_[condition].op == Op::Not ? graph_[condition].x : exact(Op::Not, condition);
}

// A When node is never shared: its key holds its own number.
void Builder::enter_branch(Index condition) {
  guard_ = share({condition, graph_.nodes.size(), kNone, Op::When, {}, false, false}, {Op::When, {}, condition});
}

// What a branch computed may not have been computed after it, so it is no longer shared.
void Builder::leave_branch() {
  while (!made_.empty() && made_.back()->second >= guard_) {
    shared_.erase(made_.back());
    made_.pop_back();
  }
  guard_ = graph_[guard_].guard;
}

// "If big >= small then `then`, else `otherwise`" as minima and maxima, or kNone. Each is equal to it in both runs.
Index Builder::clamp(Index big, Index small, Index then, Index otherwise, bool then_at_a_tie) {
  if (then != big && then != small) return kNone;
  // With then = small, "if value >= then" caps the value at `then`. With then = big, "if then >= value" raises it.
  const bool cap = then == small;
  const Index value = cap ? big : small;
  const Op outer = cap ? Op::Min : Op::Max;
  // The clamp has the zero of `then` if a tie may be at 0 and takes that, and otherwise that of its other operand.
  const auto may_be_zero = [&](Index side) { return !graph_[side].constant || graph_[side].constant->rounded == 0; };
  const auto limited = [&](Index x) {
    return add({outer, {}, x, then}, may_be_zero(x) && may_be_zero(then) && then_at_a_tie ? then : x);
  };
  if (otherwise == value) return limited(value);

  // The other branch may limit the value on the other side. If low <= high, then max(value, low) is at least high where
  // value >= high and at most high elsewhere, so the whole is min(max(value, low), high). Likewise the other way up.
  const Op inner = cap ? Op::Max : Op::Min;
  const Node other = graph_[otherwise];
  if (other.op != inner || !other.context.exact() || (other.x != value && other.y != value)) return kNone;
  const Index limit = other.x == value ? other.y : other.x;
  const auto low = graph_[cap ? limit : then].constant;
  const auto high = graph_[cap ? then : limit].constant;
  if (!low || !high || low->real > high->real || low->rounded > high->rounded) return kNone;
  // That part is made again outside its branch, with the same zero, or else with one of its own.
  const bool one_zero = !other.two_zeros && (origin_of(otherwise) || other.x == value);
  const Index part = add({inner, {}, value, limit}, one_zero ? origin_of(otherwise) : graph_.nodes.size());
  // If both limits are 0, a value beyond `limit` keeps that one's zero. A test of the part would tie, and take `then`.
  const bool keeps_limit = then_at_a_tie && may_be_zero(limit) && may_be_zero(then);
  return keeps_limit ? add({outer, {}, part, then}, limit) : limited(part);
}

Index Builder::choice(Index condition, Index then, Index otherwise) {
  const Comparison test = graph_.comparison(condition);
  Index id = kNone;
  if (test.difference != kNone && !products_.contains(then) && !products_.contains(otherwise)) {
    id = clamp(test.big, test.small, then, otherwise, test.above);
    if (id == kNone) id = clamp(test.small, test.big, otherwise, then, !test.above);
  }
  const Node select{Op::Select, {}, then, otherwise, condition};
  const bool one_sided = std::minmax(then, otherwise) == std::minmax(test.big, test.small);
  if (id != kNone && one_sided && graph_[id].guard == guard_ && id > condition) graph_.clamps.emplace(id, select);
  return id == kNone ? add(select) : id;
}

// Where a branch's condition says that x >= 0, max(x, 0) is x in any run that takes the branch, and is never negative.
Index Builder::radicand(Index x) {
  for (Index guard = guard_; guard != kNone; guard = graph_[guard].guard) {
    for (const Index conjunct : graph_.conjuncts(graph_[guard].x, budget_)) {
      const Comparison test = graph_.comparison(conjunct);
      if (test.difference == kNone) continue;
      // Either x >= a constant >= 0; or x is big - small, which is not negative, rounded or not.
      const auto floor = graph_[test.small].constant;
      const bool tested = test.big == x && floor && floor->real >= 0 && floor->rounded >= 0;
      const bool gap = graph_[x].op == Op::Sub && graph_[x].x == test.big && graph_[x].y == test.small;
      if (tested || gap) return add({Op::Max, {}, x, literal(0, {})}, x);
    }
  }
  return x;
}

}  // namespace fpcert::checker
