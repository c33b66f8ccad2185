// Workers take the next job from a counter. Only the calling thread gets signals, so it alone should write files.
#include "cli/jobs.hpp"

#include <mpfr.h>

#include <algorithm>
#include <atomic>
#include <system_error>
#include <thread>
#include <vector>

#include "cli/signals.hpp"

namespace fpcert::cli {

void run_in_order(std::size_t count, int threads, const std::function<void(std::size_t)>& work,
                  const std::function<void(std::size_t)>& deliver) {
  std::atomic<std::size_t> next = 0;
  std::vector<std::atomic<bool>> done(count);
  const auto take_jobs = [&](const std::stop_token& stop) {
    for (std::size_t job = next++; job < count && !stop.stop_requested(); job = next++) {
      work(job);
      done[job] = true;
      done[job].notify_one();
    }
    mpfr_free_cache();  // this thread's
  };

  std::vector<std::jthread> workers;
  if (const std::size_t wanted = std::min(count, static_cast<std::size_t>(threads)); wanted > 1) {
    const DeferredSignals inherited;
    try {
      while (workers.size() < wanted) workers.emplace_back(take_jobs);
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads, or none, do the same work
    }
  }
  for (std::size_t job = 0; job < count; ++job) {
    if (workers.empty()) {
      work(job);
    } else {
      done[job].wait(false);
    }
    deliver(job);
  }
}

}  // namespace fpcert::cli
