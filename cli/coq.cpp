// Has the checker accept a certificate, writes its script, and prints the command that checks the script.
#include "cli/coq.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <functional>

#include "cli/atomic_file.hpp"
#include "cli/sources.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "coq-export/export.hpp"
#include "frontend/platform.hpp"

namespace fpcert::cli {
namespace {

namespace fs = std::filesystem;

bool is_word(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_'; }

// coqc makes a module of the file's name, and refuses a file whose name cannot be one.
void require_module_name(const fs::path& script) {
  const std::string stem = script.stem().string();
  if (script.extension() == ".v" && std::ranges::all_of(stem, is_word) && (stem[0] < '0' || stem[0] > '9')) return;
  throw UsageError(fmt::format(
      "coqc would not take a file named `{}`: use a letter, then letters, digits or _, and then .v, as in Bound.v",
      script.filename().string()));
}

// One word of a shell's command line, which no command takes for an option.
std::string shell_word(const std::string& path) {
  std::string word = path.starts_with('-') ? "./" + path : path;
  if (std::ranges::all_of(word, [](char c) { return is_word(c) || c == '/' || c == '.' || c == '-'; })) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

// The build tree and an installation have it at the same place beside bin/. Empty if it is not there.
fs::path library_folder(const std::string& started_as) {
  std::error_code error;
  const fs::path folder = platform::own_executable(started_as).parent_path().parent_path() / "share/coq/Fpcert";
  return folder.is_absolute() && fs::exists(folder / "Vocabulary.vo", error) ? folder : fs::path();
}

// False if the checker rejects the certificate, which has then been said.
bool write_script(const checker::Text& text, const fs::path& script, const checker::Limits& limits) {
  const checker::Finding finding{text.name, checker::check(text.contents, limits)};
  if (!finding.verdict.accepted) {
    print_line(stderr, checker::describe(finding));
    return false;
  }
  write_atomically(script, fpcert::coq::script_of(text.contents, limits));
  return true;
}

// By certificate: "motor/park.d.cert" becomes "Bound1_motor_park_d". The numbers keep like names apart.
std::vector<std::string> module_names(const std::vector<checker::Text>& texts, const fs::path& folder) {
  std::vector<std::string> names;
  for (const checker::Text& text : texts) {
    std::string name = fs::path(text.name).lexically_relative(folder).replace_extension().string().substr(0, 100);
    std::ranges::replace_if(name, std::not_fn(is_word), '_');
    names.push_back(fmt::format("Bound{}_{}", names.size() + 1, name));
  }
  return names;
}

// Each function gives the exit code, and the command that checks what it wrote, if it wrote anything.
std::pair<int, std::string> export_folder(const CoqRequest& request, const fs::path& library) {
  if (fs::path(request.script).extension() == ".v") {
    throw UsageError(request.certificate + " is a folder: name one certificate, or give -o a folder");
  }
  const std::vector<checker::Text> texts = read_certificates(request.certificate, request.limits);
  if (texts.empty()) print_line(stderr, request.certificate + ": this folder holds no certificate");
  const std::vector<std::string> names = module_names(texts, request.certificate);
  int status = texts.empty() ? kFails : kHolds;
  std::string listed;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const bool written = write_script(texts[i], fs::path(request.script) / (names[i] + ".v"), request.limits);
    if (written) listed += names[i] + ".v\n";
    if (!written) status = kFails;
  }
  if (listed.empty()) return {status, ""};
  const std::string loaded = library.empty() ? "" : "-Q \"" + library.string() + "\" Fpcert\n";
  write_atomically(fs::path(request.script) / "_CoqProject", loaded + "-Q . Bounds\n" + listed);
  return {status, "cd " + shell_word(request.script) + " && coq_makefile -f _CoqProject -o Makefile && make"};
}

std::pair<int, std::string> export_one(const CoqRequest& request, const fs::path& library) {
  require_module_name(request.script);
  std::error_code error;
  if (fs::equivalent(request.certificate, request.script, error)) {
    throw UsageError("the script would replace its certificate: give -o another file");
  }
  const checker::Text text = read_certificates(request.certificate, request.limits).at(0);
  if (!write_script(text, request.script, request.limits)) return {kFails, ""};
  const std::string loaded = library.empty() ? "" : "-Q " + shell_word(library.string()) + " Fpcert ";
  return {kHolds, "coqc " + loaded + shell_word(request.script)};
}

}  // namespace

int coq(const CoqRequest& request, const std::string& started_as) {
  const fs::path library = library_folder(started_as);
  std::error_code error;
  const bool is_folder = fs::is_directory(request.certificate, error);
  const auto [status, command] = is_folder ? export_folder(request, library) : export_one(request, library);
  if (command.empty()) return status;
  print_line(stderr, fmt::format("wrote {}; check it with:", request.script));
  print_line(stdout, command);
  std::fflush(stdout);
  if (library.empty()) {
    print_line(stderr,
               "note: the Coq library is not beside this fpcert; if coqc does not find it, run `scripts/setup.sh test` "
               "and build again");
  }
  return status;
}

}  // namespace fpcert::cli
