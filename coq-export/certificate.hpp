// A certificate as the checker reads it. Nothing of its proof is verified here, not even the box.
#pragma once

#include <string>
#include <vector>

#include "fpcert/parts.hpp"

namespace fpcert::coq {

using checker::Context;
using checker::Graph;
using checker::Index;
using checker::Item;
using checker::kNone;
using checker::Node;
using checker::Op;

using Texts = std::vector<std::string>;

struct Certificate {
  // It points into `text`. Throws a Rejection if that is malformed.
  Certificate(const std::string& text, const checker::Limits& limits);

  // Whether the claim is about calls that pass on a state. Calls that do not are each like the first.
  [[nodiscard]] bool is_about_runs() const { return !graph.next.empty(); }

  checker::Budget budget;
  checker::Syntax syntax;
  checker::Claim claim;
  Graph graph;
  checker::Proof proof;
  std::vector<Index> conjuncts;  // of :pre
  checker::Run constants;        // the nodes of :pre that depend on no input
  checker::Region root;
};

}  // namespace fpcert::coq
