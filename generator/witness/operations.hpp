// One operation on narrow intervals of rationals, which stay single points for as long as that is cheap.
#pragma once

#include <gmpxx.h>

#include <cstdint>

#include "generator/program/domain.hpp"

namespace fpcert::generator::witness {

// Why a run cannot go on.
enum class Trouble {
  None,
  Undecided,  // the intervals are too wide to tell, or the numbers too large to hold
  Overflow,
  DivisionByZero,
  NegativeRadicand,
  OutsideDomain,
  BadIndex,
  Invalid  // such a node is reached
};

// What the checker keeps of a long number, unless that proves too little.
constexpr std::int32_t kUsualBits = 256;

// Sets `result` to an interval that holds the exact result, for any operation but Input, Literal, Perturb, Select and
// those on arrays. It is wider than the checker's at as many bits, so that what is decided here is decided there too.
Trouble apply(Op op, const Range& x, const Range& y, std::int32_t bits, Range& result);

}  // namespace fpcert::generator::witness
