#include "coq-export/export.hpp"

#include <fmt/core.h>

#include "coq-export/evidence.hpp"
#include "coq-export/names.hpp"
#include "coq-export/theorems.hpp"

namespace fpcert::coq {

std::string script_of(const std::string& certificate, const frontend::Limits& limits) {
  const Certificate read = read_certificate(certificate, limits);
  const Coverage coverage = coverage_of(read);
  return fmt::format(
      "(* Written by fpcert for the program: {}\n"
      "   The two theorems are at the end. They speak only of Coq's reals, of Flocq and of the notations below.\n"
      "   The module Evidence proves them, and need not be read. *)\n"
      "From Coq Require Import Reals.\nFrom Flocq Require Import Core.\nFrom Fpcert Require Script.\n"
      "Open Scope R_scope.\n\n{}\n{}\n{}",
      comment_text(read.source.programs[0].name), notations(read, coverage), evidence(read, coverage),
      theorems(read, coverage));
}

}  // namespace fpcert::coq
