// Translates the sources to learn which ranges they lack, and writes those down with blanks for the numbers.
#include "cli/project/init.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "cli/atomic_file.hpp"
#include "cli/project/database.hpp"
#include "cli/project/file.hpp"
#include "cli/terminal.hpp"
#include "frontend/translation/ranges.hpp"

namespace fpcert::cli {
namespace {

constexpr std::string_view kAssumptions = R"(
# These apply to every function. In a function's table, they apply to that one.
# libm-ulps = 1        # sin, exp and the like are within this many ulps: see your math library's manual
# contraction = "any"  # the bounds hold even if the compiler fuses a * b + c
# require = 1e-6       # fail if a bound is larger
)";

std::string toml_string(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : text) {
    const bool is_control = static_cast<unsigned char>(c) < 0x20 || c == 0x7F;
    quoted += is_control ? fmt::format("\\u{:04x}", static_cast<int>(c))
                         : (c == '"' || c == '\\' ? "\\" : "") + std::string(1, c);
  }
  return quoted + "\"";
}

std::string toml_list(const std::vector<std::string>& texts) {
  std::string list = "[\n";
  for (const std::string& text : texts) list += "  " + toml_string(text) + ",\n";
  return list + "]";
}

std::optional<std::string> database_nearby() {
  for (const char* folder : {".", "build"}) {
    if (std::filesystem::exists(std::filesystem::path(folder) / "compile_commands.json")) return folder;
  }
  return std::nullopt;
}

// The database's files below the working directory; without one, the sources in that directory and in src.
std::vector<std::string> sources_nearby(const InitRequest& request) {
  std::vector<std::string> files;
  if (request.reading.database) {
    for (const frontend::c::Compilation& file : read_database(*request.reading.database, request.limits).files) {
      if (std::filesystem::path(file.path).is_relative()) files.push_back(file.path);
    }
  } else {
    for (const char* folder : {".", "src"}) {
      std::error_code ignored;
      for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
        const std::string path = entry.path().lexically_normal().string();
        if (path.ends_with(".c") || path.ends_with(".fpcore")) files.push_back(path);
      }
    }
  }
  if (files.empty()) throw UsageError("no sources were found here: name them, or give -p with the build's folder");
  std::ranges::sort(files);
  return files;
}

std::string table_heading(const std::string& function) {
  const bool bare = std::ranges::all_of(function, [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; });
  return "[function." + (bare ? function : toml_string(function)) + "]\n";
}

// A table for each function that lacks ranges, and one in a comment for each that is refused.
std::string tables_for(const std::string& path, const frontend::Source& source, const SourceLoader& loader,
                       std::set<std::string>& done) {
  std::string text;
  for (const frontend::Program& program : source.programs) {
    const std::string function = program.name.substr(0, program.name.find('.'));
    if (!source.translated || !program.fault || !done.insert(function).second) continue;
    const std::string where = printable(place(path, program.fault->position()));
    const auto missing = loader.missing_ranges().find(function);
    if (missing == loader.missing_ranges().end()) {
      text += fmt::format("\n# {}: {}\n# {}# skip = true\n", where, printable(program.fault->what()),
                          table_heading(function));
      continue;
    }
    std::vector<std::string> blanks;
    for (const std::string& input : missing->second) blanks.push_back(frontend::translation::blank_ranges({input}));
    text += fmt::format("\n# {}\n{}ranges = {}\n", printable(path), table_heading(function), toml_list(blanks));
  }
  return text;
}

}  // namespace

int init(const InitRequest& request) {
  if (std::filesystem::exists(kProjectFile))
    throw UsageError(fmt::format("{} is already here, and is left as it is", kProjectFile));
  InitRequest found = request;
  SourceOptions& reading = found.reading;
  if (!reading.database && request.files.empty()) reading.database = database_nearby();
  if (request.files.empty()) found.files = sources_nearby(found);
  reading.in_project_file = reading.contraction_allowed = true;

  SourceLoader loader(reading, request.limits, found.files);
  std::vector<std::string> sources;
  std::set<std::string> done;
  std::string unread, tables;
  for (const std::string& path : found.files) try {
      const frontend::Source source = loader.load(path);
      // The database leads to the other files' functions and tables anyway.
      if (!source.programs.empty() || !reading.database || !request.files.empty()) sources.push_back(path);
      tables += tables_for(path, source, loader, done);
    } catch (const frontend::Refusal& refusal) {
      const std::string message = place(path, refusal.position()) + ": " + refusal.what();
      print_line(stderr, message);
      unread += "# Left out: " + printable(message) + "\n";
    }
  loader.finish();
  if (sources.empty()) {
    print_line(stderr, "fpcert: no source that can be read has a floating-point function, so nothing is written");
    return kFails;
  }

  std::string text =
      "# With this file, `fpcert gen` proves the bounds, `fpcert check` verifies them, and `fpcert report` describes "
      "them.\n";
  text += "sources = " + toml_list(sources) + "\n" + unread;
  text += reading.database ? "database = " + toml_string(*reading.database) : "# database = \"build\"";
  text += "  # the folder of compile_commands.json\n";
  if (reading.only_command) text += "only-command = " + toml_string(*reading.only_command) + "\n";
  text += reading.flags.empty() ? "# flags = [\"-I\", \"include\"]\n" : "flags = " + toml_list(reading.flags) + "\n";
  text += "certificates = \"certs\"\n";
  if (!reading.pre.empty()) text += "ranges = " + toml_list(reading.pre) + "\n";
  text += kAssumptions;
  const std::size_t lacking = loader.missing_ranges().size();
  if (lacking > 0)
    text +=
        "\n# Below, put numbers in place of LOW and HIGH. To leave a function out, write skip = true in its table.\n";
  write_atomically(kProjectFile, text + tables);
  print_line(stdout, fmt::format("{}: written; {}run `fpcert gen`", kProjectFile,
                                 lacking == 0 ? ""
                                              : fmt::format("fill in the ranges of {} function{}, and ", lacking,
                                                            lacking == 1 ? "" : "s")));
  return kHolds;
}

}  // namespace fpcert::cli
