// An accepted certificate, as the checker reads it.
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
  // It points into `text`.
  Certificate(const std::string& text, const checker::Limits& limits);

  // Whether the claim is about calls that pass on a state. Calls that do not are each like the first.
  [[nodiscard]] bool is_about_runs() const { return !graph.next.empty(); }

  checker::Budget budget;
  checker::Syntax syntax;
  checker::Claim claim;
  Graph graph;
  checker::Proof proof;
  checker::Region root;
  std::vector<Index> conjuncts;  // of :pre
  checker::Run constants;        // the nodes of :pre that depend on no input
};

}  // namespace fpcert::coq
