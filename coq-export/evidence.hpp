// The part of a script that Coq reads and nobody else need: the certificate, and how the theorems follow from it.
#pragma once

#include <string>

#include "coq-export/certificate.hpp"
#include "coq-export/coverage.hpp"

namespace fpcert::coq {

// The module Evidence, with the tactics prove_claim and prove_safety. What it imports stays inside it.
std::string evidence(const Certificate& certificate, const Coverage& coverage);

}  // namespace fpcert::coq
