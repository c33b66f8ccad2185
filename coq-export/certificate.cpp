#include "coq-export/certificate.hpp"

namespace fpcert::coq {

Certificate::Certificate(const std::string& text, const checker::Limits& limits)
    : budget{limits},
      syntax(text, budget),
      claim(read_claim(syntax, budget)),
      graph(elaborate(claim, read_trips(*syntax.top.at(2)), budget)),
      proof(read_proof(*syntax.top.at(2), graph, budget)),
      conjuncts(graph.pre == kNone ? std::vector<Index>() : graph.conjuncts(graph.pre, budget)),
      constants(run_precondition(graph, nullptr, budget)),
      root(stated_region(graph, proof, conjuncts, constants, budget)) {
  claim.stated->require(claim.libm != nullptr || !graph.calls_library, "the claim must state the accuracy of libm");
  budget.spent = 0;  // the checker does as much within the limit
}

}  // namespace fpcert::coq
