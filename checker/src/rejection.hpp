// The two ways in which checking stops early: a fault in the certificate, and a limit.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <stdexcept>
#include <utility>

#include "fpcert/checker.hpp"

namespace fpcert::checker {

using Int = std::int64_t;
using Index = std::size_t;
constexpr Index kNone = SIZE_MAX;

// `offset` is a byte of the text being read, or kNone.
struct Rejection : std::runtime_error {
  explicit Rejection(const std::string& message, Index at = kNone) : std::runtime_error(message), offset(at) {}
  Rejection(Cause why, const std::string& message, Index at = kNone)
      : std::runtime_error(message), cause(why), offset(at) {}
  Cause cause = Cause::Invalid;
  Index offset;
};

// An operation may be undefined or may overflow somewhere in the ranges it was given.
struct Undefined : Rejection {
  explicit Undefined(const std::string& message, Index at = kNone) : Rejection(Cause::Unsafe, message, at) {}
};

inline void within_limit(Int amount, Int limit, const char* name, Index offset = kNone) {
  if (amount <= limit) return;
  const std::string over = std::string("over the ") + name + " limit of " + std::to_string(limit);
  throw Rejection(Cause::Limit, over + "; to raise it, use --limit " + name + "=COUNT", offset);
}

// Work is counted in steps of about a small addition, never in time, so a verdict does not depend on the machine.
struct Budget {
  Limits limits;
  Int spent = 0;

  void spend(Index count, Index each = 1) {
    Int steps = 0;
    if (__builtin_mul_overflow(count, each, &steps) || __builtin_add_overflow(spent, steps, &spent)) spent = INT64_MAX;
    within_limit(spent, limits.work, "work");
  }
};

}  // namespace fpcert::checker
