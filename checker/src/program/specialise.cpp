#include "program/specialise.hpp"

namespace fpcert::checker {
namespace {

using Which = Index Runs<Index>::*;
constexpr Which kFloating = &Runs<Index>::floating, kReal = &Runs<Index>::real;

// Stands for the copy of a When that is known to be 1 and has no guard, and of a constant that has not been used yet.
constexpr Index kImplicit = kNone - 1;

class Specialiser {
 public:
  Specialiser(const Graph& program, const Decisions& decisions, Budget& budget)
      : program_(program), decisions_(decisions), budget_(budget), uses_(program.nodes.size(), {kNone, kNone}) {}

  Specialised specialised() {
    budget_.spend(program_.nodes.size() / 2 + 10 * program_.body);
    graph_.version = program_.version;
    graph_.inputs = program_.inputs;
    graph_.body = program_.body;
    graph_.result_format = program_.result_format;
    graph_.libm_ulps = program_.libm_ulps;
    for (Index id = 0; id < program_.body; ++id) {
      graph_.nodes.push_back(program_[id]);
      uses_[id] = {id, id};
    }
    copies_ = uses_;
    for (Index id = program_.body; id < program_.nodes.size(); ++id) visit(id);
    graph_.result = operand(program_.result, kFloating);
    graph_.reference = operand(program_.reference, kReal);
    if (graph_.result != graph_.reference) graph_.gap = gap_between(graph_.result, graph_.reference, kNone);
    return {std::move(graph_), std::move(copies_)};
  }

 private:
  [[nodiscard]] bool computes(Index id, Which run) const {
    const bool its_own = program_.spec == kNone || (id >= program_.spec) == (run == kReal);
    return its_own && (program_[id].guard == kNone || uses_[program_[id].guard].*run != kNone);
  }
  Index add(Node node) {
    budget_.spend(40);
    if (!node.constant) node.constant = graph_.folded(node, budget_);
    if (node.constant) {
      node.op = Op::Literal;
      node.x = node.y = node.condition = kNone;
    }
    graph_.nodes.push_back(std::move(node));
    return graph_.nodes.size() - 1;
  }
  Index literal(const mpq_class& value, const Node& like) {
    return add({.boolean = like.boolean, .constant = constant_of(value, value, {}), .source = like.source});
  }

  // What stands for a node of the program where the run uses it. A constant is copied when it is first used.
  Index operand(Index id, Which run) {
    if (id == kNone) return kNone;
    if (uses_[id].*run == kImplicit) {
      Node constant = program_[id];
      constant.guard = kNone;
      const Index copy = add(std::move(constant));
      uses_[id] = {copy, copy};
    }
    return uses_[id].*run;
  }
  // Whether a condition is known to hold in a run.
  std::optional<bool> known(Index condition, Which run) {
    const std::shared_ptr<const Constant> value = graph_[operand(condition, run)].constant;
    if (!value) return std::nullopt;
    return (run == kReal ? value->real : value->rounded) != 0;
  }
  [[nodiscard]] Index guard(const Node& node, Which run) const {
    return node.guard == kNone || uses_[node.guard].*run == kImplicit ? kNone : uses_[node.guard].*run;
  }
  // A node that has the real value of this one in both runs.
  Index ideal(Index id) {
    if (id == kNone || id < graph_.inputs.size()) return id;
    if (ideals_.contains(id)) return ideals_.at(id);
    const Node node = graph_[id];
    const Node real{.op = Op::Real, .x = id, .boolean = node.boolean, .guard = node.guard, .source = node.source};
    return ideals_[id] = node.constant ? literal(node.constant->real, node) : add(real);
  }

  Index gap_between(Index floating, Index real, Index guard) {
    const Index path = ideal(floating);
    return add({.op = Op::Sub, .x = path, .y = ideal(real), .guard = guard, .source = graph_[path].source});
  }
  // One node for both runs again: the floating-point run's copy, less the gap, which only the real run has.
  void join(Index id) {
    const auto [floating, real] = copies_[id];
    const Index inside = guard(program_[id], kFloating);
    if (floating == kNone || real == kNone || floating == real || inside != guard(program_[id], kReal)) return;
    const Item* source = program_[id].source;
    const Index lost =
        add({.op = Op::Lost, .x = gap_between(floating, real, inside), .guard = inside, .source = source});
    uses_[id].floating = uses_[id].real =
        add({.op = Op::Sub, .x = floating, .y = lost, .guard = inside, .source = source});
  }

