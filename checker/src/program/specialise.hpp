// The program of one case: what is left of it where the two runs' decisions are known.
#pragma once

#include "program/graph.hpp"

namespace fpcert::checker {

// Something of each run.
template <class Value>
struct Runs {
  Value floating, real;
  auto operator<=>(const Runs&) const = default;  // NOLINT(modernize-use-nullptr)
};

// The values of some conditions and whole numbers of the program, by node. An entry for a Select says instead
// that the runs are joined there.
using Decisions = std::map<Index, Runs<Int>>;

// For each node of the program, the floating-point value of one copy is the node's in the floating-point run, and the
// real value of another is the node's in the real run. The copies are one node while the runs go the same way.
struct Specialised {
  Graph graph;
  std::vector<Runs<Index>> copies;  // by the program's node; kNone if the run does not compute it
};

Specialised specialise(const Graph& program, const Decisions& decisions, Budget& budget);

}  // namespace fpcert::checker
