// Random trials in rationals, for any format and any range.
#pragma once

#include <gmpxx.h>

#include <cstddef>

#include "generator/witness/random.hpp"
#include "generator/witness/space.hpp"

namespace fpcert::generator::witness {

class Sampler {
 public:
  explicit Sampler(const Space& space) : space_(space) {}

  // Each input at an end of its side, at its middle, or as near to 0 as it gets.
  Trial landmark();
  // Each input uniform in value or in exponent.
  Trial anywhere();
  // Some inputs moved, by anything from an ulp to the whole side.
  Trial near(Trial trial);
  // Every input moved a little, so that all its low bits are new.
  Trial shaken(Trial trial);

 private:
  mpq_class offset(std::size_t input);
  void assign(Trial& trial, std::size_t input, const mpq_class& value);

  const Space& space_;
  Random random_;
};

// The bits that are worth choosing in an input.
int precision_of(const Input& input);

}  // namespace fpcert::generator::witness
