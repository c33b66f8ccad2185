// Runs a program with state in Reals. It only estimates: nothing that is proved rests on it.
#pragma once

#include <vector>

#include "fpcert/parts.hpp"
#include "generator/numbers/real.hpp"

namespace fpcert::steps {

using namespace checker;
using generator::Real;
using Values = std::vector<Real>;  // by node; the first are the arguments

Real real_of(const mpq_class& value);
// For a number of at most 53 bits.
mpq_class rational_of(Real value);
Real rounded_to(Real value, const Context& format);

class Simulation {
 public:
  explicit Simulation(const Graph& graph);  // which must outlive it

  [[nodiscard]] const Graph& graph() const { return graph_; }
  // Ready for a first call with these arguments.
  [[nodiscard]] Runs<Values> start(const Values& arguments) const;
  // Makes one call in one run, leaves the next state among the arguments, and gives the result.
  Real call(Values& values, bool floating) const;
  // Makes it in both runs, with those of the arguments that are not state, and gives the error.
  Real call(Runs<Values>& runs, const Values& arguments) const;
  // Whether they satisfy :pre and :fpcert-initial.
  [[nodiscard]] bool admits(const Values& arguments) const;

 private:
  void evaluate(Values& values, Index first, Index end, bool floating) const;

  const Graph& graph_;
  Runs<Values> constants_;
  std::vector<Index> fresh_;  // the arguments that are not state
};

}  // namespace fpcert::steps
