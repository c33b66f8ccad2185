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

// What must be said beside a program. All but the notes become properties, which every verdict shows.
struct Remarks {
  std::vector<std::string> where;      // conditions on integers that are no inputs of the program
  std::vector<std::string> assumed;    // sentences that must be true for the claim to be about the compiled code
  std::vector<std::string> unchecked;  // requirements that no claim about this program meets
  std::vector<std::string> notes;

  // Unless it is there already.
  void assume(const std::string& words);
};

// One program. Its text depends on nothing but its own terms, and holds no position and none of its remarks.
struct Listing {
  std::string name, text;
  std::map<std::size_t, Position> positions;  // each applies from that byte of the text on
  std::optional<Refusal> fault;
  std::size_t properties_end = 0;  // the byte of the text at which the remarks go
  Remarks remarks = {};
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
