// File names, atomic writes, ordered jobs and terminal escapes, without the executables.
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <numeric>

#include "cli/atomic_file.hpp"
#include "cli/file_names.hpp"
#include "cli/jobs.hpp"
#include "cli/terminal.hpp"
#include "tests/catch.hpp"
#include "tests/support/scratch.hpp"

using namespace fpcert::cli;
using namespace fpcert::tests;
using Names = std::vector<std::string>;
namespace fs = std::filesystem;

namespace {

// While one exists, a write past `bytes` fails, as it does on a full disk.
class Quota {
 public:
  explicit Quota(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  ~Quota() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

}  // namespace

TEST_CASE("file names are safe") {
  CHECK(file_stems({"kepler0", "ex-2-2-5", "NMSE example 3.1", "caf\u00e9"}) ==
        Names{"kepler0", "ex-2-2-5", "NMSE_example_3.1", "caf\u00e9"});
  CHECK(file_stems({"../../etc/x", "/abs", "..", "", "-rf", ".git", "a\nb", "$(x);", "aux", "a\u2028b."}) ==
        Names{"______etc_x", "_abs", "__", "_", "_rf", "_git", "a_b", "__x__", "_aux", "a_b_"});
}

TEST_CASE("file names are unique") {
  CHECK(file_stems({"f", "F", "f", "f-2"}) == Names{"f", "F-3", "f-4", "f-2"});
  CHECK(file_stems({"a b", "a_b"}) == Names{"a_b-2", "a_b"});
  CHECK(file_stems({"f", "f.range"}) == Names{"f", "f_range"});

  const std::string long_name(5000, 'x');
  const Names stems = file_stems({long_name + "1", long_name + "2"});
  CHECK(stems[0].size() <= 100);
  CHECK(stems[0] != stems[1]);
  CHECK(stems[1] == file_stems({long_name + "2"})[0]);
}

TEST_CASE("a file is replaced whole, and only if it differs") {
  const Scratch scratch;
  const std::string file = scratch.path("a/b/x.cert");
  CHECK(write_atomically(file, "one"));
  fs::create_hard_link(file, scratch.path("old"));
  CHECK_FALSE(write_atomically(file, "one"));
  CHECK(fs::equivalent(file, scratch.path("old")));
  CHECK(write_atomically(file, "two"));
  CHECK(scratch.read("a/b/x.cert") == "two");
  CHECK(scratch.read("old") == "one");
  CHECK(scratch.files("a") == Names{"b/x.cert"});
}

TEST_CASE("a write that fails leaves the old file and no other") {
  Scratch scratch;
  const std::string file = scratch.write("x.cert", "old");
  const auto write_past_quota = [&] {
    const Quota quota(100);
    write_atomically(file, std::string(1000, 'n'));
  };
  CHECK_THROWS_WITH(write_past_quota(), contains("cannot write " + file));
  CHECK_THROWS_WITH(write_atomically(file + "/y.cert", "new"), contains("cannot write"));
  CHECK(scratch.read("x.cert") == "old");
  CHECK(scratch.files() == Names{"x.cert"});
}

TEST_CASE("jobs are delivered in order, each after its work") {
  std::vector<std::size_t> values(500), delivered, expected(500);
  std::iota(expected.begin(), expected.end(), 1);
  run_in_order(
      values.size(), GENERATE(1, 4), [&](std::size_t i) { values[i] = i + 1; },
      [&](std::size_t i) { delivered.push_back(values[i]); });
  CHECK(delivered == expected);
}

TEST_CASE("users' text cannot command a terminal") {
  CHECK(printable("caf\u00e9 \u2264") == "caf\u00e9 \u2264");
  CHECK(printable("a\033[2J\nb\r\xC2\x9B\xE2\x80\xAE") == "a\\x1b[2J\\nb\\x0d\\u009b\\u202e");
}
