// What the size of a proof is worth. Certificates live in version control, so the last fraction of a percent is not
// worth many lines.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace fpcert::generator {

// A proof with more leaves is not read by anyone, so it is written without its indentation.
constexpr std::int64_t kManyLeaves = 100;

// Steps of more bytes make a long file.
constexpr std::size_t kLongFile = 22'000;

// Of two proofs, the better has the lesser bound times this weight of its steps' length.
inline double weight_of(std::size_t bytes) {
  constexpr double kPerByte = 4e-7, kForLongFile = 0.035;
  return 1 + kPerByte * static_cast<double>(bytes) + (bytes > kLongFile ? kForLongFile : 0);
}

// Their length without indentation.
std::size_t bytes_of(const std::string& steps);
// The same steps in full lines.
std::string packed(const std::string& steps);

}  // namespace fpcert::generator
