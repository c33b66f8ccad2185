// From a path on the command line to text. Every subcommand reads its sources and certificates here.
#pragma once

#include <string>
#include <vector>

#include "fpcert/checker.hpp"
#include "generator/syntax/limits.hpp"

namespace fpcert::cli {

generator::Limits generator_limits(const checker::Limits& limits);

// The file as decoded FPCore. Throws a UsageError if it cannot be read, and a Refusal if it is too large.
std::string read_fpcore(const std::string& path, const checker::Limits& limits);

// The certificates at or below each path, decoded. Throws std::runtime_error if one cannot be read.
std::vector<checker::Text> read_certificates(const std::string& path, const checker::Limits& limits);

}  // namespace fpcert::cli
