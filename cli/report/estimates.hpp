// The part of a program's section that the generator supplies and the checker does not vouch for.
#pragma once

#include <string>
#include <vector>

#include "cli/report/subject.hpp"
#include "fpcert/checker.hpp"

namespace fpcert::cli {

// Pieces of HTML, of a size that does not grow with the program's. Any may be empty.
struct Illustration {
  std::vector<std::string> statement;  // the checker's, as plain text, and in infix if it is about C
  std::string origin;                  // the program's place in the sources
  std::string listing;                 // the beginning of its text
  std::string witness;                 // the inputs
  std::string estimates;               // contributors and plot, or why there are none
};

// For a certificate that the checker has accepted with this verdict. It does not throw for any such certificate.
Illustration illustrate(const std::string& certificate, const checker::Verdict& verdict, const Origins& origins,
                        const frontend::Limits& limits);

}  // namespace fpcert::cli
