// Reads FPCore's tokens and brackets, in time linear in the text.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string>
#include <string_view>

#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/syntax.hpp"

namespace fpcert::frontend {

// `text` comes from decode(). Throws a Refusal at the first fault, or at the first thing past a limit.
Syntax read_syntax(std::string text, const Limits& limits = {});

// The exact value of a decimal, rational or hexadecimal number; nothing if `word` is none. Refuses one past a limit.
std::optional<mpq_class> read_number(std::string_view word, const Limits& limits = {}, Position position = {});

// The characters of a string item, without its quotes and escapes.
std::string string_value(std::string_view spelling);

// The FPCore string that has these characters.
std::string string_spelling(std::string_view value);

}  // namespace fpcert::frontend
