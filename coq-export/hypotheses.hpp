// What a theorem assumes: the formats of the inputs, :pre, and the uncertainties.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "coq-export/names.hpp"

namespace fpcert::coq {

struct Hypotheses {
  std::vector<std::string> all;           // in the theorem's order
  std::vector<std::size_t> of_nodes;      // those that are no part of :pre, in the order of their nodes
  std::vector<std::size_t> of_conjuncts;  // by place in :pre, the one that states it
  std::vector<Term> terms;                // by node of :pre, written out in the inputs
};

Hypotheses hypotheses_of(const Certificate& certificate, const Coverage& coverage, const Names& names);

}  // namespace fpcert::coq
