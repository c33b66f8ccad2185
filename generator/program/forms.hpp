// The shapes of FPCore's special forms. Each function refuses what does not have its shape, and shows that shape.
#pragma once

#include <gmpxx.h>

#include <span>
#include <string_view>
#include <vector>

#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/source.hpp"
#include "generator/vocabulary.hpp"

namespace fpcert::generator {

using Items = std::span<const ItemId>;

// NAME or (! PROPERTY... NAME)
struct Argument {
  std::string_view name;
  ItemId item;
  bool annotated;
  Items properties;
};

std::vector<Argument> arguments_of(const Syntax& syntax, const Program& program);

// `let`, `while` or `for`, with or without a star. Each index or variable is a list that begins with its name.
struct Block {
  bool sequential = false;
  ItemId test = kNoItem;
  Items indices, variables;
  ItemId body = kNoItem;
};

Block block_of(const Syntax& syntax, ItemId item);

// The value of (digits M E B).
mpq_class digits_of(const Syntax& syntax, ItemId item, const Limits& limits);

// Why a name that is not bound, or an operation that is neither known nor a program's, cannot be used.
Refusal unknown_name(const Syntax& syntax, ItemId item);
Refusal unknown_operation(const Syntax& syntax, ItemId item);

}  // namespace fpcert::generator
