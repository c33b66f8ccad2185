// What a run of gen has to do: which programs of which files, and where their certificates go.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/gen.hpp"
#include "frontend/c/translate.hpp"
#include "frontend/syntax/source.hpp"

namespace fpcert::cli {

// A program to certify or, if there is no `source`, a file that has none to offer.
struct Job {
  std::string file;
  std::shared_ptr<const frontend::Source> source;
  std::size_t program = 0;
  std::string certificate;  // the path to write
  std::string failure;      // without a source: the whole message, and the exit code that it calls for
  int status = 0;
  std::optional<frontend::Refusal> fault = {};  // with a source: why the program fails before any search
};

struct Plan {
  std::vector<Job> jobs;
  std::vector<frontend::c::Skipped> skipped;
};

// In the order of the command line and of the files. Throws a UsageError if an option names nothing in them.
Plan plan(const GenRequest& request);

checker::ClaimKind kind_of(generator::Claim claim);

}  // namespace fpcert::cli
