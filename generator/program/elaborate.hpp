// From a program's syntax to its graph and its domain.
#pragma once

#include <cstddef>

#include "frontend/syntax/source.hpp"
#include "generator/options.hpp"
#include "generator/program/domain.hpp"
#include "generator/program/graph.hpp"
#include "generator/program/standard.hpp"
#include "generator/vocabulary.hpp"

namespace fpcert::generator {

struct Elaborated {
  Graph graph;
  Domain domain;
};

// Throws a Refusal. The domain is found first, so a program without one is refused before its loops are unrolled.
// An uncertainty for a name that is not an input of this program is ignored.
// A loop whose test depends on the inputs is unrolled a little more often than it runs at sampled inputs.
Elaborated elaborate(const Source& source, std::size_t program, const Assumptions& assumptions = {},
                     const Limits& limits = {}, Reading reading = Reading::Certificate);

}  // namespace fpcert::generator
