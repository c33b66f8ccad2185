// The operations of a program on intervals.
#pragma once

#include <utility>

#include "generator/model/real.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::generator {

inline bool is_elementary(Op op) { return (op > Op::Sqrt && op <= Op::Pow) || op == Op::Erf; }

// What may go wrong if the operands lie in x and y, as in "may divide by zero"; null if nothing can.
const char* fault_of(Op op, const Interval& x, const Interval& y);
// The image, where nothing can go wrong. Not for Select.
Interval image(Op op, const Interval& x, const Interval& y);
// The first two derivatives of an elementary function of one argument.
std::pair<Interval, Interval> derivatives(Op op, const Interval& x);

}  // namespace fpcert::generator
