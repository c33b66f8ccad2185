#include "coq-export/export.hpp"

#include <fmt/core.h>

#include "coq-export/evidence.hpp"
#include "coq-export/names.hpp"

namespace fpcert::coq {

std::string script_of(const std::string& certificate, const checker::Limits& limits) {
  const Certificate read(certificate, limits);
  Wording wording = wording_of(read);
  const Setting setting(read, wording);
  const std::string stated = theorems(read, wording, setting);
  const std::string definitions = wording.glossary.definitions();
  const bool joins_tests = (definitions + stated).find(" && ") != kNone || stated.find(" || ") != kNone;
  return fmt::format(
      "(* Written by fpcert for the program: {}\n"
      "   The theorems are at the end. They speak only of Coq's reals, of Flocq and of the definitions in this file.\n"
      "   The module Evidence proves them, and need not be read. *)\n"
      "From Coq Require Import {}Reals.\nFrom Flocq Require Import Core.\nFrom Fpcert Require Vocabulary.\n"
      "{}Open Scope R_scope.\n\n{}\n{}{}",
      comment_text(read.claim.program.title()), wording.layout == Layout::Functions ? "Uint63 " : "",
      joins_tests ? "Open Scope bool_scope.\n" : "", definitions, evidence(read, wording, setting), stated);
}

}  // namespace fpcert::coq
