// Bounds on what a source may ask of the generator. They have the names and defaults of the checker's.
#pragma once

#include <cstdint>
#include <string>

#include "frontend/syntax/refusal.hpp"

namespace fpcert::frontend {

struct Limits {
  std::int64_t size = 32'000'000;    // bytes in a file
  std::int64_t nesting = 200'000;    // open brackets
  std::int64_t digits = 10'000;      // characters in a number
  std::int64_t exponent = 20'000;    // magnitude of the exponent written in a number
  std::int64_t unrolling = 100'000;  // loop iterations and calls, in all
  std::int64_t work = 100'000'000;   // steps of arithmetic
  std::int64_t degree = 64;          // order or degree of a polynomial rule
};

inline Refusal past_limit(Position position, const std::string& what, const std::string& name, std::int64_t limit) {
  return {position,
          what + ": the " + name + " limit is " + std::to_string(limit) + "; raise it with --limit " + name + "=COUNT"};
}

}  // namespace fpcert::frontend
