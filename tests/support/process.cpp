// Child processes for tests. Their output goes to files, so no pipe can fill.
#include "tests/support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <stdexcept>
#include <system_error>

#include "tests/support/scratch.hpp"

namespace fpcert::tests {

Outcome run(const std::vector<std::string>& command, const std::string& folder) {
  const Scratch scratch;
  std::vector<std::string> words = command;
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, scratch.path("out").c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, scratch.path("err").c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start " + command[0]);

  int status = 0;
  if (waitpid(child, &status, 0) != child) throw std::runtime_error("cannot wait for " + command[0]);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), scratch.read("out"), scratch.read("err")};
}

Outcome run_fpcert(std::vector<std::string> arguments, const std::string& folder) {
  arguments.insert(arguments.begin(), FPCERT_EXECUTABLE);
  return run(arguments, folder);
}

Outcome run_fpcert_check(std::vector<std::string> arguments, const std::string& folder) {
  arguments.insert(arguments.begin(), FPCERT_CHECK_EXECUTABLE);
  return run(arguments, folder);
}

Outcome run_fpcert_verified(std::vector<std::string> arguments, const std::string& folder) {
  if (!std::filesystem::exists(FPCERT_VERIFIED_EXECUTABLE))
    throw std::runtime_error("fpcert-verified is not built: it needs Coq and OCaml, so run `scripts/setup.sh test`");
  arguments.insert(arguments.begin(), FPCERT_VERIFIED_EXECUTABLE);
  return run(arguments, folder);
}

}  // namespace fpcert::tests
