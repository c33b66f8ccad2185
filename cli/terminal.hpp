// Lines for people. Names and paths come from users' files, so they are never allowed to command a terminal.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/refusal.hpp"

namespace fpcert::cli {

// With control characters, line ends included, and marks that change the direction of text, written as escapes.
std::string printable(std::string_view text);

// Prints printable(line) and a line end at once, in place of any progress line.
void print_line(std::FILE* stream, std::string_view line);

// The checker states a claim in several lines, in which it has already made users' text printable.
std::vector<std::string> lines_of(std::string_view statement);

// "file:line:column", or "file" if there is no particular place.
std::string place(const std::string& file, frontend::Position position);

}  // namespace fpcert::cli
