// Both runs of a program at one input, slowly and surely. Whatever is reported to the user has been through here.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <optional>
#include <vector>

#include "generator/witness/operations.hpp"
#include "generator/witness/space.hpp"

namespace fpcert::generator::witness {

enum class Run { Real, Float };

struct Outcome {
  bool admitted = false;  // :pre surely holds
  Trouble trouble = Trouble::None;
  NodeId node = kNoNode;  // where the trouble is
  Run run = Run::Real;
};

class Replay {
 public:
  explicit Replay(const Space& space);

  // The trial's inputs must lie within the space's sides.
  Outcome run(const Trial& trial);
  // A lower bound on the trial's error, if :pre holds and nothing goes wrong.
  std::optional<mpq_class> error(const Trial& trial, const Measure& measure);

  // In the last trial; null if that run did not reach the node.
  [[nodiscard]] const Range* value(NodeId id, Run run) const;
  // Whether that run reached the condition, and found it true.
  [[nodiscard]] bool holds(NodeId condition, Run run) const;
  // The operand or element that a Select or an Element passed on; kNoNode if the index was not surely in range.
  [[nodiscard]] NodeId chosen(NodeId id, Run run) const;
  // The first condition or whole part that the two runs decided differently, or kNoNode.
  [[nodiscard]] NodeId parting() const;
  // The nodes that one trial visits.
  [[nodiscard]] std::size_t cost() const { return precondition_.size() + body_.size() + space_.inputs() + 1; }

 private:
  [[nodiscard]] NodeId reference() const {
    return space_.graph.spec != kNoNode ? space_.graph.reference : space_.graph.result;
  }
  struct Cell {
    Range value;
    bool reached = false;
  };

  Outcome run_with(const Trial& trial, std::int32_t bits);
  [[nodiscard]] bool wants_more_bits(const Outcome& outcome) const;
  Outcome visit(const std::vector<NodeId>& nodes, const Trial& trial, Run run);
  Trouble evaluate(NodeId id, const Trial& trial, Run run, Range& result) const;
  [[nodiscard]] std::size_t cell_of(NodeId id, Run run) const {
    return 2 * places_[static_cast<std::size_t>(id)] + (run == Run::Float ? 1 : 0);
  }

  const Space& space_;
  std::vector<NodeId> precondition_, body_, spec_;
  std::vector<std::size_t> places_;  // by node; all that are never visited share place 0
  std::vector<Cell> cells_;
  std::int32_t bits_ = kUsualBits;
};

}  // namespace fpcert::generator::witness
