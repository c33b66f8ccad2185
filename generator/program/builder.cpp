// Hash-consing and constant folding. Costs are charged so that the work limit also bounds memory.
#include "generator/program/builder.hpp"

#include <algorithm>

#include "frontend/syntax/context.hpp"

namespace fpcert::generator {
namespace {

constexpr std::size_t kConstantBits = 8192;
constexpr std::int64_t kNodeCost = 100;

std::size_t bits_of(const mpq_class& value) {
  return mpz_sizeinbase(value.get_num_mpz_t(), 2) + mpz_sizeinbase(value.get_den_mpz_t(), 2);
}

// The exact result of an operation that constants are closed under.
std::optional<mpq_class> exact_result(Op op, const mpq_class& x, const mpq_class& y, const mpq_class& condition) {
  if (is_whole(op)) return whole_part(op, x);
  switch (op) {
    case Op::Cast: return x;
    case Op::Neg: return -x;
    case Op::Abs: return abs(x);
    case Op::Add: return x + y;
    case Op::Sub: return x - y;
    case Op::Mul: return x * y;
    case Op::Div: return y == 0 ? std::nullopt : std::optional<mpq_class>(x / y);
    case Op::And:
    case Op::Min: return std::min(x, y);
    case Op::Max: return std::max(x, y);
    case Op::Negative: return x < 0 ? 1 : 0;
    case Op::SignBit: return x == 0 ? std::nullopt : std::optional<mpq_class>(x < 0 ? 1 : 0);
    case Op::Not: return 1 - x;
    case Op::Select: return condition != 0 ? x : y;
    default: return std::nullopt;
  }
}

}  // namespace

mpq_class whole_part(Op op, const mpq_class& value) {
  const Rounding rounding = op == Op::Floor   ? Rounding::ToNegative
                            : op == Op::Ceil  ? Rounding::ToPositive
                            : op == Op::Trunc ? Rounding::ToZero
                            : op == Op::Round ? Rounding::NearestAway
                                              : Rounding::NearestEven;
  // In this format the least subnormal is 1, and every value is subnormal.
  constexpr std::int32_t kBits = 1 << 30;
  return round_to({kBits, 2 - kBits, rounding}, value);
}

std::optional<Comparison> comparison_of(const Graph& graph, NodeId condition) {
  const bool negated = graph[condition].op == Op::Not;
  const Node& test = graph[negated ? graph[condition].operands[0] : condition];
  if (test.op != Op::Negative) return std::nullopt;
  const NodeId difference = test.operands[0];
  const auto& sides = graph[difference].operands;
  return Comparison{sides[negated ? 0 : 1], sides[negated ? 1 : 0], difference, !negated};
}

std::size_t Builder::KeyHash::operator()(const Key& key) const noexcept {
  auto hash = static_cast<std::size_t>(key.op) + 64 * static_cast<std::size_t>(key.context.precision);
  for (const NodeId operand : key.operands) hash = hash * 0x9E3779B1U + static_cast<std::size_t>(operand);
  return hash;
}

std::optional<std::int64_t> Builder::whole(NodeId id) const {
  const Constant* constant = graph_.constant(id);
  if (constant == nullptr || constant->real != constant->rounded) return std::nullopt;
  if (constant->real.get_den() != 1 || !constant->real.get_num().fits_sint_p()) return std::nullopt;
  return constant->real.get_num().get_si();
}

void Builder::move_to(ItemId item, Position position) {
  item_ = item;
  position_ = position;
}

void Builder::charge(std::int64_t steps) {
  work_ += steps;
  if (work_ > limits_.work) {
    throw past_limit(position_, "the program is too large, with its loops and calls written out", "work", limits_.work);
  }
}

NodeId Builder::append(const Key& key, bool is_condition) {
  charge(kNodeCost);
  Node& node = graph_.nodes.emplace_back();
  node.op = key.op;
  node.context = key.context;
  if (key.op != Op::Literal) node.operands = key.operands;
  node.guard = guard_;
  node.library = key.library;
  node.position = position_;
  node.item = item_;
  conditions_.push_back(is_condition);
  return graph_.size() - 1;
}

std::optional<Constant> Builder::fold(const Key& key) const {
  if (key.library || key.operands[0] == kNoNode) return std::nullopt;
  std::array<const Constant*, 3> known{};
  for (std::size_t i = 0; i < known.size(); ++i) {
    known[i] = key.operands[i] == kNoNode ? known[0] : graph_.constant(key.operands[i]);
    if (known[i] == nullptr) return std::nullopt;
  }
  std::optional<mpq_class> real = exact_result(key.op, known[0]->real, known[1]->real, known[2]->real);
  const std::optional<mpq_class> other = exact_result(key.op, known[0]->rounded, known[1]->rounded, known[2]->rounded);
  if (!real || !other || bits_of(*real) > kConstantBits || bits_of(*other) > kConstantBits) return std::nullopt;
  return Constant{std::move(*real), round_to(key.context, *other)};
}

NodeId Builder::share(Key key, const mpq_class* literal_value) {
  charge(1);
  if (key.context.exact()) key.context = kExact;
  const auto [entry, is_new] = shared_.try_emplace(key, graph_.size());
  if (!is_new) return entry->second;
  if (guard_ != kNoNode) guarded_.emplace_back(entry->second, key);

  const NodeId id = append(key, is_truth_value(key.op) || (key.op == Op::Select && is_condition(key.operands[0])) ||
                                    (key.op == Op::Literal && key.operands[1] != 0));
  std::optional<Constant> constant =
      literal_value != nullptr ? Constant{*literal_value, round_to(key.context, *literal_value)} : fold(key);
  if (constant) {
    charge(kNodeCost / 2 + static_cast<std::int64_t>((bits_of(constant->real) + bits_of(constant->rounded)) / 16));
    graph_.nodes.back().constant = static_cast<std::int32_t>(graph_.constants.size());
    graph_.constants.push_back(std::move(*constant));
  }
  return id;
}

NodeId Builder::input() { return append({Op::Input, false, kExact, {kNoNode, kNoNode, kNoNode}}, false); }

NodeId Builder::typed_literal(const mpq_class& value, Context context, bool is_condition) {
  charge(static_cast<std::int64_t>(bits_of(value) / 8));
  const NodeId number = literal_values_.try_emplace(value, static_cast<NodeId>(literal_values_.size())).first->second;
  return share({Op::Literal, false, context, {number, is_condition ? 1 : 0, kNoNode}}, &value);
}

NodeId Builder::literal(const mpq_class& value, Context context) { return typed_literal(value, context, false); }

NodeId Builder::truth(bool value) { return typed_literal(value ? 1 : 0, kExact, true); }

NodeId Builder::make(Op op, Context context, NodeId x, NodeId y) {
  return share({op, false, context, {x, y, kNoNode}});
}

NodeId Builder::library(Op op, Context context, NodeId x, NodeId y) {
  graph_.uses_libm = graph_.uses_libm || !context.exact();
  return share({op, graph_.libm_ulps && !context.exact(), context, {x, y, kNoNode}});
}

NodeId Builder::array(std::vector<NodeId> elements) {
  const NodeId id = append({Op::Array, false, kExact, {kNoNode, kNoNode, kNoNode}}, false);
  graph_.arrays.emplace(id, std::move(elements));
  return id;
}

NodeId Builder::invalid() {
  use_version_2();
  return append({Op::Invalid, false, kExact, {kNoNode, kNoNode, kNoNode}}, false);
}

NodeId Builder::negation(NodeId condition) {
  return graph_[condition].op == Op::Not ? graph_[condition].operands[0] : make(Op::Not, kExact, condition);
}

NodeId Builder::select(NodeId then, NodeId otherwise, NodeId condition) {
  return share({Op::Select, false, kExact, {then, otherwise, condition}});
}

void Builder::begin_branch(NodeId condition) {
  guard_ = append({Op::When, false, kExact, {condition, kNoNode, kNoNode}}, true);
}

void Builder::begin_trip(NodeId condition, std::int64_t number) {
  begin_branch(condition);
  graph_.guarded_trips.push_back({guard_, number});
}

void Builder::end_branch() {
  for (; !guarded_.empty() && guarded_.back().first > guard_; guarded_.pop_back())
    shared_.erase(guarded_.back().second);
  guard_ = graph_[guard_].guard;
}

bool Builder::protects(NodeId id) {
  const Node& node = graph_[id];
  for (NodeId guard = guard_; guard != kNoNode; guard = graph_[guard].guard) {
    for (const NodeId conjunct : conjuncts(graph_[guard].operands[0])) {
      const std::optional<Comparison> known = comparison_of(graph_, conjunct);
      if (!known) continue;
      if (node.op == Op::Sub && node.operands[0] == known->big && node.operands[1] == known->small) return true;
      const Constant* floor = graph_.constant(known->small);
      if (id == known->big && floor != nullptr && floor->real >= 0 && floor->rounded >= 0) return true;
    }
  }
  return false;
}

std::vector<NodeId> Builder::conjuncts(NodeId condition) {
  std::vector<NodeId> leaves;
  for (std::vector<NodeId> pending{condition}; !pending.empty();) {
    charge(4);  // sharing can make the tree far larger than the graph
    const NodeId id = pending.back();
    pending.pop_back();
    if (graph_[id].op == Op::And) {
      pending.insert(pending.end(), {graph_[id].operands[1], graph_[id].operands[0]});
    } else {
      leaves.push_back(id);
    }
  }
  return leaves;
}

void Builder::stop_sharing() { shared_.clear(); }

}  // namespace fpcert::generator
