// Seeded random choices that are the same with every standard library, and how many cases a test runs.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <random>
#include <string>
#include <vector>

namespace fpcert::tests::property {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  std::uint64_t bits() { return engine_(); }
  // In [low, high].
  int between(int low, int high) { return low + static_cast<int>(bits() % static_cast<std::uint64_t>(high - low + 1)); }
  bool percent(int chance) { return between(1, 100) <= chance; }
  int sign() { return percent(50) ? 1 : -1; }
  // In [0, 1), with this many bits.
  mpq_class fraction(int length) {
    mpq_class value;
    for (; length > 0; length -= 30) {
      const int part = length < 30 ? length : 30;
      value = (value + between(0, (1 << part) - 1)) / (1 << part);
    }
    return value;
  }

  template <class Item>
  Item pick(const std::vector<Item>& items) {
    return items[bits() % items.size()];
  }
  template <class Item>
  Item pick(std::initializer_list<Item> items) {
    return items.begin()[bits() % items.size()];
  }

 private:
  std::mt19937_64 engine_;
};

// Case k of a run has the seed first + k, so FPCERT_PROPERTY_SEED=that FPCERT_PROPERTY_COUNT=1 repeats it alone.
struct Campaign {
  explicit Campaign(std::uint64_t usual_count)
      : first(setting("FPCERT_PROPERTY_SEED", 1)), count(setting("FPCERT_PROPERTY_COUNT", usual_count)) {}

  static std::uint64_t setting(const char* name, std::uint64_t otherwise) {
    const char* text = std::getenv(name);
    return text == nullptr ? otherwise : std::stoull(text);
  }

  std::uint64_t first, count;
};

}  // namespace fpcert::tests::property
