// Each function twice: for Linux, and for any other POSIX system. -DFPCERT_POSIX=ON takes the second on Linux too.
#include "frontend/platform.hpp"

#include <fcntl.h>
#include <unistd.h>

#if defined(__linux__) && !defined(FPCERT_POSIX)

#include <sched.h>
#include <sys/mman.h>

namespace fpcert::platform {

int available_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

std::filesystem::path own_executable(const std::string& /*started_as*/) {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored);
}

int nameless_file(bool inherited) { return memfd_create("fpcert", inherited ? 0 : MFD_CLOEXEC); }

std::array<int, 2> private_pipe() {
  std::array<int, 2> ends{};
  return pipe2(ends.data(), O_CLOEXEC) == 0 ? ends : std::array{-1, -1};
}

}  // namespace fpcert::platform

#else

#include <algorithm>
#include <cstdlib>
#include <sstream>
#include <thread>

namespace fpcert::platform {

int available_cores() { return std::max(1, static_cast<int>(std::thread::hardware_concurrency())); }

// It looks for the name as a shell does.
std::filesystem::path own_executable(const std::string& started_as) {
  std::error_code ignored;
  if (started_as.find('/') != std::string::npos) return std::filesystem::canonical(started_as, ignored);
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path file = std::filesystem::path(folder) / started_as;
    if (std::filesystem::is_regular_file(file, ignored) && access(file.c_str(), X_OK) == 0) {
      return std::filesystem::canonical(file, ignored);
    }
  }
  return {};
}

int nameless_file(bool inherited) {
  std::string name = std::filesystem::temp_directory_path() / "fpcert-XXXXXX";
  const int file = mkstemp(name.data());
  if (file < 0) return file;
  unlink(name.c_str());
  if (!inherited) fcntl(file, F_SETFD, FD_CLOEXEC);
  return file;
}

std::array<int, 2> private_pipe() {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) return {-1, -1};
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  return ends;
}

}  // namespace fpcert::platform

#endif
