// Bounds that a claim must meet: from --require, or written beside the program.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string>

#include "fpcert/checker.hpp"
#include "frontend/syntax/source.hpp"

namespace fpcert::cli {

// The least of the program's :fpcert-require-KIND and, for abs-error, :fpcert-require. Throws a frontend::Refusal if
// one is not a number. Against a specification, the properties begin with :fpcert-spec-require instead.
std::optional<mpq_class> stated_requirement(const frontend::Source& source, const frontend::Program& program,
                                            checker::ClaimKind kind, const frontend::Limits& limits,
                                            bool against_spec = false);

// What a claim of this kind and with these qualifiers must meet: the least of `given` and what the program states.
std::optional<mpq_class> requirement_on(const frontend::Source& source, const frontend::Program& program,
                                        checker::ClaimKind kind, const checker::Qualifiers& qualifiers,
                                        const std::optional<mpq_class>& given, const frontend::Limits& limits);

// The first requirement in the program that no certificate can meet: one in a `!`, or any in a subroutine.
std::optional<frontend::Refusal> unchecked_requirement(const frontend::Source& source, const frontend::Program& program,
                                                       bool is_subroutine);

// A required bound, exactly, as people write it: "2.5e-6" where a certificate would have "25e-7".
std::string required_text(const mpq_class& bound);

// Why an accepted claim does not meet `bound`, and whether any claim could. Nothing if it does.
std::optional<std::string> shortfall(const checker::Verdict& verdict, const mpq_class& bound);

}  // namespace fpcert::cli
