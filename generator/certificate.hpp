// The text of a certificate, as docs/certificate-format.md lays it out.
#pragma once

#include <cstddef>
#include <string>

#include "generator/generate.hpp"

namespace fpcert::generator {

// The claim is `bounds`, rounded outward to so many digits.
std::string write_certificate(const Source& source, std::size_t program, const Options& options, const Draft& draft,
                              const Range& bounds, int digits = checker::kUsualDigits);

checker::Limits checker_limits(const Limits& limits);

// What the checker makes of another proof than the draft's, under a claim that it will not meet.
checker::Verdict verdict_on(const Proof& proof, const Source& source, std::size_t program, const Options& options,
                            const Draft& draft, const Limits& limits);

// A certificate of version 2 for the draft's program and box, with no bound yet and no steps.
std::string blank_certificate(const Source& source, std::size_t program, const Options& options, const Draft& draft);

}  // namespace fpcert::generator
