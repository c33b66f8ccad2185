// The part of a graph that the error model visits, renumbered without gaps and in the search's numbers.
#pragma once

#include <vector>

#include "generator/model/interval.hpp"
#include "generator/model/summary.hpp"

namespace fpcert::generator {

using Slot = std::uint32_t;  // a place in Circuit::gates; input i has slot i
constexpr Slot kNoSlot = UINT32_MAX;

struct Gate {
  Op op = Op::Literal;
  bool constant = false, library = false;
  Slot x = kNoSlot, y = kNoSlot, condition = kNoSlot, guard = kNoSlot;
  std::uint32_t format = 0;  // in Circuit::formats; for a float input, its own
  NodeId node = kNoNode;
};

struct Fact {
  Slot slot;
  Interval range;
};

// A region of the inputs.
struct Cell {
  std::vector<Interval> box;
  std::vector<Fact> facts;  // on other nodes
};

struct Circuit {
  Circuit(const Graph& of, const Domain& over, Model by);

  [[nodiscard]] Slot size() const { return static_cast<Slot>(gates.size()); }
  [[nodiscard]] Slot inputs() const { return static_cast<Slot>(root.box.size()); }
  // The cell's box as the checker has it: an end that no split has moved is the domain's own.
  [[nodiscard]] Box exact_box(const Cell& cell) const;

  const Graph& graph;
  const Domain& domain;
  Model model;
  std::vector<Gate> gates;
  std::vector<Context> formats;
  Slot body = 0, result = 0;
  Cell root;  // with a fact for each of the domain's constraints
  Real libm_ulps = 0;
};

}  // namespace fpcert::generator
