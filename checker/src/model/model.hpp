// The error model: what one forward pass proves about every node, for all inputs of a region.
//
// A node has the real value v and the floating-point value f, and e = f - v. Its operation, applied exactly to its
// floating-point operands, gives w, which is rounded to f. Then
//     e = (sum over its operands of partial derivative * their e) + r + d,      d = f - w,
// which defines r. So the error of the result is the sum over all nodes of adjoint * (r + d).
#pragma once

#include "model/fold.hpp"
#include "model/relation.hpp"

namespace fpcert::checker {

// The first node whose real value is the same expression as another's, or the negation of it.
struct Twin {
  Index node = kNone;
  bool negated = false;
  [[nodiscard]] Interval of(const Interval& value) const { return negated ? -value : value; }
};

// The inputs that a part of the proof is about: those for which each node's two values obey their facts.
struct Region {
  const Graph& graph;
  Budget& budget;
  bool simple = false;  // the model: simple, or binade
  std::vector<Bounds> box = {};
  ByNode<Interval> facts = {};                   // by node; for an input, its side of the box
  std::vector<bool> needed = {};                 // by node: the inputs, the program, and what the constraints use
  std::map<Index, Comparison> constraints = {};  // by their place in :pre
  // Only version 2 has these.
  ByNode<Interval> float_facts = {};    // by node, on its floating-point value
  std::vector<Twin> twins = {};         // by node, if there are constraints or cases
  std::vector<Index> bands = {};        // the operands of decisions on which the runs differ
  Index parting_guard = kNone;          // the real run's guard of the first such decision
  std::optional<Interval> period = {};  // of a claim modulo a number
  // By the node whose real value they bound. Copies of the region share them.
  std::multimap<Index, std::shared_ptr<const Quotient>> relations = {};
};

// The fact that says nothing: no value in the model is larger than the largest dyadic.
inline Interval anything() { return Interval::around({(Int{1} << Dyadic::kBits) - 1, kExponentRange, true}); }

// What is known of a value's binary digits: it is a multiple of 2^grain, and has at most `bits` significant bits.
struct Digits {
  static constexpr Int kFar = Int{1} << 30;  // a grain of -kFar and kFar bits say nothing
  Int grain = -kFar, bits = kFar;
  [[nodiscard]] bool fits(const Context& format) const { return bits <= format.precision && grain >= format.quantum; }
};

struct State {
  bool live = false;  // if not, neither run computes the node
  Slope slope = Slope::None;
  Interval real, exact, rounded;  // v, w, f
  Dyadic carried, second, own;    // bounds on |w - v|, |r|, |d|
  Dyadic error;                   // bounds |e|
  Dyadic relative, absolute;      // |r + d| <= relative |v| + absolute, but for a constant in the binade model
  Digits digits;                  // of f
  Index test = kNone;             // for a condition: the runs disagree only if they do on this node's sign
};

// What is known of a node in proportion to a real value. Version 2 keeps it beside the node's state.
struct Proportion {
  Dyadic ratio, offset;  // |e| <= ratio |v| + offset
  Index base = kNone;    // v is the real value of this node, times a number in `multiple`
  Interval multiple = 1;
};

enum class Symbols : std::uint8_t { None, Inputs, Nodes };  // which radii become symbols of the affine forms

struct Model {
  ByNode<State> states;
  ByNode<Enclosure<Affine>> values;
  ByNode<Proportion> proportions = {};
  Index done = 0;  // the nodes before this one have their states
  bool may_diverge = false;
};

// The state of an operand. Facts can show a branch to be dead after its condition was enclosed; then it has none.
inline const State& live(const Model& model, Index id) {
  if (!model.states[id].live) throw Rejection("has an operand that the proof's splits have cut off");
  return model.states[id];
}

// The node has the error of one operand, up to its sign, and r is 0. With Slope::None, it has at most that error.
inline void follow(Slope slope, const State& operand, State& z) {
  z.slope = slope;
  z.carried = operand.error;
}

// Covers the nodes before `end`. Nothing if the region is empty; throws if an operation may overflow or be undefined.
std::optional<Model> analyse(const Region& region, Symbols symbols, Index end, const Folding& folding = {});
// The same pass, into a model that keeps what was found before a fault. False if the region is empty.
bool analyse_into(Model& model, const Region& region, Symbols symbols, Index end, const Folding& folding = {});
// A region of the same inputs, whose facts have been carried to the operands of their nodes. Nothing if it is empty.
std::optional<Region> narrowed(Region region, Index end);
std::vector<Twin> twins_of(const Graph& graph, Budget& budget);
// A gap's real value, as the narrow ranges of the tested values on which the runs differ bound it.
Interval on_bands(const Region& region, const Model& model, Index id);

// Sets real, exact, slope, carried, second and test from the operands.
void propagate(const Graph& graph, const Node& node, const Model& model, State& z);
// Its parts for conditions, which have their `real` and `exact` already, and for a Select.
void condition(const Node& node, const State& x, const State& y, State& z);
void select(const Node& node, const Model& model, State& z);
// Sets rounded, own, digits, relative and absolute.
void round_off(const Region& region, const Node& node, const Model& model, State& z);
// A bound on |d| / |w| where w is not subnormal.
Dyadic unit_roundoff(const Graph& graph, const Node& node);
// Each sets a part of the node's proportion, and narrows the part of its state that follows from that.
void find_base(const Graph& graph, Index id, Model& model);         // base and multiple; real
void carry_proportion(const Graph& graph, Index id, Model& model);  // ratio and offset of w - v; carried
void round_proportion(const Graph& graph, Index id, Model& model);  // ratio and offset of e; error
// A bound on |w - v| / |v| for a product, quotient or root whose operands have the relative errors a < 1 and b < 1.
Dyadic compounded(Op op, const Dyadic& a, const Dyadic& b);
// A bound on |e| / |v| for the result; 1 or more says nothing.
Dyadic relative_error(const Graph& graph, const Model& model);

}  // namespace fpcert::checker
