// The verification that check prints and that report describes. They share it, so they cannot disagree.
#pragma once

#include <map>
#include <optional>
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
  std::vector<std::string> named_sources;
  std::map<std::string, std::optional<mpq_class>> required;  // by certificate, where a project file has a job for it
};

// Adds a finding that is not the checker's.
checker::Verdict& reject(Examination& result, const std::string& file, const std::string& message,
                         frontend::Position position = {});

// What the finding's certificate had to meet, if its proof holds.
std::optional<mpq_class> required_of(const Examination& examination, const CheckRequest& request,
                                     const checker::Finding& finding, const std::string& certificate);

// Throws a UsageError or std::runtime_error for a file that cannot be read, or an option that applies to nothing.
Examination examine(const CheckRequest& request);

}  // namespace fpcert::cli
