// One input's way through a program, for estimates by a model that knows only version 1's operations.
#pragma once

#include <optional>

#include "generator/search/search.hpp"

namespace fpcert::generator {

// The graph with the same node numbers, in which both runs decide everything as the real run does at `point`. It has no
// branch, no :pre and nothing of version 2. There is none if :pre or the real run fails at the point.
std::optional<Graph> path_at(const Graph& graph, const Point& point);

}  // namespace fpcert::generator
