// The slivers of a domain. A jump shows only around a decision's threshold, which is found by bisection. A cancellation
// is often worst at the very edge of a constraint, onto which moves are projected by the secant method.
#include "generator/witness/climber.hpp"

namespace fpcert::generator::witness {
namespace {

// The work for one unit of effort, in the units of Batch::cost.
constexpr std::int64_t kAtThreshold = 1000, kSeekingJumps = 400'000, kFollowing = 300'000;
constexpr std::int64_t kPassesToThreshold = 30, kTriesOfDecision = 24, kSecants = 5;

}  // namespace

// A candidate beside which the real run's decision changes, on a line from the site.
std::optional<Candidate> Climb::boundary(std::size_t test, const Candidate& site) {
  Candidate near = site, far = site, best = centre_;
  std::size_t change = 0;
  const auto scan = [&] {
    batch_.evaluate();
    adopt(batch_.errors(), best);
    const Lanes values = batch_.decision(test);
    for (change = 1; change < kLanes && values[change] == values[0];) ++change;
    return change < kLanes;
  };
  bool found = false;
  for (int attempt = 0; attempt < 8 && !found; ++attempt) {
    spread(site);
    for (std::size_t l = 1; l < kLanes; ++l) {
      const std::size_t chosen = used_[random_.below(used_.size())];
      for (const std::size_t i : used_) {
        if (i == chosen || attempt >= 4) put(i, l, stride(axes_[i], site.places[i]), site.leans[i]);
      }
    }
    found = scan();
  }
  if (!found) return std::nullopt;
  for (const std::size_t i : used_) far.places[i] = places_[i][change];
  for (int level = 0; level < 24 && found; ++level) {
    for (const std::size_t i : used_) {
      const double step = (far.places[i] - near.places[i]) / (kLanes - 1);
      for (std::size_t l = 0; l + 1 < kLanes; ++l) {
        put(i, l, axes_[i].inside(near.places[i] + step * static_cast<double>(l)), site.leans[i]);
      }
      put(i, kLanes - 1, far.places[i], site.leans[i]);
    }
    found = scan();
    for (std::size_t k = 0; k < used_.size() && found; ++k) {
      near.places[used_[k]] = places_[used_[k]][change - 1];
      far.places[used_[k]] = places_[used_[k]][change];
    }
  }
  keep(best);
  near.score = kNothing;
  return near;
}

void Climb::seek_jump(std::size_t test, const Candidate& site) {
  if (std::optional<Candidate> edge = boundary(test, site)) {
    polish(*edge, kAtThreshold, true);
    keep(*edge);
  }
}

// The runs part at only some thresholds of a floor, and some points of a test's, so each is sought from many sites.
void Climb::seek_jumps() {
  const auto count = static_cast<std::int64_t>(batch_.decisions());
  const std::int64_t affordable = kSeekingJumps / (kPassesToThreshold * pass_ + kAtThreshold);
  const std::int64_t tries = std::min(count * kTriesOfDecision, affordable) * goal_.effort;
  for (std::int64_t k = 0; k < tries && !done(); ++k) {
    const std::size_t test = count <= tries ? static_cast<std::size_t>(k % count) : random_.below(batch_.decisions());
    Candidate site = kept_.empty() ? centre_ : kept_[0];
    const bool afresh = random_.coin();
    for (const std::size_t i : used_) {
      if (afresh || random_.coin()) site.places[i] = stride(axes_[i], site.places[i]);
    }
    seek_jump(test, site);
  }
}

// In each lane, moves the input to within a few ulps of where the condition begins to fail.
void Climb::project(std::size_t condition, std::size_t input) {
  const Axis& axis = axes_[input];
  Lanes old_places{}, old_clearances{};
  for (std::int64_t step = 0; step < kSecants; ++step) {
    batch_.evaluate();
    const Lanes places = places_[input], clearances = batch_.clearance(condition);
    for (std::size_t l = 0; l < kLanes; ++l) {
      const double root = places[l] - clearances[l] * (places[l] - old_places[l]) / (clearances[l] - old_clearances[l]);
      double place = std::isfinite(root) ? axis.inside(root) : places[l];
      if (step == 0) place = axis.moved(places[l], axis.width() * 0x1p-10);
      if (step == kSecants - 1) {
        const double shift = random_.offset() * axis.grid.ulp(place);
        place = axis.moved(place, shift / halvings(random_.between(1, 6)));
      }
      put(input, l, place, leans_[input][l]);
    }
    old_places = places;
    old_clearances = clearances;
  }
}

void Climb::follow_constraints(Candidate best) {
  if (batch_.conditions() == 0) return;
  best.score = kNothing;
  std::size_t fruitful = 0;  // the condition whose edge gave the latest gain
  const std::int64_t rounds = kFollowing / ((kSecants + 1) * pass_) * goal_.effort;
  for (std::int64_t round = 0; round < rounds && !done() && best.score < goal_.enough; ++round) {
    spread(best);
    for (std::size_t l = 0; l < kLanes; ++l) {
      const bool far = random_.coin();
      for (int moves = random_.between(1, 3); moves > 0; --moves) {
        const std::size_t i = used_[random_.below(used_.size())];
        const double from = best.places[i];
        const double reach = far ? 0 : low_bits(axes_[i], from);
        const double place = far ? stride(axes_[i], from) : axes_[i].moved(from, reach * random_.offset());
        put(i, l, place, random_.coin() ? 1 : -1);
      }
    }
    const std::size_t condition = random_.coin() ? fruitful : random_.below(batch_.conditions());
    project(condition, used_[random_.below(used_.size())]);
    batch_.evaluate();
    if (adopt(batch_.errors(), best)) fruitful = condition;
  }
  keep(best);
}

}  // namespace fpcert::generator::witness
