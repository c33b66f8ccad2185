// An input's high bits decide how large the roundings can be, and its low bits how large they are. So each round
//   1. locates a site where the error would be greatest if every rounding were at its worst,
//   2. tunes the low bits of one input after another, each for the roundings that no later input can change,
//   3. polishes the result by small moves, judged by the whole error.
// edges.cpp then looks in the slivers that such moves miss.
#include "generator/witness/climb.hpp"

#include <algorithm>
#include <optional>
#include <span>

#include "generator/witness/climber.hpp"

namespace fpcert::generator::witness {
namespace {

// The rounds for one unit of effort, and the work for each part of a round in the units of Batch::cost.
constexpr std::int64_t kRounds = 4, kLocating = 1500, kTuning = 4000, kPolishing = 4000;
constexpr std::size_t kPeaks = 16, kBoundaries = 6, kKept = 4;
constexpr std::size_t kLongSequence = 200;  // of inputs
constexpr double kForgotten = 0x1p-12;      // an input's effect, as a share of the greatest

// The lane of the greatest score. One that is not a number never wins.
std::size_t best_lane(const Lanes& scores) {
  std::size_t best = 0;
  for (std::size_t l = 1; l < kLanes; ++l) {
    if (scores[l] > scores[best] || std::isnan(scores[best])) best = l;
  }
  return best;
}

}  // namespace

Climb::Climb(const Space& space, std::vector<Axis> axes, const Goal& goal)
    : axes_(std::move(axes)),
      goal_(goal),
      batch_(space, goal.measure),
      used_(batch_.order()),
      places_(axes_.size()),
      leans_(axes_.size()),
      reach_(axes_.size()),
      pass_(batch_.cost() + 3 * static_cast<std::int64_t>(used_.size())) {
  for (const Node& node : space.graph.nodes) {
    if (!node.context.exact()) narrowest_ = std::min(narrowest_, node.context.precision);
  }
}

void Climb::put(std::size_t input, std::size_t lane, double place, double lean) {
  places_[input][lane] = place;
  leans_[input][lane] = lean;
  batch_.given(input)[lane] = axes_[input].given(place, lean);
  batch_.excess(input)[lane] = axes_[input].excess(place, lean);
}

// Puts the candidate in every lane.
void Climb::spread(const Candidate& candidate) {
  for (const std::size_t i : used_) {
    put(i, 0, candidate.places[i], candidate.leans[i]);
    for (Lanes* lanes : {&places_[i], &leans_[i], &batch_.given(i), &batch_.excess(i)})
      lanes->fill(double{(*lanes)[0]});
  }
}

// Replaces `best` by the best lane, if that is better.
bool Climb::adopt(const Lanes& scores, Candidate& best) const {
  const std::size_t lane = best_lane(scores);
  if (!(scores[lane] > best.score)) return false;
  for (const std::size_t i : used_) {
    best.places[i] = places_[i][lane];
    best.leans[i] = leans_[i][lane];
  }
  best.score = scores[lane];
  return true;
}

void Climb::keep(const Candidate& candidate) {
  if (candidate.score < 0) return;
  const auto worse =
      std::ranges::find_if(kept_, [&](const Candidate& other) { return other.score <= candidate.score; });
  if (worse != kept_.end() && worse->score == candidate.score) return;
  kept_.insert(worse, candidate);
  if (kept_.size() > kKept) kept_.pop_back();
}

// Ends and peaks are often round numbers, at which nothing rounds.
double Climb::off_the_edge(const Axis& axis, double place) {
  const double scale = place == 0 ? axis.width() : std::min(std::fabs(place), axis.width());
  return axis.moved(axis.inside(place), random_.offset() * std::max(scale * 0x1p-13, 4 * axis.grid.ulp(place)));
}

double Climb::anywhere(const Axis& axis) {
  const std::size_t choice = random_.below(8);
  if (choice < 4) return off_the_edge(axis, choice < 2 ? axis.lo : axis.hi);
  const double uniform = axis.lo + axis.width() * random_.fraction();
  if (choice < 7 || uniform == 0) return axis.inside(uniform);
  const double nearest = std::fabs(axis.inside(0));
  const int binades = nearest == 0 ? 40 : std::clamp(std::ilogb(uniform) - std::ilogb(nearest), 0, 1000);
  return axis.inside(uniform * halvings(random_.between(0, binades)));
}

// A move of the high bits.
double Climb::stride(const Axis& axis, double from) {
  const std::size_t choice = random_.below(4);
  if (choice == 0) return anywhere(axis);
  const double scale = choice == 1 ? std::min(std::fabs(from), axis.width()) : axis.width();
  const double reach = scale * halvings(random_.between(0, 9));
  const double to = from + reach * random_.offset();
  return to <= axis.lo || to >= axis.hi ? off_the_edge(axis, axis.inside(to)) : axis.inside(to);
}

// How far a move of the low bits may go. A place near 0 is sometimes moved by much more than its own size, so that
// it shows in a sum.
double Climb::low_bits(const Axis& axis, double from) {
  const double scale = from == 0 || random_.below(8) == 0 ? axis.width() : std::min(std::fabs(from), axis.width());
  const int bits = axis.grid.precision, longest = std::min({bits / 4, narrowest_ / 4, 9});
  if (narrowest_ < bits && random_.coin())
    return scale * halvings(random_.between(longest, std::max(longest, narrowest_ - 3)));
  return std::max(scale * halvings(random_.between(longest, std::clamp(bits - 4, longest, 24))),
                  4 * axis.grid.ulp(from));
}

Lanes Climb::potentials(Lanes& bias) {
  for (const std::size_t i : used_) {
    for (std::size_t l = 0; l < kLanes; ++l) reach_[i][l] = axes_[i].reach(places_[i][l]);
  }
  batch_.evaluate();
  return batch_.potentials(reach_, bias);
}

// The best site beside `count` of the peaks, or else anywhere.
Candidate Climb::start(const std::vector<Candidate>& peaks, std::size_t first, std::size_t count) {
  Candidate site = centre_;
  for (std::size_t k = 0; k < std::max<std::size_t>(count, 1); ++k) {
    for (const std::size_t i : used_) {
      for (std::size_t l = 0; l < kLanes; ++l) {
        put(i, l, count > 0 ? off_the_edge(axes_[i], peaks[first + k].places[i]) : anywhere(axes_[i]), 1);
      }
      // No random draw finds the corner at which thousands of inputs are all large.
      if (count == 0 && used_.size() > 8)
        put(i, 0, off_the_edge(axes_[i], -axes_[i].lo > axes_[i].hi ? axes_[i].lo : axes_[i].hi), 1);
    }
    Lanes bias;
    adopt(potentials(bias), site);
  }
  return site;
}

void Climb::locate(Candidate& site, std::int64_t work) {
  for (std::int64_t pass = passes(work / 2); pass > 0; --pass) {
    spread(site);
    for (std::size_t l = 0; l < kLanes; ++l) {
      const std::size_t moves = site.score < 0 ? 1 + random_.below(used_.size()) : 1 + random_.below(5) / 2;
      for (std::size_t k = 0; k < moves; ++k) {
        const std::size_t i = used_[random_.below(used_.size())];
        put(i, l, stride(axes_[i], site.places[i]), 1);
      }
    }
    Lanes bias;
    adopt(potentials(bias), site);
  }
}

// `direction` is the sign that the error is to have, unless constants or directed roundings favour one.
Candidate Climb::tune(Candidate site, double direction, std::int64_t work) {
  spread(site);
  Lanes bias;
  const double potential = potentials(bias)[0];
  if (goal_.measure.claim != Claim::AbsError || std::fabs(bias[0]) > potential / 64) {
    if (bias[0] != 0) direction = bias[0] > 0 ? 1 : -1;
  }
  batch_.fix_adjoints(0);
  for (const std::size_t i : used_) site.leans[i] = batch_.input_adjoint(i, 0) < 0 ? -direction : direction;

  // The odds of a good draw fall quickly with the number of roundings, so longer stages get more draws.
  double weights = 0;
  const auto cost = [&](std::size_t stage) { return static_cast<double>(batch_.stage_cost(stage)); };
  for (std::size_t stage = 0; stage < used_.size(); ++stage) weights += cost(stage) * (cost(stage) + 4);
  for (std::size_t stage = 0; stage < used_.size(); ++stage) {
    const std::size_t i = batch_.order()[stage];
    const Axis& axis = axes_[i];
    const double from = site.places[i], lean = site.leans[i];
    const auto draws = 3 + static_cast<std::int64_t>(static_cast<double>(work) * cost(stage) / (weights + 1));
    double best = kNothing;
    batch_.excess(i).fill(axis.excess(from, lean));
    for (std::int64_t draw = 0; draw < draws; ++draw) {
      const double reach = low_bits(axis, from);
      Lanes places;
      for (double& place : places) place = axis.moved(from, reach * random_.offset());
      if (draw == 0) places[0] = from;
      for (std::size_t l = 0; l < kLanes; ++l) batch_.given(i)[l] = axis.given(places[l], lean);
      batch_.evaluate_stage(stage);
      const Lanes shares = batch_.shares(stage);
      for (std::size_t l = 0; l < kLanes; ++l) {
        if (!(direction * shares[l] > best)) continue;
        best = direction * shares[l];
        site.places[i] = places[l];
      }
    }
    for (std::size_t l = 0; l < kLanes; ++l) put(i, l, site.places[i], lean);
    batch_.evaluate_stage(stage);
  }
  site.score = batch_.errors()[0];
  return site;
}

void Climb::polish(Candidate& best, std::int64_t work, bool finely) {
  spread(best);
  for (std::int64_t pass = passes(work); pass > 0 && best.score < goal_.enough; --pass) {
    const std::size_t i = used_[random_.below(used_.size())];
    const Axis& axis = axes_[i];
    const double from = best.places[i];
    const double reach = finely || random_.coin() ? axis.grid.ulp(from) / halvings(random_.between(1, finely ? 5 : 16))
                                                  : low_bits(axis, from);
    // The model can be wrong about the site, so some moves leave it.
    const bool far = !finely && random_.below(6) == 0;
    for (std::size_t l = 0; l < kLanes; ++l) {
      const double place = far ? stride(axis, from) : axis.moved(from, reach * random_.offset());
      put(i, l, place, (finely || far) && random_.coin() ? -best.leans[i] : best.leans[i]);
    }
    batch_.evaluate();
    adopt(batch_.errors(), best);
    for (std::size_t l = 0; l < kLanes; ++l) put(i, l, best.places[i], best.leans[i]);
  }
}

// A long recurrence widens the intervals that confirm a witness, but an exact 0 stays exact. So the early inputs, which
// a stable one has all but forgotten, are set to 0.
void Climb::forget_early_inputs(Candidate& site) {
  if (used_.size() < kLongSequence || batch_.conditions() > 0) return;
  spread(site);
  Lanes bias;
  potentials(bias);
  const auto effect = [&](std::size_t i) { return std::fabs(batch_.input_adjoint(i, 0) * axes_[i].width()); };
  double greatest = 0;
  for (const std::size_t i : used_) greatest = std::max(greatest, effect(i));
  const auto remembered =
      std::ranges::find_if(used_, [&](std::size_t i) { return !(effect(i) < kForgotten * greatest); });
  if (remembered - used_.begin() < static_cast<std::ptrdiff_t>(kLongSequence / 2)) return;
  for (const std::size_t i : std::span(used_.begin(), remembered)) {
    if (axes_[i].lo >= 0 ? axes_[i].lo + axes_[i].below != 0 : axes_[i].hi + axes_[i].above < 0) continue;
    axes_[i].pin_to_zero();
    site.places[i] = centre_.places[i] = 0;
  }
}

std::vector<Candidate> Climb::search(const std::vector<Point>& peaks) {
  for (const Axis& axis : axes_) centre_.places.push_back(axis.inside(axis.lo + axis.width() / 2));
  centre_.leans.assign(axes_.size(), 1);
  if (used_.empty()) return {centre_};
  std::vector<Candidate> seeds(std::min({peaks.size(), kPeaks, static_cast<std::size_t>(passes(kLocating))}), centre_);
  for (std::size_t k = 0; k < seeds.size(); ++k) {
    for (const std::size_t i : used_) seeds[k].places[i] = axes_[i].inside(peaks[k][i].get_d());
  }

  // A large program gets fewer rounds, but a whole one at least.
  const std::int64_t rounds = std::clamp<std::int64_t>(kTuning / pass_, 1, kRounds) * goal_.effort;
  Candidate site = start(seeds, 0, seeds.size());
  forget_early_inputs(site);
  for (std::int64_t round = 0; round < rounds && !done(); ++round) {
    // Odd rounds try somewhere else, in case the best site so far is only a local peak.
    Candidate rival = site;
    if (round % 2 == 1 || site.score < 0) {
      const bool seeded = !seeds.empty() && random_.coin();
      rival = start(seeds, random_.below(seeds.size()), seeded ? 1 : 0);
    }
    locate(rival, kLocating);
    if (rival.score > site.score) site = rival;
    if (site.score < 0) continue;
    const bool promising =
        rival.score > 0.95 * site.score || (round > kRounds && !kept_.empty() && rival.score > kept_[0].score);

    if (round > 0 && used_.size() <= 64) {
      std::vector<std::size_t> order = batch_.order();
      for (std::size_t k = order.size(); k > 1; --k) std::swap(order[k - 1], order[random_.below(k)]);
      batch_.reorder(std::move(order));
    }
    Candidate found = tune(promising ? rival : site, round % 2 == 0 ? 1 : -1, kTuning);
    polish(found, kPolishing, false);
    keep(found);

    for (std::size_t k = 0; k < std::min(batch_.decisions(), kBoundaries) && !done() && pass_ < kTuning; ++k) {
      const std::size_t test = batch_.decisions() <= kBoundaries ? k : random_.below(batch_.decisions());
      const Candidate& from =
          seeds.empty() || round % 2 == 1 ? rival : seeds[static_cast<std::size_t>(round / 2) % seeds.size()];
      seek_jump(test, from);
    }
  }
  seek_jumps();
  follow_constraints(kept_.empty() ? site : kept_[0]);
  return kept_;
}

void climb(const Space& space, const std::vector<Point>& peaks, const Goal& goal,
           const std::function<bool(const Proposal&)>& confirm) {
  std::vector<Axis> axes;
  for (std::size_t i = 0; i < space.inputs(); ++i) {
    if (!axes.emplace_back(space, i).finite()) return;
  }
  Climb climber(space, std::move(axes), goal);
  for (const Candidate& candidate : climber.search(peaks)) {
    Proposal proposal{{Point(space.inputs()), Point(space.inputs())}, candidate.score};
    for (std::size_t i = 0; i < space.inputs(); ++i) {
      climber.axis(i).realise(space, i, candidate.places[i], candidate.leans[i], proposal.trial);
    }
    if (confirm(proposal)) return;
  }
}

}  // namespace fpcert::generator::witness
