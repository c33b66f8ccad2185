// Splitting the inputs is slow on ridges, on multilinear programs and where errors cancel. So a tree that is slow to
// close gets rivals that split in other ways, and the best of them goes on.
#pragma once

#include "generator/search/tree.hpp"

namespace fpcert::generator {

// For an error claim. `leader` has not been grown, and is replaced if a rival overtakes it. Throws what Tree::grow
// does.
Stop grow_with_rivals(Workshop& shop, Tree& leader, const Effort& effort);

}  // namespace fpcert::generator
