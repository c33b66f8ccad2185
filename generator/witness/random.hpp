// The witness search's random numbers: SplitMix64 from a fixed seed, so that a certificate is always the same.
#pragma once

#include <cstddef>
#include <cstdint>

namespace fpcert::generator::witness {

// Draw once in an expression: the order in which operands are evaluated differs between processors.
class Random {
 public:
  std::uint64_t bits() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31U);
  }
  // In [0, count), for a count below 2^32.
  std::size_t below(std::size_t count) { return ((bits() >> 32U) * count) >> 32U; }
  // In [low, high].
  int between(int low, int high) { return low + static_cast<int>(below(static_cast<std::size_t>(high - low) + 1)); }
  bool coin() { return (bits() & 1U) != 0; }
  // In [-1, 1) and in [0, 1).
  double offset() { return static_cast<double>(static_cast<std::int64_t>(bits())) * 0x1p-63; }
  double fraction() { return static_cast<double>(static_cast<std::int64_t>(bits() >> 11U)) * 0x1p-53; }

 private:
  std::uint64_t state_ = 0;
};

}  // namespace fpcert::generator::witness
