// The test that replay builds, as C99. It needs no library but printf.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "cli/replay/interface.hpp"
#include "cli/replay/samples.hpp"

namespace fpcert::cli {

// One certificate, to be held against compiled code.
struct Comparison {
  std::string certificate;  // its path
  Interface interface;
  Samples samples;
};

// For functions of one source, which the test includes by the path `source`. It prints one line for each comparison,
// and exits with 1 if any fails. Throws a UsageError if C cannot spell the path.
std::string harness_for(const std::vector<Comparison>& comparisons, const std::string& source);

// The name in Interface::inputs of an input of the certificate, which may have a ~ and a number after it.
inline std::string slot_name(const std::string& input) { return input.substr(0, input.find('~')); }

}  // namespace fpcert::cli
