// Every node is computed, in whichever branch it lies: what a branch that is not taken gives is never chosen.
#include "generator/steps/simulation.hpp"

#include <cmath>
#include <limits>
#include <numbers>

namespace fpcert::steps {
namespace {

Real whole_number(Real value, Rounding mode) {
  switch (mode) {
    case Rounding::NearestEven: return std::nearbyint(value);
    case Rounding::NearestAway: return std::round(value);
    case Rounding::ToPositive: return std::ceil(value);
    case Rounding::ToNegative: return std::floor(value);
    default: return std::trunc(value);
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
    case Op::Pi: return std::numbers::pi_v<Real>;
    case Op::Invalid: return std::numeric_limits<Real>::quiet_NaN();
    case Op::Neg: return -x;
    case Op::Abs: return std::fabs(x);
    case Op::And:
    case Op::Min: return std::min(x, y);
    case Op::Max: return std::max(x, y);
    case Op::SignBit:
    case Op::Negative: return x < 0 ? 1 : 0;
    case Op::Not: return 1 - x;
    case Op::Sqrt: return std::sqrt(x);
    case Op::Exp: return std::exp(x);
    case Op::Log: return std::log(x);
    case Op::Sin: return std::sin(x);
    case Op::Cos: return std::cos(x);
    case Op::Tan: return std::tan(x);
    case Op::Asin: return std::asin(x);
    case Op::Acos: return std::acos(x);
    case Op::Atan: return std::atan(x);
    case Op::Tanh: return std::tanh(x);
    case Op::Atan2: return std::atan2(x, y);
    case Op::Pow: return std::pow(x, y);
    default: return x;
  }
}

}  // namespace

Real real_of(const mpq_class& value) {
  const Dyadic near = Dyadic::of(value, true);
  return std::ldexp(static_cast<Real>(near.m), static_cast<int>(near.e));
}

mpq_class rational_of(Real value) {
  int exponent = 0;
  const auto fraction = static_cast<double>(std::frexp(value, &exponent));
  return scaled(mpq_class(fraction), exponent);
}

Real rounded_to(Real value, const Context& format) {
  if (format == Context{24, -149}) return static_cast<float>(value);
  if (format == Context{53, -1074}) return static_cast<double>(value);
  if (format.exact() || value == 0 || !std::isfinite(value)) return value;
  const auto spacing = static_cast<int>(format.spacing(std::ilogb(value)));
  return std::ldexp(whole_number(std::ldexp(value, -spacing), format.rounding), spacing);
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
    } else if (floating && node.context == Context{53, -1074}) {  // by way of long double it would be rounded twice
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
