// Which conjuncts of a precondition concern a result, and whether they bound its inputs.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "frontend/translation/terms.hpp"

namespace fpcert::frontend::translation {

struct Ranges {
  std::set<TermId> inputs;  // those of the result, and those that a conjunct ties to them
  std::vector<TermId> conjuncts;
};

Ranges ranges_for(const Terms& terms, TermId result, const std::vector<TermId>& conjuncts);

// An input that lacks a lower or an upper bound, in the sense of docs/fpcore.md.
std::optional<TermId> unbounded_input(const Terms& terms, const Ranges& ranges);

// Shrinks the range of each integer input that `conjunct` compares with a number.
void narrow_integers(Terms& terms, TermId conjunct);

}  // namespace fpcert::frontend::translation
