// The operations of a program on intervals.
#pragma once

#include <utility>

#include "generator/model/interval.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::generator {

inline bool is_elementary(Op op) { return (op > Op::Sqrt && op <= Op::Pow) || op == Op::Erf; }

// What may go wrong if the operands lie in x and y, as in "may divide by zero"; null if nothing can.
template <class N>
const char* fault_of(Op op, const IntervalOf<N>& x, const IntervalOf<N>& y);
// As image(), for all but the four operations of arithmetic.
template <class N>
IntervalOf<N> rarer_image(Op op, const IntervalOf<N>& x, const IntervalOf<N>& y);
// The image, where nothing can go wrong. Not for Select.
template <class N>
inline IntervalOf<N> image(Op op, const IntervalOf<N>& x, const IntervalOf<N>& y = {}) {
  switch (op) {
    case Op::Add: return x + y;
    case Op::Sub: return x - y;
    case Op::Mul: return x * y;
    case Op::Div: return x / y;
    default: return rarer_image(op, x, y);
  }
}
// The first two derivatives of an elementary function of one argument.
template <class N>
std::pair<IntervalOf<N>, IntervalOf<N>> derivatives(Op op, const IntervalOf<N>& x);

}  // namespace fpcert::generator
