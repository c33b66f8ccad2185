// A certificate as data of the Coq library.
#pragma once

#include <string>

#include "coq-export/certificate.hpp"
#include "coq-export/coverage.hpp"

namespace fpcert::coq {

// Definitions, of which the last is `data`.
std::string certificate_data(const Certificate& certificate, const Coverage& coverage);

}  // namespace fpcert::coq
