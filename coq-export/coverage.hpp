// Which nodes a script speaks of, and whether the Coq library covers them.
#pragma once

#include <vector>

#include "coq-export/certificate.hpp"

namespace fpcert::coq {

// Each list is in increasing order.
struct Coverage {
  std::vector<NodeId> precondition;  // what the conjuncts of :pre are made of
  std::vector<NodeId> constraints;   // what the listed constraints are made of, but for the inputs
  std::vector<NodeId> body;          // the numbers that the program computes
  std::vector<NodeId> library;       // the inputs, `constraints` and `body`: all that the library is given
  // Coq checks a chain of lets by substituting them all. Where that is too much, a theorem states equations instead.
  bool by_lets = true;
};

// Throws a Refusal at the first branch or elementary function.
Coverage coverage_of(const Certificate& certificate);

}  // namespace fpcert::coq
