// Which conjuncts of a precondition concern a result, and whether they bound its inputs.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/translation/terms.hpp"

namespace fpcert::frontend::translation {

struct Ranges {
  std::set<TermId> inputs;  // those of the result, and those that a conjunct ties to them
  std::vector<TermId> conjuncts;
  // For a run of calls, which carries some of the inputs along. `conjuncts` are then about the others alone.
  std::map<TermId, TermId> next = {};             // their values at the next call
  std::vector<TermId> initial = {}, always = {};  // what is given of them at the first call, and to be proved at each
  std::optional<TermId> whole = {};               // a term that holds the result and those values
};

Ranges ranges_for(const Terms& terms, TermId result, const std::vector<TermId>& conjuncts);

// The inputs that lack a lower or an upper bound, in the sense of docs/fpcore.md.
std::vector<TermId> unbounded_inputs(const Terms& terms, const Ranges& ranges);

// Joins texts that differ only in one subscript, which counts up: "v[0]" and "v[1]" become "v[0..1]".
std::vector<std::string> with_slices(const std::vector<std::string>& texts);

// "`x` needs a range", or "`x`, `v[0..2]` and `y` need ranges".
std::string need_ranges(const std::vector<std::string>& paths);
// "LOW <= x <= HIGH" for each, with `between` between them.
std::string blank_ranges(const std::vector<std::string>& paths, std::string_view between = " && ");

// Shrinks the range of each integer input that `conjunct` compares with a number.
void narrow_integers(Terms& terms, TermId conjunct);

}  // namespace fpcert::frontend::translation
