// From a path on the command line to text. Every subcommand reads its sources and certificates here.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "cli/project/compilers.hpp"
#include "fpcert/checker.hpp"
#include "frontend/c/translate.hpp"
#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/source.hpp"

namespace fpcert::cli {

frontend::Limits generator_limits(const checker::Limits& limits);

// The file, decoded. Throws a UsageError if it cannot be read, and a Refusal if it is too large.
std::string read_text(const std::string& path, const checker::Limits& limits);

// By its name, which ends in .c or .h, in either case.
bool is_c_source(const std::string& path);

// How C sources are translated.
struct SourceOptions {
  std::vector<std::string> pre, flags;
  std::vector<std::string> names;      // if there are any, only these functions or programs
  std::vector<std::string> certified;  // programs to keep even if their function is a helper
  bool library_allowed = true;
  bool contraction_allowed = false;
  std::optional<std::string> database = {};  // compile_commands.json, or its folder
  bool in_project_file = false;
  std::vector<std::string> declined = {};  // functions that the project file skips
  frontend::c::Request::Observer observer = {};
  frontend::infix::SpecOptions specs = {};
  frontend::c::RunOptions run = {};
  bool required_too = false;  // `names` leave out no program that has a required bound
  std::optional<std::string> only_command = {};
  std::vector<std::string> query_drivers = {};  // patterns for the compilers that may be asked
  std::string answers = {};                     // the file in which their answers are kept
};

// Loads the sources of one command.
class SourceLoader {
 public:
  // The C files among `sources` see each other, and those of the database. Throws a UsageError if that cannot be read.
  SourceLoader(SourceOptions options, const checker::Limits& limits, const std::vector<std::string>& sources = {});

  // FPCore or C. Throws a UsageError if it cannot be read, and a Refusal for a fault of the whole file.
  frontend::Source load(const std::string& path) { return load(path, options_); }
  // The same with other options, but for the flags and the database. Clang does not read a file again.
  frontend::Source load(const std::string& path, const SourceOptions& options);
  // Throws a UsageError or an OptionMistake if some --pre has applied to nothing, since it is probably misspelt.
  // Says on standard error what the options have left undone.
  void finish() const;
  [[nodiscard]] const std::set<std::string>& functions() const { return functions_; }
  // Without the prototypes whose bodies are in another of the sources.
  [[nodiscard]] std::vector<frontend::c::Skipped> skipped() const;
  // Whether a function of another source has used something of this one.
  [[nodiscard]] bool has_lent(const std::string& path) const { return lenders_.contains(path); }
  [[nodiscard]] std::shared_ptr<const Compilers> compilers() const { return compilers_; }
  // By function.
  [[nodiscard]] const std::map<std::string, std::vector<std::string>>& missing_ranges() const {
    return missing_ranges_;
  }

 private:
  SourceOptions options_;
  checker::Limits limits_;
  std::shared_ptr<Compilers> compilers_;
  std::shared_ptr<frontend::c::Linker> linker_;
  std::set<std::string> functions_, lenders_, left_out_files_;
  std::vector<frontend::c::Skipped> skipped_, left_out_;
  std::map<std::string, std::vector<std::string>> missing_ranges_;
  // By --pre and conjunct; nothing if it applied.
  std::map<std::pair<std::string, std::size_t>, std::optional<frontend::infix::OptionMistake>> objections_;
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
