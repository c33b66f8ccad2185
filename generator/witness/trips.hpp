// How long the loops of a program run, as far as sampling shows.
#pragma once

#include "generator/program/domain.hpp"

namespace fpcert::generator::witness {

// The trip with the greatest number that either run was seen to begin; number 0 if there was none.
Trip latest_trip(const Graph& graph, const Domain& domain);

}  // namespace fpcert::generator::witness
