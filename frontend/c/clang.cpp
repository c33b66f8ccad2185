// Clang's input and diagnostics are nameless files, so that the one pipe cannot deadlock and nothing is left on disk.
#include "frontend/c/clang.hpp"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <list>
#include <optional>
#include <sstream>
#include <system_error>

#include "frontend/c/text.hpp"
#include "frontend/platform.hpp"

extern char** environ;  // NOLINT(readability-redundant-declaration): POSIX puts it in no header

namespace fpcert::frontend::c {
namespace {

constexpr std::size_t kMaxOutput = 400'000'000;

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {
    if (number < 0) throw std::system_error(errno, std::generic_category(), "cannot prepare to run Clang");
  }
  ~Descriptor() { close(number_); }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  [[nodiscard]] int number() const { return number_; }

  void fill(const std::string& text) const {
    for (std::size_t done = 0; done < text.size();) {
      const ssize_t count = pwrite(number_, text.data() + done, text.size() - done, static_cast<off_t>(done));
      if (count < 0) throw std::system_error(errno, std::generic_category(), "cannot prepare to run Clang");
      done += static_cast<std::size_t>(count);
    }
  }

  // To the end, or to just past kMaxOutput.
  [[nodiscard]] std::string drain() const {
    std::string text;
    std::array<char, 65536> block{};
    while (text.size() <= kMaxOutput) {
      const ssize_t count = read(number_, block.data(), block.size());
      if (count < 0 && errno == EINTR) continue;
      if (count < 0) throw std::system_error(errno, std::generic_category(), "cannot read what Clang prints");
      if (count == 0) break;
      text.append(block.data(), static_cast<std::size_t>(count));
    }
    return text;
  }

 private:
  int number_;
};

pid_t spawn(std::vector<std::string>& command, const std::array<int, 3>& streams) {
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  int target = 0;
  for (const int stream : streams) posix_spawn_file_actions_adddup2(&actions, stream, target++);
  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == 0) return child;
  throw NotStarted(error, std::generic_category(), command[0]);
}

// Clang's other way to replace a file, for a path that -remap-file would cut at a semicolon. It is written in YAML.
std::string overlay(const std::string& path, const std::string& copy) {
  std::string name;
  for (const char c : std::filesystem::absolute(path).string()) name.append(c == '\'' ? 2 : 1, c);
  return fmt::format(
      "{{version: 0, use-external-names: false, roots: [{{type: file, name: '{}', external-contents: '{}'}}]}}", name,
      copy);
}

// Nothing if it cannot be learnt, as when the caller ignores SIGCHLD.
std::optional<int> status_of(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return std::nullopt;
  }
  return status;
}

}  // namespace

Finished run_program(std::vector<std::string> command, const std::string& input) {
  const Descriptor in(platform::nameless_file(false)), diagnostics(platform::nameless_file(false));
  in.fill(input);
  const std::array<int, 2> ends = platform::private_pipe();
  const Descriptor reading(ends[0]);
  const pid_t child = spawn(command, {in.number(), Descriptor(ends[1]).number(), diagnostics.number()});
  std::string output = reading.drain();
  if (output.size() > kMaxOutput) kill(child, SIGKILL);
  const std::optional<int> status = status_of(child);
  lseek(diagnostics.number(), 0, SEEK_SET);
  return {std::move(output), diagnostics.drain(), status};
}

ClangResult run_clang(std::vector<std::string> arguments, const std::string& input, const Replacements& replacements) {
  if (const char* edits = std::getenv("CCC_OVERRIDE_OPTIONS"); edits != nullptr && *edits != '\0') {
    throw std::runtime_error("CCC_OVERRIDE_OPTIONS changes Clang's flags unseen: unset it, and give them after `--`");
  }
  const char* chosen = std::getenv("FPCERT_CLANG");
  arguments.insert(arguments.begin(), {chosen != nullptr && *chosen != '\0' ? chosen : "clang", "-w",
                                       "-fno-crash-diagnostics", "-fno-caret-diagnostics"});
  std::list<Descriptor> inherited;
  const auto inherit = [&inherited](const std::string& text) {
    inherited.emplace_back(platform::nameless_file(true)).fill(text);
    return fmt::format("/dev/fd/{}", inherited.back().number());
  };
  for (const auto& [path, text] : replacements) {
    const std::string copy = inherit(text);
    if (path.find(';') == std::string::npos) {
      arguments.insert(arguments.end(), {"-Xclang", "-remap-file", "-Xclang", fmt::format("{};{}", path, copy)});
    } else {
      arguments.insert(arguments.end(), {"-ivfsoverlay", inherit(overlay(path, copy))});
    }
  }
  Finished finished;
  try {
    finished = run_program(arguments, input);
  } catch (const NotStarted& error) {
    throw std::runtime_error(
        fmt::format("C input needs Clang, and `{}` cannot be started ({}): install clang, or set "
                    "FPCERT_CLANG to its path",
                    arguments[0], error.code().message()));
  }
  if (finished.output.size() > kMaxOutput)
    return {"", "its output is over 400 MB: split the file, or its longest expression"};
  if (!finished.status) return {"", "it cannot be waited for, so it is not known whether it failed"};
  return {std::move(finished.output), *finished.status == 0 ? "" : first_error(finished.diagnostics)};
}

std::string first_error(const std::string& diagnostics) {
  std::istringstream lines(diagnostics);
  for (std::string line; std::getline(lines, line);) {
    if (line.find("error: ") != std::string::npos) return line;
  }
  return "it stopped without giving a reason";
}

Position place_of(const std::string& error, const std::string& file) {
  if (!error.starts_with(file + ":")) return {};
  const std::string_view rest = std::string_view(error).substr(file.size() + 1);
  return {leading_number(rest), leading_number(rest.substr(rest.find(':') + 1))};
}

std::string cause_in(const std::string& error) { return error.substr(error.find("error: ") + 7); }

}  // namespace fpcert::frontend::c
