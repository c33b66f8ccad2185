// A timer signal draws the line, so it needs no thread and keeps moving inside GLPK or the checker.
// The handler reads only atomics, and calls nothing but to_chars and write.
#include "cli/progress.hpp"

#include <sys/time.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <string_view>

namespace fpcert::cli {
namespace {

constexpr int kTicksPerSecond = 4;
constexpr std::string_view kErase = "\r\033[K";

struct State {
  std::atomic<bool> running, drawn;
  std::atomic<std::int64_t> ticks, programs, finished, leaves;
  std::atomic<std::int64_t> digits, exponent;  // the bound is about digits * 10^(exponent - 2); 0 if it is unknown
};
State state;

class Line {
 public:
  Line& operator<<(std::string_view text) {
    end_ = std::copy(text.begin(), text.end(), end_);
    return *this;
  }
  Line& operator<<(std::int64_t number) {
    end_ = std::to_chars(end_, bytes_.end(), number).ptr;
    return *this;
  }
  bool show() const { return write(STDERR_FILENO, bytes_.data(), static_cast<std::size_t>(end_ - bytes_.data())) > 0; }

 private:
  std::array<char, 256> bytes_{};
  char* end_ = bytes_.data();
};

void draw(int /*signal*/) {
  const int saved = errno;
  Line line;
  line << kErase << "fpcert: working for " << 1 + state.ticks++ / kTicksPerSecond << " s";
  if (state.programs > 1) line << ", " << state.finished << " of " << state.programs << " done";
  if (state.leaves > 0) line << ", " << state.leaves << " leaves";
  if (const std::int64_t digits = state.digits; digits > 0) {
    line << ", bound " << digits / 100 << "." << digits / 10 % 10 << digits % 10 << "e" << state.exponent;
  }
  state.drawn = line.show();
  errno = saved;
}

}  // namespace

Progress::Progress(std::size_t programs) {
  const char* terminal = std::getenv("TERM");
  if (isatty(STDERR_FILENO) == 0 || (terminal != nullptr && std::string_view(terminal) == "dumb")) return;
  state.programs = static_cast<std::int64_t>(programs);
  state.running = true;
  struct sigaction action {};
  action.sa_handler = draw;
  action.sa_flags = SA_RESTART;
  sigaction(SIGALRM, &action, nullptr);
  const itimerval timer{.it_interval = {0, 1'000'000 / kTicksPerSecond}, .it_value = {1, 0}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

Progress::~Progress() {
  if (!state.running) return;
  const itimerval stopped{};
  setitimer(ITIMER_REAL, &stopped, nullptr);
  const Pause erased;
  state.running = false;
}

void Progress::searching(std::int64_t leaves, generator::Real bound) {
  if (!state.running) return;
  state.leaves = leaves;
  const std::string text = printed(isnormal(bound) && bound > 0 ? bound : 0, 'e', 2);  // as 1.23e-45
  state.exponent = std::stoll(text.substr(5));
  state.digits = std::stoll(text[0] + text.substr(2, 2));
}

void Progress::finished_one() {
  ++state.finished;
  state.leaves = state.digits = 0;
}

Progress::Pause::Pause() {
  if (!state.running) return;
  deferred_.emplace();
  if (state.drawn) state.drawn = !(Line() << kErase).show();
}

}  // namespace fpcert::cli
