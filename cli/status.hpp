// Exit codes. When several apply, the largest is returned.
#pragma once

#include <stdexcept>

namespace fpcert::cli {

constexpr int kHolds = 0;     // everything that was asked for holds
constexpr int kFails = 1;     // something was refused, rejected, stale or over its requirement
constexpr int kUnusable = 2;  // wrong usage, or a file that cannot be read or written

// Ends the command with its message and kUnusable.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace fpcert::cli
