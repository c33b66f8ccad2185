// The fast search for a large error, in hardware doubles.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "generator/witness/space.hpp"

namespace fpcert::generator::witness {

struct Goal {
  Measure measure;
  std::int64_t effort = 1;
  double enough = 0;  // an error at which the search may stop
};

struct Proposal {
  Trial trial;
  double error = 0;  // an estimate
};

// Offers a few trials, best first, until `confirm` says that one is as good as its estimate. There are none if the
// inputs' ranges do not fit in doubles.
void climb(const Space& space, const std::vector<Point>& peaks, const Goal& goal,
           const std::function<bool(const Proposal&)>& confirm);

}  // namespace fpcert::generator::witness
