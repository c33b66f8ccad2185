// The program of one case: what is left of it where the two runs' decisions are known.
#pragma once

#include "program/graph.hpp"

namespace fpcert::checker {

enum class Which : std::uint8_t { Floating, Real };

// Something of each run.
template <class Value>
struct Runs {
  Value floating, real;
  Value& operator[](Which run) { return run == Which::Real ? real : floating; }
  const Value& operator[](Which run) const { return run == Which::Real ? real : floating; }
  auto operator<=>(const Runs&) const = default;  // NOLINT(modernize-use-nullptr)
};

// The value of a condition or a whole number in each run. A run that skipped the node when it was decided has none.
// A later join may make that run compute the node after all, and then nothing is known of its value.
using Decision = Runs<std::optional<Int>>;

// What a case says of the program's nodes.
struct Decisions {
  std::map<Index, Decision> values;
  std::set<Index> joined;  // Selects, after which the runs share their nodes again
  [[nodiscard]] Index size() const { return values.size() + joined.size(); }
};

// The floating-point value of one copy is the node's in the floating-point run, and the real value of the other is the
// node's in the real run. They are one node while the runs go the same way. A run has no copy of a node that it skips.
using Copies = Runs<std::optional<Index>>;

struct Specialised {
  Graph graph;
  std::vector<Copies> copies;  // by the program's node; none is listed for a constant or a When that needs no node
};

Specialised specialise(const Graph& program, const Decisions& decisions, Budget& budget);

}  // namespace fpcert::checker
