// The steps of a proof as data of the Coq library.
#pragma once

#include <string>

#include "coq-export/parts.hpp"

namespace fpcert::coq {

// The library's `cases` or, for a claim about runs, its `run_tree`.
std::string proof_data(const Certificate& certificate, Parts& parts);

}  // namespace fpcert::coq
