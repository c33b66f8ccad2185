// What gen says of a bound that has been proved: that it is a jump, or that it is probably loose.
#pragma once

#include <string>
#include <vector>

#include "cli/certify.hpp"

namespace fpcert::cli {

std::vector<std::string> remarks_on(const frontend::Source& source, const Certified& certified);

}  // namespace fpcert::cli
