#include "program/specialise.hpp"

#include <variant>

namespace fpcert::checker {
namespace {

constexpr Which kFloating = Which::Floating, kReal = Which::Real;

// What a node of the program is to its users in one run: one of these, or a node of the case.
struct Skipped {};   // the run does not compute it
struct Taken {};     // a When that is known to be 1 and has no guard, so what it guards needs none
struct Uncopied {};  // a constant that has not been used yet
using Use = std::variant<Skipped, Taken, Uncopied, Index>;

std::optional<Index> node_if_any(const Use& use) {
  return std::holds_alternative<Index>(use) ? std::optional(std::get<Index>(use)) : std::nullopt;
}

Index node_of(const Use& use) {
  if (!std::holds_alternative<Index>(use)) throw Rejection("a run of this case needs a node that it does not compute");
  return std::get<Index>(use);
}

class Specialiser {
 public:
  Specialiser(const Graph& program, const Decisions& decisions, Budget& budget)
      : program_(program),
        decisions_(decisions),
        budget_(budget),
        copies_(program.nodes.size()),
        uses_(program.nodes.size(), {Skipped{}, Skipped{}}) {}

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
      copies_[id] = {id, id};
    }
    for (Index id = program_.body; id < program_.nodes.size(); ++id) visit(id);
    graph_.result = operand(program_.result, kFloating);
    graph_.reference = operand(program_.reference, kReal);
    if (graph_.result != graph_.reference) graph_.gap = gap_between(graph_.result, graph_.reference, kNone);
    return {std::move(graph_), std::move(copies_)};
  }

 private:
  [[nodiscard]] bool computes(Index id, Which run) const {
    const bool its_own = program_.spec == kNone || (id >= program_.spec) == (run == kReal);
    const Index branch = program_[id].guard;
    return its_own && (branch == kNone || !std::holds_alternative<Skipped>(uses_[branch][run]));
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
    if (std::holds_alternative<Uncopied>(uses_[id][run])) {
      Node constant = program_[id];
      constant.guard = kNone;
      const Index copy = add(std::move(constant));
      uses_[id] = {copy, copy};
    }
    return node_of(uses_[id][run]);
  }
  // Whether a condition is known to hold in a run.
  std::optional<bool> known(Index condition, Which run) {
    const std::shared_ptr<const Constant> value = graph_[operand(condition, run)].constant;
    if (!value) return std::nullopt;
    return (run == kReal ? value->real : value->rounded) != 0;
  }
  // The guard of the copy of a node that the run computes.
  [[nodiscard]] Index guard(const Node& node, Which run) const {
    if (node.guard == kNone || std::holds_alternative<Taken>(uses_[node.guard][run])) return kNone;
    return node_of(uses_[node.guard][run]);
  }
  // A node that has the real value of this one in both runs.
  Index ideal(Index id) {
    if (id < graph_.inputs.size()) return id;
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
    if (!floating || !real || floating == real) return;
    const Index inside = guard(program_[id], kFloating);
    if (inside != guard(program_[id], kReal)) return;
    const Item* source = program_[id].source;
    const Index gap = gap_between(*floating, *real, inside);
    const Index lost = add({.op = Op::Lost, .x = gap, .guard = inside, .source = source});
    const Index joined = add({.op = Op::Sub, .x = *floating, .y = lost, .guard = inside, .source = source});
    uses_[id] = {joined, joined};
  }
  // A decided node is still computed, and has its decision for a fact. Its users get the number, if the run has one.
  void decide(Index id, const Decision& decision) {
    const auto [floating, real] = decision;
    const bool in_floating = floating && copies_[id].floating, in_real = real && copies_[id].real;
    if (in_floating) uses_[id].floating = literal(*floating, program_[id]);
    const bool alike = in_floating && floating == real;
    if (in_real) uses_[id].real = alike ? uses_[id].floating : Use(literal(*real, program_[id]));
  }

  // What a node comes to in a run. Nothing if it needs a copy of its own, since no known condition settles it.
  std::optional<Use> shortcut(Index id, Which run) {
    if (!computes(id, run)) return Skipped{};
    const Node& node = program_.clamps.contains(id) ? program_.clamps.at(id) : program_[id];
    if (node.op == Op::When) {
      const std::optional<bool> taken = known(node.x, run);
      if (taken == true) return guard(node, run) == kNone ? Use(Taken{}) : Use(guard(node, run));
      if (taken == false) return Skipped{};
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
    for (Index* link : {&node.x, &node.y, &node.condition}) {
      if (*link != kNone) *link = operand(*link, run);
    }
    node.guard = guard(node, run);
    return node;
  }
  // The real run by itself rounds nothing.
  Index add_real(Node node) {
    node.context = {};
    node.library = node.fused = false;
    node.op = node.op == Op::Perturb ? Op::Cast : node.op;
    for (Index* link : {&node.x, &node.y, &node.condition}) {
      if (*link != kNone) *link = ideal(*link);
    }
    const Index id = add(std::move(node));
    return ideals_[id] = id;
  }

  Runs<Use> copied(Index id) {
    const Node& node = program_[id];
    const std::optional<Use> floating = shortcut(id, kFloating);
    const std::optional<Use> real = shortcut(id, kReal);
    if (real) return {floating ? *floating : Use(add(image(node, kFloating))), *real};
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
      uses_[id] = {Uncopied{}, Uncopied{}};
      // One that overflows is a fault wherever it is computed, used or not.
      const Context& format = node.context;
      const bool overflows = !format.exact() && node.constant->rounded_range.mag().exponent() > format.emax();
      if (overflows && computes(id, kFloating)) add(image(node, kFloating));
      return;
    }
    uses_[id] = copied(id);
    copies_[id] = {node_if_any(uses_[id].floating), node_if_any(uses_[id].real)};
    if (decisions_.joined.contains(id)) join(id);
    if (decisions_.values.contains(id)) decide(id, decisions_.values.at(id));
  }

  const Graph& program_;
  const Decisions& decisions_;
  Budget& budget_;
  Graph graph_;
  std::vector<Copies> copies_;
  std::vector<Runs<Use>> uses_;
  std::map<Index, Index> ideals_;
};

}  // namespace

Specialised specialise(const Graph& program, const Decisions& decisions, Budget& budget) {
  return Specialiser(program, decisions, budget).specialised();
}

}  // namespace fpcert::checker
