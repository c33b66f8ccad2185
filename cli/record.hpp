// One line of --json output.
#pragma once

#include <optional>
#include <string>

#include "fpcert/checker.hpp"

namespace fpcert::cli {

struct Record {
  std::string file, name, status;
  std::string certificate;  // its path; empty if there is none
  std::string message;
  std::optional<checker::Verdict> figures;   // unset if no bound was proved
  std::optional<checker::Cause> cause = {};  // only from check
};

// A JSON object on one line, in ASCII, without the line end.
std::string to_json(const Record& record);

}  // namespace fpcert::cli
