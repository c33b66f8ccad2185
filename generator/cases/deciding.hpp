// Splits a proof on the runs' decisions, depth first. The worst case goes first, and the others need only match it.
#pragma once

#include "generator/cases/splitting.hpp"

namespace fpcert::cases {

struct Decided {
  Piece proof;
  Index jump = kNone;  // the program's node on which the runs part in the worst case, if they do
};

// `aim.enough` is where the search starts from.
Decided decide(Bench& bench, const Aim& aim);

}  // namespace fpcert::cases
