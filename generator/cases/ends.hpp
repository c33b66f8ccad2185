// Bounds on inputs that :pre implies and does not state, as through `or` or a comparison of a sum.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <optional>
#include <set>

#include "frontend/syntax/source.hpp"

namespace fpcert::cases {

// The tightest number of six digits that the checker takes for that end of the input's side, in version 2. Nothing if
// it takes none well inside the input's format. `callees` are the programs that :pre calls.
std::optional<mpq_class> implied_end(const frontend::Source& source, std::size_t program,
                                     const std::set<std::size_t>& callees, bool real_inputs, std::size_t input,
                                     bool upper, const frontend::Limits& limits);

}  // namespace fpcert::cases
