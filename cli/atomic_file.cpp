// The contents go to a temporary file in the same folder, which is then renamed over the old one.
#include "cli/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <string>
#include <system_error>

#include "cli/signals.hpp"

namespace fpcert::cli {
namespace {

namespace fs = std::filesystem;

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

bool write_all(int descriptor, std::string_view contents) {
  while (!contents.empty()) {
    const ssize_t count = write(descriptor, contents.data(), contents.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) contents.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

bool already_holds(const fs::path& file, const struct stat& status, std::string_view contents) {
  if (status.st_size != std::ssize(contents)) return false;
  const Descriptor in(open(file.c_str(), O_RDONLY | O_CLOEXEC));
  std::string old(contents.size(), '\0');
  return read(in.number(), old.data(), old.size()) == std::ssize(old) && old == contents;
}

std::system_error failure(const fs::path& file, int error) {
  return {error, std::generic_category(), "cannot write " + file.string()};
}

}  // namespace

bool write_atomically(const fs::path& file, std::string_view contents) {
  struct stat old {};
  const bool replaces = stat(file.c_str(), &old) == 0;
  if (replaces && !S_ISREG(old.st_mode)) {
    // A device or a pipe, such as /dev/stdout, is written to, never replaced.
    const Descriptor out(open(file.c_str(), O_WRONLY | O_CLOEXEC));
    if (out.number() < 0 || !write_all(out.number(), contents)) throw failure(file, errno);
    return true;
  }
  if (replaces && already_holds(file, old, contents)) return false;

  std::error_code error;
  if (!replaces && file.has_parent_path()) fs::create_directories(file.parent_path(), error);
  if (error) throw failure(file, error.value());

  const DeferredSignals deferred;  // or Ctrl-C could leave the temporary file behind
  static std::atomic<unsigned> serial = 0;
  fs::path temporary;
  int number = -1;
  do {
    temporary = file.parent_path() / fmt::format(".fpcert-{}-{}.tmp", getpid(), serial++);
    number = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (number < 0 && errno == EEXIST);
  const Descriptor out(number);
  if (number < 0) throw failure(file, errno);
  if (replaces) fchmod(number, old.st_mode & 0777);
  // Waiting for the disk takes longer than a small proof. Only an old file has something to lose in a power cut.
  if (!write_all(number, contents) || (replaces && fsync(number) != 0) ||
      rename(temporary.c_str(), file.c_str()) != 0) {
    const int cause = errno;
    unlink(temporary.c_str());
    throw failure(file, cause);
  }
  return true;
}

}  // namespace fpcert::cli
