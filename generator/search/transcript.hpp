// A grown tree as the steps of a certificate.
#pragma once

#include "generator/search/tree.hpp"

namespace fpcert::generator {

// Leaves out every split that the final bound does not need, or that is not worth its line. Sets the proof's steps,
// estimate and leaves, and says whether it is a single Bernstein leaf that is sharp.
bool transcribe(const Circuit& circuit, const Tree& tree, const Options& options, Proof& proof);

}  // namespace fpcert::generator
