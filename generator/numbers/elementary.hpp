// The elementary functions, for a double or a Real. Unlike the C library's, they give the same bits on every machine.
#pragma once

#include <type_traits>

#include "generator/numbers/real.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::generator {

template <class N>
constexpr N kPi = N(0x1.921fb54442d18p+1) + 0x1.1a62633145c07p-53;

// An elementary function, or pi, to within kElementaryUlps. For Pow that is multiplied by 1 + |y log x|.
template <class N>
N elementary_value(Op op, N x, std::type_identity_t<N> y = 0);
constexpr int kElementaryUlps = 6;

// x^n, by squaring.
template <class N>
N whole_power(N x, std::uint64_t n) {
  N power = 1;
  for (; n > 0; n /= 2, x *= x) {
    if (n % 2 == 1) power *= x;
  }
  return power;
}

}  // namespace fpcert::generator
