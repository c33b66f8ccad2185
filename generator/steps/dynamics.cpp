#include "generator/steps/dynamics.hpp"

#include <cmath>

#include "generator/cases/bench.hpp"

#include "generator/numbers/elementary.hpp"

namespace fpcert::steps {
namespace {

constexpr Index kLargestMatrix = 100;
constexpr int kSquarings = 36;
constexpr Real kDisturbance = 1e-5;

using Uses = std::map<Index, std::set<Index>>;  // by variable, those from which its next value is computed

Uses uses_in(const Graph& graph) {
  Uses uses;
  for (const auto& [id, next] : graph.next) {
    const std::vector<bool> cone = cases::cone_of(graph, {next});
    std::set<Index>& used = uses[id];
    for (const auto& entry : graph.next) {
      if (cone[entry.first]) used.insert(entry.first);
    }
  }
  return uses;
}

Feedback feedback_of(const Graph& graph, const Uses& uses, Index id) {
  if (graph[graph.next.at(id)].x == id) return Feedback::Fixed;
  std::set<Index> seen{id};
  for (std::vector<Index> pending{id}; !pending.empty();) {
    const Index user = pending.back();
    pending.pop_back();
    if (user != id && uses.at(user).contains(id)) return Feedback::Coupled;
    for (const Index used : uses.at(user)) {
      if (seen.insert(used).second) pending.push_back(used);
    }
  }
  return uses.at(id).contains(id) ? Feedback::Own : Feedback::None;
}

// The n-th root of the size of the n-th power, for a large n that is reached by squaring. 0 if that would be too slow.
Real spectral_radius(const Dynamics& dynamics, const std::vector<Index>& variables) {
  const Index size = variables.size();
  if (size > kLargestMatrix) return 0;
  using Matrix = std::vector<std::vector<double>>;
  Matrix power(size, std::vector<double>(size));
  for (Index i = 0; i < size; ++i) {
    const std::map<Index, Real>& row = dynamics.derivatives.at(variables[i]);
    for (Index j = 0; j < size; ++j)
      power[i][j] = row.contains(variables[j]) ? static_cast<double>(row.at(variables[j])) : 0;
  }
  double logarithm = 0;
  for (int round = 0; round < kSquarings; ++round) {
    double norm = 0;
    for (const std::vector<double>& row : power) {
      for (const double entry : row) norm += std::abs(entry);
    }
    if (!std::isnormal(norm)) return 0;
    logarithm += std::ldexp(generator::elementary_value(generator::Op::Log, norm), -round);
    Matrix square(size, std::vector<double>(size));
    for (Index i = 0; i < size; ++i) {
      for (Index k = 0; k < size; ++k) {
        const double factor = power[i][k] / (norm * norm);
        for (Index j = 0; j < size; ++j) square[i][j] += factor * power[k][j];
      }
    }
    power = std::move(square);
  }
  return generator::elementary_value(generator::Op::Exp, logarithm);
}

}  // namespace

Dynamics::Dynamics(const Region& root, const Simulation& simulation) {
  const Graph& graph = root.graph;
  Values middle;
  for (const Bounds& side : root.box) middle.push_back(real_of((side.lower + side.upper) / 2));
  const Uses uses = uses_in(graph);
  std::vector<Index> cyclic, coupled;
  for (const auto& [id, used] : uses) {
    const Feedback kind = feedback[id] = feedback_of(graph, uses, id);
    if (kind == Feedback::Own || kind == Feedback::Coupled) cyclic.push_back(id);
    if (kind == Feedback::Coupled) coupled.push_back(id);
    derivatives[id];

    const Real step = kDisturbance * std::max<Real>(1, fabs(middle[id]));
    Values above = simulation.start(middle).real, below = above;
    above[id] += step;
    below[id] -= step;
    of_result[id] = (simulation.call(above, false) - simulation.call(below, false)) / (2 * step);
    for (const auto& [user, its] : uses) {
      if (its.contains(id)) derivatives[user][id] = (above[user] - below[user]) / (2 * step);
    }
  }
  growth = spectral_radius(*this, cyclic);
  coupled_growth = spectral_radius(*this, coupled);
}

}  // namespace fpcert::steps
