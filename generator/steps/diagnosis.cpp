#include "generator/steps/diagnosis.hpp"

#include <fmt/core.h>

#include <cmath>

namespace fpcert::steps {
namespace {

constexpr Index kVariablesShown = 6;

bool is_neutral(Real factor) { return fabs(factor - 1) <= kNeutral; }

std::string ranges_in(const Graph& graph, const Invariant& invariant) {
  std::string text;
  Index shown = 0;
  for (const auto& [id, held] : invariant) {
    if (shown++ == kVariablesShown) return text + ", ...";
    const Interval range = held.real + Interval::around(held.error);
    text += fmt::format("{}`{}` in [{}, {}]", text.empty() ? "" : ", ", graph.inputs[id].name,
                        decimal(range.lo.rational(), false), decimal(range.hi.rational(), true));
  }
  return text;
}

// A variable that nothing pulls back, and how fast it moves at first.
std::string accumulation(const Region& root, const Dynamics& dynamics) {
  const Chords rule{Symbols::Nodes};
  const Calls first(root, {}, 1, &rule);
  for (const auto& [id, next] : root.graph.next) {
    if (dynamics.feedback.at(id) != Feedback::Own || !is_neutral(dynamics.derivatives.at(id).at(id))) continue;
    const Dyadic step = movement(first, id, next).mag();
    if (step.sign() == 0) continue;
    return fmt::format(
        "could not prove that errors in `{}` decay, or that its value has a limit: it may drift by {} per call",
        root.graph.inputs[id].name, decimal(step.rational(), true));
  }
  return "could not prove that errors in the state decay: they may drift, as in an oscillator or an integrator";
}

}  // namespace

std::vector<std::string> drifts_in(const Region& root, const Induction& found) {
  std::vector<std::string> drifts;
  const Chords rule{Symbols::Nodes};
  for (const Index id : found.unsettled) {
    // An error as wide as the range would overstate what a call adds to a small one.
    Invariant held = *found.invariant;
    if (held[id].real.mag() < 2 * held[id].error) held[id].error = 0;
    const auto [gain, rest] = Calls(root, held, 1, &rule).drift(id, root.graph.next.at(id), root.budget);
    if (!is_neutral(real_of(gain.mag().rational())) || rest.sign() == 0) continue;
    drifts.push_back(fmt::format("could not prove that errors in `{}` decay: they may drift by up to {} per call",
                                 root.graph.inputs[id].name, decimal(rest.rational(), true)));
  }
  return drifts;
}

std::string instability(const Dynamics& dynamics) {
  return fmt::format(
      "could not prove that errors in the state decay: at one initial state a call multiplies a disturbance by a "
      "factor of about {:.7g}, so it may be unstable; try --steps with a small N",
      static_cast<double>(dynamics.growth));
}

std::string why_not(const Region& root, const Claim& claim, const Dynamics& dynamics, const Induction& failed) {
  if (failed.invariant) {
    return fmt::format("the condition on the state, {}, is not proved for every call: what is proved is {}",
                       claim.program.always->excerpt(), ranges_in(root.graph, *failed.invariant));
  }
  if (dynamics.growth > 1 + kNeutral) return instability(dynamics);
  if (is_neutral(dynamics.growth)) {
    return accumulation(root, dynamics) + (claim.steps == INT64_MAX ? "; give --steps N" : "; give fewer --steps");
  }
  return "could not prove a bound, for no invariant of the state was found: it may never settle, or too slowly, or "
         "only for reasons that ranges do not show, such as a clamp inside a loop of second order; try --steps with a "
         "small N";
}

}  // namespace fpcert::steps
