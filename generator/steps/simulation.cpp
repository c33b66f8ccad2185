// Every node is computed, in whichever branch it lies: what a branch that is not taken gives is never chosen.
#include "generator/steps/simulation.hpp"

#include <cmath>
#include <limits>

#include "generator/numbers/elementary.hpp"

namespace fpcert::steps {
namespace {

Real whole_number(Real value, Rounding mode) {
  switch (mode) {
    case Rounding::NearestEven: return rint(value);
    case Rounding::NearestAway: return copysign(floor(fabs(value) + 0.5), value);
    case Rounding::ToPositive: return ceil(value);
    case Rounding::ToNegative: return floor(value);
    default: return copysign(floor(fabs(value)), value);
  }
}

template <class Number>
Number arithmetic(Op op, Number x, Number y) {
  if (op == Op::Add) return x + y;
  if (op == Op::Sub) return x - y;
  return op == Op::Mul ? x * y : x / y;
}

Real function_at(Op op, Real x, Real y) {
  if (is_whole(op)) return whole_number(x, integers(op).rounding);
  switch (op) {
    case Op::Pi: return generator::kPi<Real>;
    case Op::Invalid: return std::numeric_limits<double>::quiet_NaN();
    case Op::Neg: return -x;
    case Op::Abs: return fabs(x);
    case Op::And:
    case Op::Min: return std::min(x, y);
    case Op::Max: return std::max(x, y);
    case Op::SignBit:
    case Op::Negative: return x < 0 ? 1 : 0;
    case Op::Not: return 1 - x;
    case Op::Sqrt: return sqrt(x);
    case Op::Exp: return elementary_value(generator::Op::Exp, x);
    case Op::Log: return elementary_value(generator::Op::Log, x);
    case Op::Sin: return elementary_value(generator::Op::Sin, x);
    case Op::Cos: return elementary_value(generator::Op::Cos, x);
    case Op::Tan: return elementary_value(generator::Op::Tan, x);
    case Op::Asin: return elementary_value(generator::Op::Asin, x);
    case Op::Acos: return elementary_value(generator::Op::Acos, x);
    case Op::Atan: return elementary_value(generator::Op::Atan, x);
    case Op::Tanh: return elementary_value(generator::Op::Tanh, x);
    case Op::Atan2: return elementary_value(generator::Op::Atan2, x, y);
    case Op::Pow: return elementary_value(generator::Op::Pow, x, y);
    default: return x;
  }
}

}  // namespace

Real real_of(const mpq_class& value) {
  const Dyadic near = Dyadic::of(value, true);
  return ldexp(static_cast<Real>(near.m), static_cast<int>(near.e));
}

mpq_class rational_of(Real value) {
  if (value == 0) return 0;
  return scaled(mpq_class(static_cast<double>(ldexp(value, -value.exponent()))), value.exponent());
}

Real rounded_to(Real value, const Context& format) {
  if (format == Context{53, -1074}) return static_cast<double>(value);
  if (format.exact() || value == 0 || !isfinite(value)) return value;
  const auto spacing = static_cast<int>(format.spacing(value.exponent()));
  return ldexp(whole_number(ldexp(value, -spacing), format.rounding), spacing);
}

Simulation::Simulation(const Graph& graph) : graph_(graph) {
  for (const Node& node : graph.nodes) {
    constants_.floating.push_back(node.constant ? real_of(node.constant->rounded) : 0);
    constants_.real.push_back(node.constant ? real_of(node.constant->real) : 0);
  }
  for (Index id = 0; id < graph.inputs.size(); ++id) {
    if (!graph.next.contains(id)) fresh_.push_back(id);
  }
}

Runs<Values> Simulation::start(const Values& arguments) const {
  Runs<Values> runs = constants_;
  std::ranges::copy(arguments, runs.floating.begin());
  std::ranges::copy(arguments, runs.real.begin());
  return runs;
}

void Simulation::evaluate(Values& values, Index first, Index end, bool floating) const {
  for (Index id = first; id < end; ++id) {
    const Node& node = graph_[id];
    if (node.constant) continue;
    const Real x = node.x == kNone ? 0 : values[node.x], y = node.y == kNone ? 0 : values[node.y];
    Real& value = values[id];
    if (node.op == Op::Select) {
      value = values[node.condition] > 0 ? x : y;
    } else if (node.op < Op::Add || node.op > Op::Div) {
      value = function_at(node.op, x, y);
    } else if (floating && node.context == Context{53, -1074}) {  // by way of a Real it would be rounded twice
      value = arithmetic(node.op, static_cast<double>(x), static_cast<double>(y));
    } else {
      value = arithmetic(node.op, x, y);
    }
    if (floating) value = rounded_to(value, node.context);
  }
}

Real Simulation::call(Values& values, bool floating) const {
  evaluate(values, graph_.body, values.size(), floating);
  const Real result = values[graph_.result];
  for (const auto& [id, next] : graph_.next) values[id] = values[next];
  return result;
}

Real Simulation::call(Runs<Values>& runs, const Values& arguments) const {
  for (const Index id : fresh_) runs.floating[id] = runs.real[id] = arguments[id];
  return call(runs.floating, true) - call(runs.real, false);
}

bool Simulation::admits(const Values& arguments) const {
  Values values = start(arguments).real;
  evaluate(values, arguments.size(), graph_.body, false);
  return values[graph_.pre] > 0;
}

}  // namespace fpcert::steps
