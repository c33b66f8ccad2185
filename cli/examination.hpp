// The verification that check prints and that report describes. They share it, so they cannot disagree.
#pragma once

#include <string>
#include <vector>

#include "cli/check.hpp"
#include "frontend/c/translate.hpp"

namespace fpcert::cli {

struct SourceFile {
  std::string path;
  frontend::Source source;
};

struct Examination {
  std::vector<checker::Text> certificates;
  std::vector<SourceFile> translations;  // of the sources in C
  std::vector<checker::Text> sources;    // the FPCore that the checker was given, by source
  std::vector<checker::Finding> findings;
  std::vector<frontend::c::Skipped> skipped;
};

// Throws a UsageError or std::runtime_error for a file that cannot be read, or an option that applies to nothing.
Examination examine(const CheckRequest& request);

}  // namespace fpcert::cli
