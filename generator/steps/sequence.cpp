// A run is first led to a large state. Then, stretch by stretch, it gets whichever of some inputs leaves the state
// with the error that should count most at the last call.
#include "generator/steps/sequence.hpp"

#include <cmath>
#include <random>

#include "frontend/syntax/numbers.hpp"

namespace fpcert::steps {
namespace {

constexpr Int kMostNodes = 24'000;  // in all the calls, which the checker runs exactly
constexpr Int kMostValues = 600;    // in the text
constexpr Int kMostStretches = 100;
constexpr Int kTrialWork = 300'000;  // nodes that one trial computes
constexpr Real kForgotten = 4.605;   // log 100: a disturbance that has shrunk to a hundredth no longer counts
constexpr Real kNearCorner = 1.0 / 16;
constexpr int kPlaces = 4;
constexpr Index kLineLength = 100;

// Where in its side of the box each argument is drawn: near this part of the way along it, or if negative anywhere.
using Corner = Values;

class Chooser {
 public:
  Chooser(const Region& root, const Claim& claim, const Simulation& simulation, const Dynamics& dynamics, Int effort)
      : graph_(root.graph), simulation_(simulation), effort_(effort) {
    for (Index id = 0; id < graph_.inputs.size(); ++id) {
      const Context& own = graph_.inputs[id].format;
      const Context& format = formats_.emplace_back(own.exact() || own.precision > 53 ? Context{53, -1074} : own);
      const Interval side = floats_in(root.facts[id], format);
      sides_.emplace_back(real_of(side.lo.rational()), real_of(side.hi.rational()));
    }
    const Int most = std::clamp<Int>(kMostNodes / std::ssize(graph_.nodes), 1, claim.steps);
    const Real memory = dynamics.growth < 1 ? kForgotten / (1 - dynamics.growth) : static_cast<Real>(most);
    const Int wanted = static_cast<Int>(static_cast<double>(std::min<Real>(memory, most))) + std::ssize(graph_.next);
    lead_ = std::min(wanted, most / 2);
    length_ = std::min(wanted, most - lead_);
    weights_ = {dynamics.of_result};
    while (std::ssize(weights_) < length_) {
      std::map<Index, Real> earlier;
      for (const auto& [id, weight] : weights_.back()) {
        for (const auto& [used, derivative] : dynamics.derivatives.at(id)) earlier[used] += weight * derivative;
      }
      weights_.push_back(std::move(earlier));
    }
  }

  Sequence best() {
    const Int stretches = std::clamp<Int>(kMostValues / std::ssize(sides_), 1, kMostStretches);
    for (int place = 0; place < kPlaces; ++place) {
      Corner corner(sides_.size(), place == 0 ? -1 : place == 1 ? 0 : 1);
      if (place == kPlaces - 1) std::ranges::generate(corner, [this] { return rint(uniform()); });
      try_with(corner, 1, std::min(stretches, length_));
      for (const Int count : {stretches, Int{8}, Int{1}}) {
        if (count < length_) try_with(corner, length_ / count, count);
      }
    }
    const Int calls = (length_ + stretches - 1) / stretches;
    try_with(Corner(sides_.size(), 1), calls, length_ / calls, true);
    return best_;
  }

 private:
  Real uniform() { return ldexp(static_cast<Real>(random_()), -64); }

  // With `first`, the state's values are those of that call.
  std::optional<Values> drawn(const Corner& corner, const Values* first) {
    Values arguments;
    for (Index id = 0; id < sides_.size(); ++id) {
      const Real part = corner[id] < 0 ? uniform() : fabs(corner[id] - kNearCorner * uniform());
      const Real value = rounded_to(between(sides_[id].first, sides_[id].second, part), formats_[id]);
      arguments.push_back(first != nullptr && graph_.next.contains(id) ? (*first)[id] : value);
    }
    return simulation_.admits(arguments) ? std::optional(arguments) : std::nullopt;
  }

  // Adds the stretch to the run, and keeps any beginning of that which beats the best so far.
  void extend(Sequence& sequence, Runs<Values>& runs, const Stretch& stretch) {
    Int peak = 0;
    for (Int call = 1; call <= stretch.calls; ++call) {
      const Real error = fabs(simulation_.call(runs, stretch.arguments));
      if (!isfinite(error) || error <= largest_) continue;
      largest_ = error;
      peak = call;
    }
    sequence.push_back(stretch);
    if (peak == 0) return;
    best_ = sequence;
    best_.back().calls = peak;
  }

