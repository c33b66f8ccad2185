// From a path on the command line to text. Every subcommand reads its sources and certificates here.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "fpcert/checker.hpp"
#include "frontend/c/translate.hpp"
#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/source.hpp"

namespace fpcert::cli {

frontend::Limits generator_limits(const checker::Limits& limits);

// The file as decoded FPCore. Throws a UsageError if it cannot be read, and a Refusal if it is too large.
std::string read_fpcore(const std::string& path, const checker::Limits& limits);

// By its name, which ends in .c or .h, in either case.
bool is_c_source(const std::string& path);

// How C sources are translated.
struct SourceOptions {
  std::vector<std::string> pre, flags;
  std::vector<std::string> names;      // if there are any, only these functions or programs
  std::vector<std::string> certified;  // programs to keep even if their function is a helper
  bool library_allowed = true;
};

// Loads the sources of one command.
class SourceLoader {
 public:
  SourceLoader(SourceOptions options, const checker::Limits& limits) : options_(std::move(options)), limits_(limits) {}

  // FPCore or C. Throws a UsageError if it cannot be read, and a Refusal for a fault of the whole file.
  frontend::Source load(const std::string& path);
  // Throws a UsageError if some --pre has applied to nothing, since it is probably misspelt.
  void finish() const;
  [[nodiscard]] const std::set<std::string>& functions() const { return functions_; }
  // Without the prototypes whose bodies are in another of the sources.
  [[nodiscard]] std::vector<frontend::c::Skipped> skipped() const;

 private:
  SourceOptions options_;
  checker::Limits limits_;
  std::set<std::string> functions_;
  std::vector<frontend::c::Skipped> skipped_;
  std::map<std::pair<std::size_t, std::size_t>, std::string> objections_;  // by --pre and conjunct; empty if it applied
  bool tried_c_ = false, failed_ = false;
};

// Says that the function is skipped, and why: on standard error, or as a record.
void print_skipped(const frontend::c::Skipped& skipped, bool json);

// For a command with one source.
frontend::Source load_source(const std::string& path, const SourceOptions& options, const checker::Limits& limits);

// The FPCore to hand to the checker: for C, the programs that were not refused.
std::string audit_text(const frontend::Source& source);

// The names of the programs in these certificates, for SourceOptions::certified.
std::vector<std::string> certified_names(const std::vector<checker::Text>& certificates);

// The certificates at or below each path, decoded. Throws std::runtime_error if one cannot be read.
std::vector<checker::Text> read_certificates(const std::string& path, const checker::Limits& limits);

}  // namespace fpcert::cli
