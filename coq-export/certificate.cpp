#include "coq-export/certificate.hpp"

namespace fpcert::coq {

Certificate::Certificate(const std::string& text, const checker::Limits& limits)
    : budget{limits},
      syntax(text, budget),
      claim(read_claim(syntax, budget)),
      graph(elaborate(claim, read_trips(*syntax.top.at(2)), budget)),
      proof(read_proof(*syntax.top.at(2), graph, budget)),
      root(root_region(graph, proof, budget)) {
  budget.spent = 0;  // the checker has done as much within the limit
  if (graph.pre != kNone) conjuncts = graph.conjuncts(graph.pre, budget);
  constants = run_precondition(graph, nullptr, budget);
}

}  // namespace fpcert::coq
