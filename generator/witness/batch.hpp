// Both runs of a program at several inputs at once, in hardware doubles. Each node carries its floating-point value and
// its error; error-free transformations give the error of each rounding. The figures only guide the search.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "generator/witness/doubles.hpp"
#include "generator/witness/space.hpp"

namespace fpcert::generator::witness {

constexpr std::size_t kLanes = 8;
using Lanes = std::array<double, kLanes>;

// The program is cut into stages, one for each input that matters: the nodes that depend on that input and on no later
// one. A stage can be evaluated again without those before it.
class Batch {
 public:
  // Whether doubles can hold the values of all the program's formats. If not, the figures are those of a narrower
  // program, which has its large errors in the same regions.
  static bool suits(const Graph& graph);
  Batch(const Space& space, const Measure& measure);

  // The inputs that matter, in the order of their first use.
  [[nodiscard]] const std::vector<std::size_t>& order() const { return order_; }
  // Stage k then belongs to input order[k].
  void reorder(std::vector<std::size_t> order);

  // What the program is given for an input, and by how much that exceeds the true input.
  Lanes& given(std::size_t input) { return slots_[input].value; }
  Lanes& excess(std::size_t input) { return slots_[input].error; }

  void evaluate();
  void evaluate_stage(std::size_t stage);

  // The following describe the last evaluation.
  // The error of the claimed kind, or a negative number that says how far :pre is from holding.
  [[nodiscard]] Lanes errors() const;
  // The same for the first-order error if every rounding were at its worst; `reach` is that of each input's excess.
  // `bias` gets the part that has a fixed sign. This finds the adjoints.
  Lanes potentials(const std::vector<Lanes>& reach, Lanes& bias);
  [[nodiscard]] double input_adjoint(std::size_t input, std::size_t lane) const { return slots_[input].adjoint[lane]; }
  // Keeps one lane's adjoints for shares().
  void fix_adjoints(std::size_t lane);
  // What the stage's roundings add to the error, to first order; not a number where they break :pre.
  [[nodiscard]] Lanes shares(std::size_t stage) const;

  // The comparisons and whole parts of the body, and what the real run decides at each.
  [[nodiscard]] std::size_t decisions() const { return decisions_.size(); }
  [[nodiscard]] Lanes decision(std::size_t index) const { return real(decisions_[index]); }
  // The conjuncts of :pre that the axes do not ensure, and for each a value that is 0 at its edge.
  [[nodiscard]] std::size_t conditions() const { return conditions_.size(); }
  [[nodiscard]] Lanes clearance(std::size_t index) const { return real(conditions_[index][1]); }

  // Work is counted in additions of one batch.
  [[nodiscard]] std::int64_t cost() const { return cost_; }
  [[nodiscard]] std::int64_t stage_cost(std::size_t stage) const { return stages_[stage + 1].cost; }

 private:
  using Index = std::uint32_t;

  // The floating-point value is value + tail, where the tail is 0 if the node rounds. `own` is its rounding error,
  // and its value is a multiple of `grain`.
  struct alignas(64) Slot {
    Lanes value{}, tail{}, error{}, own{}, by_x{}, by_y{}, adjoint{}, grain{};
  };

  struct Step {
    Op op = Op::Cast;
    Index self = 0, x = 0, y = 0, condition = 0;
    Grid grid;
    bool exact = false;
    bool tailed = false;    // an operand may have a tail
    bool required = false;  // it is a conjunct of :pre
    std::int32_t cost = 1;
    double adjoint = 0;
  };

  struct Stage {
    std::size_t begin = 0, end = 0;  // in steps_
    std::int64_t cost = 0;
  };

  void translate(const Space& space);
  Index add_constant(const Constant& constant);
  void execute(const Step& step);
  void choose(const Step& step, Lanes& high, Lanes& low);
  void take_whole(const Step& step);
  void look_up(const Step& step);
  // Null for an index that is out of range.
  Slot* element(const Step& step, double index);
  void find_grains();
  [[nodiscard]] Lanes real(Index slot) const;
  [[nodiscard]] Lanes normalised(Lanes errors) const;

  std::vector<Slot> slots_;  // the inputs come first
  std::vector<Grid> input_grids_;
  std::vector<Step> steps_;
  std::vector<Stage> stages_;  // the first holds what depends on no input
  std::vector<std::size_t> order_;
  std::vector<Index> constants_, decisions_;
  std::map<Index, std::vector<Index>> arrays_;
  std::vector<std::array<Index, 2>> conditions_;  // each with the difference that it compares, or itself
  Index result_ = 0;
  Grid result_grid_;
  Claim claim_;
  double modulus_;  // 0 for none
  std::int64_t cost_ = 0;
};

}  // namespace fpcert::generator::witness