  // What a node comes to in a run without a copy of its own, if a known condition settles it.
  std::optional<Index> shortcut(const Node& node, Which run) {
    if (node.op == Op::When) {
      const std::optional<bool> taken = known(node.x, run);
      if (taken == true) return guard(node, run) == kNone ? kImplicit : guard(node, run);
      if (taken == false) return kNone;
    }
    if (node.op == Op::Select) {
      const std::optional<bool> first = known(node.condition, run);
      if (first) return operand(*first ? node.x : node.y, run);
    }
    if (node.op == Op::And) {
      if (known(node.x, run) == false) return operand(node.x, run);
      if (known(node.y, run) == false) return operand(node.y, run);
    }
    return std::nullopt;
  }
  Node image(Node node, Which run) {
    node.x = operand(node.x, run);
    node.y = operand(node.y, run);
    node.condition = operand(node.condition, run);
    node.guard = guard(node, run);
    return node;
  }
  // The real run by itself rounds nothing.
  Index add_real(Node node) {
    node.context = {};
    node.library = node.fused = false;
    node.op = node.op == Op::Perturb ? Op::Cast : node.op;
    node.x = ideal(node.x);
    node.y = ideal(node.y);
    node.condition = ideal(node.condition);
    const Index id = add(std::move(node));
    return ideals_[id] = id;
  }

  Runs<Index> copied(Index id) {
    const Node& node = program_[id];
    const Node& choice = program_.clamps.contains(id) ? program_.clamps.at(id) : node;
    const std::optional<Index> floating = computes(id, kFloating) ? shortcut(choice, kFloating) : kNone;
    const std::optional<Index> real = computes(id, kReal) ? shortcut(choice, kReal) : kNone;
    if (real) return {floating ? *floating : add(image(node, kFloating)), *real};
    const Node in_real = image(node, kReal);
    if (floating) return {*floating, add_real(in_real)};
    const Node in_floating = image(node, kFloating);
    const auto parts = [](const Node& of) { return std::tie(of.x, of.y, of.condition, of.guard); };
    const Index copy = add(in_floating);
    return {copy, parts(in_floating) == parts(in_real) ? copy : add_real(in_real)};
  }

  void visit(Index id) {
    const Node& node = program_[id];
    if (node.constant) {
      uses_[id] = {kImplicit, kImplicit};
      // One that overflows is a fault wherever it is computed, used or not.
      const Context& format = node.context;
      const bool overflows = !format.exact() && node.constant->rounded_range.mag().exponent() > format.emax();
      if (overflows && computes(id, kFloating)) add(image(node, kFloating));
      return;
    }
    if (!computes(id, kFloating) && !computes(id, kReal)) return;
    uses_[id] = copies_[id] = copied(id);

    // A decided node is still computed, and has its decision for a fact. Its users get the number.
    const auto decision = decisions_.find(id);
    if (decision == decisions_.end()) return;
    if (node.op == Op::Select) return join(id);
    const auto [floating, real] = decision->second;
    if (copies_[id].floating != kNone) uses_[id].floating = literal(floating, node);
    const bool alike = floating == real && copies_[id].floating != kNone;
    if (copies_[id].real != kNone) uses_[id].real = alike ? uses_[id].floating : literal(real, node);
  }

  const Graph& program_;
  const Decisions& decisions_;
  Budget& budget_;
  Graph graph_;
  std::vector<Runs<Index>> copies_, uses_;
  std::map<Index, Index> ideals_;
};

}  // namespace

Specialised specialise(const Graph& program, const Decisions& decisions, Budget& budget) {
  return Specialiser(program, decisions, budget).specialised();
}

}  // namespace fpcert::checker
