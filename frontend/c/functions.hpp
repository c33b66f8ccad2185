// Decides which functions of a file are programs, and why the others are not.
#pragma once

#include <vector>

#include "frontend/c/linker.hpp"
#include "frontend/c/translate.hpp"
#include "frontend/translation/writer.hpp"

namespace fpcert::frontend::c {

// A file's translation in the views that the linker has at present, before it is made a Source.
struct Functions {
  std::vector<translation::Listing> listings;
  std::set<std::string> required;  // the programs that have a required bound
  Translation translation;         // without its source
};

// Throws as translate() does.
Functions functions_of(const Request& request, Linker& linker);

}  // namespace fpcert::frontend::c
