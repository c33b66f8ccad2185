#include "coq-export/data.hpp"

#include "coq-export/proof_data.hpp"

namespace fpcert::coq {
namespace {

class DataWriter {
 public:
  DataWriter(const Certificate& certificate, const Wording& wording)
      : certificate_(certificate), graph_(certificate.graph), wording_(wording) {}

  std::string write(const Setting& setting) {
    const char* model = certificate_.proof.simple ? "Simple" : "Binade";
    const std::string stated = subject();
    const std::string inputs = precondition(setting.inputs);
    const std::string proof = proof_data(certificate_, parts_);
    if (!certificate_.is_about_runs()) {
      return fmt::format("{}Definition data := Script {} {} {} {} (id {}) {}.\n", parts_.text(), stated,
                         graph_.version >= 2, model, inputs, graph_.body, proof);
    }
    const std::string initial = precondition(setting.initial);
    const std::string state = parts_.list_of(graph_.next, "\n  ", [this](const auto& link) {
      return fmt::format("StateVariable (id {}) {} (id {})", link.first, context(graph_.inputs[link.first].format),
                         link.second);
    });
    const checker::Int calls = certificate_.claim.steps;
    return fmt::format("{}Definition data := RunScript {} {} {} {}\n  {} {} {} {}.\n", parts_.text(), stated, model,
                       initial, inputs, state,
                       graph_.always == kNone ? "None" : fmt::format("(of_node {})", graph_.always),
                       calls == INT64_MAX ? "None" : fmt::format("(Some {}%N)", calls), proof);
  }

 private:
  // Coq is slow to read a numeral, so what has some is defined once.
  std::string shared(const std::string& term) {
    std::string& name = shared_[term];
    if (name.empty()) name = parts_.define(term);
    return name;
  }

  std::string context(const Context& context) { return context.exact() ? "Exact" : shared(context_data(context)); }
  std::string ulps() { return shared(number_data(certificate_.claim.libm_ulps.value())); }

  std::string manner(const Node& node) {
    if (node.op == Op::Perturb) return "(Misread " + number_data(graph_.inputs[node.x].uncertainty) + ")";
    return node.library ? "(Library " + ulps() + ")" : node.fused ? "Fused" : "Correct";
  }

  static std::string action(const Node& node) {
    if (node.op == Op::Pi || node.op == Op::Invalid) return node.op == Op::Pi ? "Compute Pi" : "Compute Invalid";
    if (node.op == Op::Select) return fmt::format("select {} {} {}", node.condition, node.x, node.y);
    return fmt::format("apply {} {} {}", operation_data(node.op), node.x, node.y == kNone ? node.x : node.y);
  }

  std::string node_data(Index id) {
    const Node& node = graph_[id];
    if (node.op == Op::Input)
      return "Input " + context(graph_.inputs[id].is_float ? graph_.inputs[id].format : Context{});
    if (node.op == Op::Literal) return "Literal " + context(node.context) + " " + number_data(node.constant->real);
    if (graph_.clamps.contains(id)) {
      const Node& select = graph_.clamps.at(id);
      return fmt::format("clamp {} {} {} {} {} {}", operation_data(node.op), node.x, node.y, select.condition, select.x,
                         select.y);
    }
    const std::string start = action(node) + " " + manner(node);
    return start + " " + context(node.context);
  }

  [[nodiscard]] const char* role(Index id) const {
    if (id < graph_.body) return certificate_.root.needed[id] ? "Both" : "Idle";
    return !computes(graph_, kReal, id) ? "FloatOnly" : !computes(graph_, kFloat, id) ? "RealOnly" : "Both";
  }

  std::string rows(Index begin, Index end) {
    Texts entries;
    for (Index id = begin; id < end; ++id) {
      const auto& [real, rounded] = wording_.phrases[id];
      entries.push_back(fmt::format("Node {} {} {} {} {} ({})", id, graph_[id].guard == kNone ? id : graph_[id].guard,
                                    role(id), real.wording, rounded.wording, node_data(id)));
    }
    return parts_.define("rows " + parts_.nested(entries, "\n  ", "End"));
  }

  std::string assertion() {
    const checker::Claim& claim = certificate_.claim;
    const std::string high = bound_data(claim.bounds.upper);
    if (const auto& period = certificate_.root.period) {
      const auto& exact = graph_[graph_.period].constant;  // the claim may be just half of that
      return fmt::format("ErrorModulo {} {} {}", point_data(period->lo.rational()),
                         point_data(exact ? exact->real : period->hi.rational()), high);
    }
    switch (claim.kind) {
      case checker::ClaimKind::AbsError: return "AbsoluteError " + high;
      case checker::ClaimKind::RelError: return fmt::format("RelativeError {} {}", !claim.may_be_zero, high);
      case checker::ClaimKind::UlpError:
        return fmt::format("UlpError {} {} {}", !claim.may_be_zero, context(graph_.result_format), high);
      default: return fmt::format("ResultsInside {} {}", bound_data(claim.bounds.lower), high);
    }
  }

  std::string subject() {
    const std::string library = parts_.list_of(wording_.routines, " ", [this](const Routine& routine) {
      const std::string function =
          routine.function == Op::Cast ? "None" : "(Some " + function_data(routine.function) + ")";
      const std::string start = "Routine " + function + " " + context(routine.context);
      return start + " " + ulps();
    });
    const std::string premises = rows(0, graph_.body);
    const std::string body = rows(graph_.body, graph_.nodes.size());
    return parts_.define(fmt::format(
        "Subject {} {} {} {}\n  ({}) (id {}) (id {}) (id {})", wording_.layout == Layout::Functions, library, premises,
        body, assertion(), graph_.period == kNone ? graph_.result : graph_.period, graph_.result, graph_.reference));
  }

  std::string precondition(const Precondition& given) {
    std::string text = "Precondition";
    for (const Texts* field :
         {&given.left_out, &given.finite_inputs, &given.hypotheses, &given.enclosed, &given.sides, &given.implied})
      text += "\n  " + parts_.list(*field, field == &given.left_out ? " " : "\n  ");
    return parts_.define(text);
  }

  const Certificate& certificate_;
  const Graph& graph_;
  const Wording& wording_;
  Parts parts_;
  std::map<std::string, std::string> shared_;  // by term, its name
};

}  // namespace

std::string certificate_data(const Certificate& certificate, const Wording& wording, const Setting& setting) {
  return DataWriter(certificate, wording).write(setting);
}

}  // namespace fpcert::coq
