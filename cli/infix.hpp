// Translations of C, shown as a C user would write them. The certificate's FPCore remains what is proved.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "frontend/syntax/source.hpp"

namespace fpcert::cli {

// Whether the FPCore or the certificate says that it was translated from C.
bool is_from_c(const std::string& text);

// The body's assignments, and then its result. Nothing if it has a form that no translation has.
std::optional<std::vector<std::string>> infix_lines(const frontend::Source& source, const frontend::Program& program);

// A part of a program, with "..." for what lies deeper than `depth`.
std::optional<std::string> infix_outline(const frontend::Syntax& syntax, frontend::ItemId item, int depth);

// The lines of the checker's statement, with the program and the domain in infix if they are from C.
std::vector<std::string> restated(std::vector<std::string> statement, const frontend::Source& source,
                                  const frontend::Program& program);

}  // namespace fpcert::cli
