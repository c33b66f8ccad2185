// Writes terms as FPCore programs, and reads those back with the positions of the text that they came from.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/source.hpp"
#include "frontend/translation/ranges.hpp"
#include "frontend/translation/terms.hpp"

namespace fpcert::frontend::translation {

// One program. Its text depends on nothing but its own terms, and holds no position.
struct Listing {
  std::string text;
  std::map<std::size_t, Position> positions;  // each applies from that byte of the text on
  std::optional<Refusal> fault;
  std::vector<std::string> notes;
};

struct Heading {
  std::string name;
  Position position;
  std::vector<std::pair<std::string, std::string>> properties;
  std::optional<TermId> specification = {};  // over the reals
};

// The program has the format of `result`.
Listing write_program(const Terms& terms, const Heading& heading, const Ranges& ranges, TermId result,
                      const Limits& limits);

// Stands in for a program that could not be translated.
Listing refused_program(const std::string& name, const Refusal& fault);

Source source_of(const std::vector<Listing>& listings, const Limits& limits);

}  // namespace fpcert::frontend::translation
