// Clang's input and diagnostics are files in memory, so that the one pipe cannot deadlock and nothing is left on disk.
#include "frontend/c/clang.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <list>
#include <sstream>
#include <system_error>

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
      if (count <= 0) break;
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
  throw std::runtime_error(
      fmt::format("C input needs Clang, and `{}` cannot be started ({}): install clang, or set "
                  "FPCERT_CLANG to its path",
                  command[0], std::generic_category().message(error)));
}

std::string first_error(const std::string& diagnostics) {
  std::istringstream lines(diagnostics);
  for (std::string line; std::getline(lines, line);) {
    if (line.find("error: ") != std::string::npos) return line;
  }
  return "it stopped without giving a reason";
}

bool begins_with_any(const std::string& flag, std::initializer_list<std::string_view> prefixes) {
  return std::ranges::any_of(prefixes, [&flag](std::string_view prefix) { return flag.starts_with(prefix); });
}

// What the flag lets a compiler do that the translation assumes it does not; empty if nothing.
std::string_view licence_of(const std::string& flag) {
  const auto other_than = [&flag](std::string_view option, std::string_view harmless) {
    return flag.starts_with(option) && flag.substr(option.size()) != harmless;
  };
  if (begins_with_any(flag, {"-ffast-math", "-Ofast", "-funsafe-math", "-fassociative-math", "-freciprocal-math",
                             "-fapprox-func", "-mrecip", "-menable-unsafe", "-mlow-precision", "-fveclib"}) ||
      other_than("-ffp-model=", "strict")) {
    return "rewrite or approximate floating-point arithmetic";
  }
  if (other_than("-ffp-contract=", "off") || flag == "-mfused-madd") return "contract a * b + c into an fma";
  if (other_than("-mfpmath=", "sse") || other_than("-ffp-eval-method=", "source") ||
      other_than("-fexcess-precision=", "standard") ||
      begins_with_any(flag, {"-mpc32", "-mpc64", "-fsingle-precision-constant", "-fshort-double"})) {
    return "compute in a precision other than the type's";
  }
  if (other_than("-fdenormal-fp-math=", "ieee") || flag == "-mdaz-ftz") return "flush subnormal numbers to zero";
  return "";
}

}  // namespace

ClangResult run_clang(std::vector<std::string> arguments, const std::string& input,
                      const std::vector<Replacement>& replacements) {
  const char* chosen = std::getenv("FPCERT_CLANG");
  arguments.insert(arguments.begin(), {chosen != nullptr && *chosen != '\0' ? chosen : "clang", "-w",
                                       "-fno-crash-diagnostics", "-fno-caret-diagnostics"});
  const Descriptor in(memfd_create("input", MFD_CLOEXEC)), diagnostics(memfd_create("diagnostics", MFD_CLOEXEC));
  in.fill(input);
  std::list<Descriptor> inherited;
  for (const auto& [path, text] : replacements) {
    inherited.emplace_back(memfd_create("source", 0)).fill(text);
    arguments.insert(arguments.end(), {"-Xclang", "-remap-file", "-Xclang",
                                       fmt::format("{};/dev/fd/{}", path, inherited.back().number())});
  }
  std::array<int, 2> ends{-1, -1};
  const Descriptor reading(pipe2(ends.data(), O_CLOEXEC) == 0 ? ends[0] : -1);
  const pid_t child = spawn(arguments, {in.number(), Descriptor(ends[1]).number(), diagnostics.number()});

  ClangResult result{reading.drain(), ""};
  const bool too_much = result.output.size() > kMaxOutput;
  if (too_much) kill(child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  lseek(diagnostics.number(), 0, SEEK_SET);
  if (too_much) return {"", "its output is over 400 MB: split the file, or its longest expression"};
  if (status != 0) result.error = first_error(diagnostics.drain());
  return result;
}

Flags sort_flags(const std::vector<std::string>& flags) {
  const std::initializer_list<std::string_view> for_preprocessor{
      "-D", "-U", "-I", "-isystem", "-iquote", "-idirafter", "-include", "-imacros", "--sysroot"};
  Flags sorted;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    const std::string& flag = flags[i];
    if (const std::string_view licence = licence_of(flag); !licence.empty()) {
      throw std::runtime_error(
          fmt::format("`{}` lets the compiler {}, so no certificate would be about the compiled "
                      "code: build without it",
                      flag, licence));
    }
    std::vector<std::string>* list = nullptr;
    if (begins_with_any(flag, for_preprocessor) || begins_with_any(flag, {"-nostdinc", "-pthread"})) {
      list = &sorted.preprocessor;
    } else if (begins_with_any(flag, {"-std=", "-ansi", "-O", "-f", "-m", "--target=", "-target"})) {
      list = &sorted.language;
    } else if (flag == "-c" || (begins_with_any(flag, {"-W", "-w", "-g", "-pedantic"}) && !flag.starts_with("-Wp,"))) {
      continue;
    }
    if (list == nullptr || begins_with_any(flag, {"-fplugin", "-fpass-plugin", "-mllvm", "-include-pch"})) {
      throw std::runtime_error(
          fmt::format("`{}` is not a compiler flag that fpcert takes: after `--`, give flags "
                      "such as -I, -D, -std=, -O, -f, -m and --target=",
                      flag));
    }
    list->push_back(flag);
    if (flag != "-target" && std::ranges::find(for_preprocessor, flag) == for_preprocessor.end()) continue;
    if (++i == flags.size()) throw std::runtime_error(fmt::format("the compiler flag `{}` needs a value", flag));
    list->push_back(flags[i]);
  }
  return sorted;
}

}  // namespace fpcert::frontend::c
