// What gen says of a bound that has been proved: that it allows for a jump, or that it may be loose.
#pragma once

#include <string>
#include <vector>

#include "cli/certify.hpp"

namespace fpcert::cli {

std::vector<std::string> remarks_on(const frontend::Source& source, const Certified& certified);

}  // namespace fpcert::cli
