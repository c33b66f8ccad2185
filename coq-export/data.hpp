// A certificate as data of the Coq library.
#pragma once

#include <string>

#include "coq-export/theorems.hpp"

namespace fpcert::coq {

// Definitions, of which the last is `data`: a `script` or a `run_script`.
std::string certificate_data(const Certificate& certificate, const Wording& wording, const Setting& setting);

}  // namespace fpcert::coq
