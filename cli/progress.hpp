// A line on standard error that shows a long run is alive. It appears after a second, and only on a terminal.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "cli/signals.hpp"

#include "generator/numbers/real.hpp"

namespace fpcert::cli {

// There is one timer in a process, so at most one of these exists at a time.
class Progress {
 public:
  explicit Progress(std::size_t programs);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  // These two may be called from any thread.
  static void searching(std::int64_t leaves, generator::Real bound);
  static void finished_one();

  // Takes the line off the screen, and keeps it off while the object exists.
  class Pause {
   public:
    Pause();

   private:
    std::optional<DeferredSignals> deferred_;
  };
};

}  // namespace fpcert::cli
