// The linker drops what the test does not reach, so the rest of a source may call functions that are not here.
#include "cli/replay/execution.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "cli/atomic_file.hpp"
#include "cli/signals.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "frontend/c/clang.hpp"

namespace fpcert::cli {
namespace {

using Command = std::vector<std::string>;

class TemporaryFolder {
 public:
  TemporaryFolder() : path_(std::filesystem::absolute(std::filesystem::temp_directory_path() / "fpcert-XXXXXX")) {
    if (mkdtemp(path_.data()) == nullptr)
      throw std::system_error(errno, std::generic_category(), "cannot make " + path_);
  }
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  [[nodiscard]] std::string file(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

frontend::c::Finished start(const Command& command, const std::string& failure) try {
  return frontend::c::run_program(command, "");
} catch (const frontend::c::NotStarted& error) {
  throw UsageError(
      fmt::format("{} ({}): for another processor, write the test with --emit", failure, error.code().message()));
}

void compile(Command command, const Command& more) {
  command.insert(command.end(), more.begin(), more.end());
  const frontend::c::Finished finished = start(command, "`" + command[0] + "` cannot be started");
  if (finished.status == 0) return;
  for (const std::string& line : lines_of(finished.diagnostics)) print_line(stderr, line);
  throw UsageError("`" + command[0] +
                   "` cannot build the test: to read it or to build it yourself, write it with --emit");
}

// The user's choice of a standard comes first, since GCC's contraction depends on it.
Command flags_for(const Interface::File& file, const Command& compiler) {
  const auto is_standard = [](const std::string& flag) { return flag.starts_with("-std=") || flag == "-ansi"; };
  Command flags = file.flags;
  if (std::ranges::any_of(compiler, is_standard)) std::erase_if(flags, is_standard);
  flags.insert(flags.end(), {"-w", "-ffunction-sections", "-fdata-sections", "-c"});
  return flags;
}

}  // namespace

std::vector<Interface::File> files_of(const std::vector<Comparison>& comparisons) {
  std::vector<Interface::File> files;
  for (const Comparison& comparison : comparisons) {
    for (const Interface::File& file : comparison.interface.files) {
      if (std::ranges::count(files, file.path, &Interface::File::path) == 0) files.push_back(file);
    }
  }
  return files;
}

int build_and_run(const std::vector<Comparison>& comparisons, const Command& compiler) {
  const WaitableChildren waitable;
  const TemporaryFolder folder;
  const std::vector<Interface::File> files = files_of(comparisons);
  write_atomically(folder.file("test.c"), harness_for(comparisons, std::filesystem::absolute(files[0].path)));
  Command link{"-o", folder.file("test")};
  for (std::size_t i = 0; i < files.size(); ++i) {
    Command more = flags_for(files[i], compiler);
    if (i > 0) more.push_back(fmt::format("-Dmain=fpcert_main_of_file_{}", i));
    link.push_back(folder.file(fmt::format("{}.o", i)));
    more.insert(more.end(), {"-o", link.back(),
                             i == 0 ? folder.file("test.c") : std::filesystem::absolute(files[i].path).string()});
    compile(compiler, more);
  }
  link.insert(link.end(), {"-Wl,--gc-sections", "-lm"});
  compile(compiler, link);

  const frontend::c::Finished finished = start({folder.file("test")}, "the test cannot run on this machine");
  const std::vector<std::string> lines = lines_of(finished.output);
  for (const std::string& line : lines) print_line(line.find(": differs") != std::string::npos ? stderr : stdout, line);
  const int status = finished.status.value_or(-1);
  if (WIFEXITED(status) && lines.size() >= comparisons.size()) return WEXITSTATUS(status) == 0 ? kHolds : kFails;
  for (const std::string& line : lines_of(finished.diagnostics)) print_line(stderr, line);
  print_line(stderr,
             fmt::format("{}: the test did not run to its end{}", files[0].path,
                         WIFSIGNALED(status) ? fmt::format(": it was stopped by signal {}", WTERMSIG(status)) : ""));
  return kFails;
}

}  // namespace fpcert::cli
