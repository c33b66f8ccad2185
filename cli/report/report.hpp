// fpcert report.
#pragma once

#include <string>

#include "cli/check.hpp"

namespace fpcert::cli {

struct ReportRequest {
  CheckRequest check;
  std::string output;
  std::string version;  // of fpcert, for the page
};

// Writes the page whether or not everything holds, and returns the exit code that check would.
int report(const ReportRequest& request);

}  // namespace fpcert::cli
