// The part of a script that an assessor reads: the notations and the two theorems.
#pragma once

#include <string>

#include "coq-export/certificate.hpp"
#include "coq-export/coverage.hpp"

namespace fpcert::coq {

// A notation for each format and each way of rounding that the program uses.
std::string notations(const Certificate& certificate, const Coverage& coverage);

// The claim and the safety statement. Their proofs are the tactics that evidence.hpp writes.
std::string theorems(const Certificate& certificate, const Coverage& coverage);

}  // namespace fpcert::coq
