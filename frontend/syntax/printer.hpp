// Writes syntax back as text. Tokens stay as written; comments and the original layout are dropped.
#pragma once

#include <cstddef>
#include <string>

#include "frontend/syntax/syntax.hpp"

namespace fpcert::frontend {

// The item in short lines, for a place `indent` columns from the margin. The size is linear in the item's.
std::string pretty(const Syntax& syntax, ItemId item, std::size_t indent = 0);

// The item on one line, cut to about `width` bytes with "...": for messages.
std::string excerpt(const Syntax& syntax, ItemId item, std::size_t width = 60);

}  // namespace fpcert::frontend
