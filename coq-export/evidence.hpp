// The part of a script that Coq reads and nobody else need: the certificate, and how the theorems follow from it.
#pragma once

#include <string>

#include "coq-export/theorems.hpp"

namespace fpcert::coq {

// The module Evidence, with a tactic for each theorem. What it imports stays inside it.
std::string evidence(const Certificate& certificate, const Wording& wording, const Setting& setting);

}  // namespace fpcert::coq
