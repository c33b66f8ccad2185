// Tries the corners of the box, random inputs, and neighbours of the input with the most trips so far.
#include "generator/witness/trips.hpp"

#include <algorithm>

#include "generator/witness/replay.hpp"
#include "generator/witness/sampler.hpp"

namespace fpcert::generator::witness {

Trip latest_trip(const Graph& graph, const Domain& domain) {
  constexpr std::size_t kNodesVisited = 20'000, kFewestRounds = 4, kMostRounds = 64;
  Trip latest{kNoNode, 0};
  const std::optional<Space> space = space_of(graph, domain);
  if (!space) return latest;
  Replay replay(*space);
  Trial longest = space->trial_at(Point(space->inputs()));
  const auto attempt = [&](const Trial& trial) {
    if (latest.number > graph.trips || !replay.run(trial).admitted) return;
    for (const Trip& trip : graph.guarded_trips) {
      if (trip.number < latest.number) continue;
      if (!replay.holds(trip.guard, Run::Real) && !replay.holds(trip.guard, Run::Float)) continue;
      latest = trip;
      longest = trial;
    }
  };

  attempt(Trial(longest));
  Sampler sampler(*space);
  const std::size_t rounds = std::clamp(kNodesVisited / (4 * replay.cost()), kFewestRounds, kMostRounds);
  for (std::size_t round = 0; round < rounds && space->inputs() > 0; ++round) {
    // The lowest corner, the highest, and then the others as the binary digits of a counter.
    Point corner;
    for (std::size_t i = 0; i < space->inputs(); ++i) {
      const bool flipped = (round / 2 >> i % 5) % 2 == 1;
      corner.push_back(flipped == (round % 2 == 1) ? space->sides[i].lo : space->sides[i].hi);
    }
    attempt(space->trial_at(corner));
    attempt(sampler.landmark());
    attempt(sampler.anywhere());
    attempt(sampler.near(longest));
  }
  return latest;
}

}  // namespace fpcert::generator::witness
