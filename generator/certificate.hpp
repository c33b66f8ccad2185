// The text of a certificate, as docs/certificate-format.md lays it out.
#pragma once

#include <cstddef>
#include <string>

#include "generator/generate.hpp"

namespace fpcert::generator {

// The claim is `bounds`, rounded outward to seven digits.
std::string write_certificate(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                              const Range& bounds);

}  // namespace fpcert::generator