  // What the stretch should add to the error of the call that comes `left` calls after its last.
  [[nodiscard]] Real promise(Runs<Values> runs, const Stretch& stretch, Int left) const {
    Real error = 0;
    for (Int call = 0; call < stretch.calls; ++call) error = simulation_.call(runs, stretch.arguments);
    if (left == 0) return fabs(error);
    error = 0;
    for (const auto& [id, weight] : weights_[static_cast<Index>(left - 1)]) {
      error += weight * (runs.floating[id] - runs.real[id]);
    }
    return error;
  }

  // The corner, or the opposite one where that drives a resonance that peaks `left` calls later.
  [[nodiscard]] Corner in_phase(Corner corner, Int left) const {
    const std::map<Index, Real>& weights = weights_[static_cast<Index>(left)];
    const auto chief = std::ranges::max_element(weights_[0], {}, [](const auto& one) { return fabs(one.second); });
    if (!weights.contains(chief->first) || weights.at(chief->first) >= 0) return corner;
    for (Real& part : corner) part = 1 - part;
    return corner;
  }

  void try_with(const Corner& corner, Int calls, Int stretches, bool swinging = false) {
    const Int choices = std::clamp<Int>(kTrialWork / (calls * stretches * std::ssize(graph_.nodes)), 2, 64) * effort_;
    std::optional<Values> first;
    for (Int choice = 0; choice < choices && !first; ++choice) first = drawn(corner, nullptr);
    if (!first) return;
    Sequence sequence;
    Runs<Values> runs = simulation_.start(*first);
    if (lead_ > 0) extend(sequence, runs, {lead_, *first});
    for (Int left = stretches - 1; left >= 0; --left) {
      const Corner now = swinging ? in_phase(corner, left * calls) : corner;
      Stretch chosen{calls, swinging ? drawn(now, &*first).value_or(*first) : *first};
      Real most = promise(runs, chosen, left * calls);
      for (Int choice = 0; choice < choices; ++choice) {
        const std::optional<Values> arguments = drawn(now, &*first);
        const Real promised = arguments ? promise(runs, {calls, *arguments}, left * calls) : most;
        if (promised > most) std::tie(most, chosen.arguments) = std::pair(promised, *arguments);
      }
      extend(sequence, runs, chosen);
    }
  }

  const Graph& graph_;
  const Simulation& simulation_;
  Int effort_;
  std::vector<Context> formats_;
  std::vector<std::pair<Real, Real>> sides_;
  Int lead_ = 0, length_ = 0;  // the calls before the choices begin, and after
  std::vector<std::map<Index, Real>>
      weights_;             // the result's derivatives by the state, for each number of calls between
  std::mt19937_64 random_;  // NOLINT(cert-msc32-c,cert-msc51-cpp): the result must be repeatable
  Sequence best_;
  Real largest_ = -1;
};

}  // namespace

Sequence find_sequence(const Region& root, const Claim& claim, const Simulation& simulation, const Dynamics& dynamics,
                       Int effort) {
  return Chooser(root, claim, simulation, dynamics, effort).best();
}

std::string field_of(const Sequence& sequence) {
  std::string text, line = "  (sequence";
  for (const Stretch& stretch : sequence) {
    std::string entry = " (" + std::to_string(stretch.calls);
    for (const Real value : stretch.arguments) entry += " " + frontend::exact_text(rational_of(value));
    if (line.size() + entry.size() >= kLineLength) text += std::exchange(line, "   ") + "\n";
    line += entry + ")";
  }
  return text + line + ")\n";
}

Values errors_along(const std::string& certificate, const Limits& limits) {
  Budget budget{limits};
  const Syntax syntax(certificate, budget);
  Claim claim = read_claim(syntax, budget);
  const Graph graph = elaborate(claim, read_trips(*syntax.top[2]), budget);
  const Item* sequence = read_proof(*syntax.top[2], graph, budget).sequence;
  if (sequence == nullptr) return {};
  const Simulation simulation(graph);
  std::optional<Runs<Values>> runs;
  Values errors;
  for (const Item* stretch : sequence->items.subspan(1)) {
    Values arguments;
    for (const Item* value : stretch->items.subspan(1)) arguments.push_back(real_of(value->number(budget)));
    if (!runs) runs = simulation.start(arguments);
    for (Int left = (*stretch)[0].whole(1, INT64_MAX, "a count"); left > 0; --left) {
      errors.push_back(fabs(simulation.call(*runs, arguments)));
    }
  }
  return errors;
}

}  // namespace fpcert::steps
