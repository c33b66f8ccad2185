// A grown tree as the steps of a certificate.
#pragma once

#include "generator/search/tree.hpp"

namespace fpcert::generator {

// Leaves out every split that the final bound does not need. Sets the proof's steps, estimate and leaves, and says
// whether it is a single Bernstein leaf that is sharp.
bool transcribe(const Circuit& circuit, const Tree& tree, Proof& proof);

}  // namespace fpcert::generator
