// The Krivine-Stengle method, as the search uses it.
#pragma once

#include <optional>

#include "generator/polynomial/request.hpp"

namespace fpcert::generator::polynomial::krivine_stengle {

// Nothing if the allowance is too small. Without one, a problem that is too large is a Refusal that gives its size.
std::optional<RuleProof> prove(const RuleRequest& request);

}  // namespace fpcert::generator::polynomial::krivine_stengle
