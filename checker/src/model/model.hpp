// The error model: what one forward pass proves about every node, for all inputs of a region.
//
// A node has the real value v and the floating-point value f, and e = f - v. Its operation, applied exactly to its
// floating-point operands, gives w, which is rounded to f. Then
//     e = (sum over its operands of partial derivative * their e) + r + d,      d = f - w,
// which defines r. So the error of the result is the sum over all nodes of adjoint * (r + d).
#pragma once

#include "model/fold.hpp"

namespace fpcert::checker {

// The inputs that a part of the proof is about: those for which each node's real value obeys its fact.
struct Region {
  const Graph& graph;
  Budget& budget;
  bool simple = false;  // the model: simple, or binade
  std::vector<Bounds> box = {};
  std::vector<Interval> facts = {};              // by node; for an input, its side of the box
  std::vector<bool> needed = {};                 // by node: the inputs, the program, and what the constraints use
  std::map<Index, Comparison> constraints = {};  // by their place in :pre
};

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

enum class Symbols : std::uint8_t { None, Inputs, Nodes };  // which radii become symbols of the affine forms

struct Model {
  std::vector<State> states;
  std::vector<Enclosure<Affine>> values;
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

// Sets real, exact, slope, carried, second and test from the operands.
void propagate(const Node& node, const Model& model, State& z);
// Its parts for conditions, which have their `real` and `exact` already, and for a Select.
void condition(const Node& node, const State& x, const State& y, State& z);
void select(const Node& node, const Model& model, State& z);
// Sets rounded, own, digits, relative and absolute.
void round_off(const Region& region, const Node& node, const Model& model, State& z);
// A bound on |d| / |w| where w is not subnormal.
Dyadic unit_roundoff(const Graph& graph, const Node& node);
// A bound on |e| / |v| for the result; 1 or more says nothing.
Dyadic relative_error(const Graph& graph, const Model& model);

}  // namespace fpcert::checker
