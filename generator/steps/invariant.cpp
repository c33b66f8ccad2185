// It begins with what the first calls reach, and widens whatever the calls lead out of, until nothing is left.
#include "generator/steps/invariant.hpp"

#include <cmath>

#include "generator/numbers/elementary.hpp"

namespace fpcert::steps {
namespace {

constexpr Index kFewCalls = 2;  // a trial of so many costs next to nothing
constexpr Index kCheapTrials = 240, kCostlyTrials = 10, kNarrowings = 3;
constexpr Real kLeap = 0x1p40;
constexpr Context kShort{20, -16'000};  // the numbers of an invariant are written in this format

Dyadic width(const Interval& range) { return range.hi - range.lo; }

Interval shortened(const Interval& range) {
  return {rounded(range.lo, kShort.toward(false)), rounded(range.hi, kShort.toward(true))};
}

// A range or an error's bound: where the calls lead it, and how far it can drift in a run that ends. To hold either
// is enough.
struct Reach {
  Interval last;
  std::optional<Interval> drifted;

  [[nodiscard]] bool within(const Interval& held) const {
    return held.holds(last) || (drifted && held.holds(*drifted));
  }
  [[nodiscard]] Interval least() const { return drifted && width(*drifted) < width(last) ? *drifted : last; }
};

// What the calls make of one variable of an invariant.
struct Image {
  Reach real, error;
  Real gain = 0;
};

struct Trial {
  std::map<Index, Image> images;
  Interval bounds;
  bool always = true;
  Int work = 0;
};

class Seeker {
 public:
  Seeker(const Region& root, const Claim& claim, const Dynamics& dynamics, Int allowance, Induction& result)
      : root_(root), claim_(claim), dynamics_(dynamics), allowance_(allowance), result_(result) {}

  void seek() {
    result_.fault_in_first_calls = true;
    begin();
    result_.fault_in_first_calls = false;
    if (std::cmp_greater_equal(result_.calls, claim_.steps)) {
      result_.invariant = least_;
      return;
    }
    Invariant held = least_;
    std::optional<Trial> trial = widen(held);
    // A leap may go far past a clamp, and the errors with it.
    for (Index round = 0; trial && round < kNarrowings; ++round) {
      std::optional<Invariant> narrower = narrowed(held, *trial);
      const std::optional<Trial> next = narrower ? widen(*narrower) : std::nullopt;
      if (!next) break;
      held = std::move(*narrower);
      trial = next;
    }
    if (!trial) return;
    result_.bounds = hull(result_.bounds, trial->bounds);
    result_.always = result_.always && trial->always;
    result_.work += trial->work;
    for (const auto& [id, image] : trial->images) {
      const Dyadic& error = held[id].error;
      const bool as_wide_as_range = error.sign() > 0 && width(held[id].real) < 4 * error;
      if (feedback(id) == Feedback::Own && (error < image.error.last.hi || as_wide_as_range))
        result_.unsettled.insert(id);
    }
    result_.invariant = std::move(held);
  }

 private:
  [[nodiscard]] Feedback feedback(Index id) const { return dynamics_.feedback.at(id); }
  [[nodiscard]] bool cheap() const { return result_.calls <= kFewCalls; }
  [[nodiscard]] Interval bounds_at(const Calls& calls, Index call) const {
    const State& result = calls.at(call, root_.graph.result);
    return claim_.kind == ClaimKind::Range ? hull(result.real, result.rounded) : Interval(0, result.error);
  }
  [[nodiscard]] bool always_at(const Calls& calls, Index call) const {
    return root_.graph.always == kNone || calls.at(call, root_.graph.always).rounded.lo.sign() > 0;
  }
  // Room to spare, as a part of a width. Many calls forget nearly all that they began with, so then it costs little.
  [[nodiscard]] Dyadic margin(Index id) const {
    if (feedback(id) == Feedback::Fixed || (cheap() && feedback(id) == Feedback::None)) return 0;
    return Dyadic::two_to(cheap() || feedback(id) == Feedback::Own ? -9 : -4);
  }

  void begin() {
    const Int before = root_.budget.spent;
    const Calls first(root_, {}, result_.calls, &result_.rule);
    result_.work = root_.budget.spent - before;
    result_.bounds = bounds_at(first, 0);
    for (const auto& [id, next] : root_.graph.next) least_[id].real = root_.facts[id];
    for (Index call = 0; call < result_.calls; ++call) {
      result_.bounds = hull(result_.bounds, bounds_at(first, call));
      result_.always = result_.always && always_at(first, call);
      for (auto& [id, held] : least_) {
        held.real = hull(held.real, first.at(call, id).real);
        held.error = std::max(held.error, first.at(call, id).error);
      }
    }
    result_.of_first_calls = result_.bounds;
    for (auto& [id, held] : least_) {
      const Dyadic spare = feedback(id) == Feedback::Own ? 0 : margin(id);
      held.real = shortened(held.real + Interval::around(half(spare * width(held.real))));
      held.error = shortened(held.error * (1 + spare)).hi;
    }
  }

  [[nodiscard]] Trial attempt(const Invariant& held) const {
    const Int before = root_.budget.spent;
    const Calls later(root_, held, result_.calls, &result_.rule);
    const Index last = result_.calls - 1;
    Trial trial{{}, bounds_at(later, last), always_at(later, last)};
    for (const auto& [id, next] : root_.graph.next) {
      Image& image = trial.images[id];
      image.real.last = later.at(last, next).real;
      image.error.last = {0, later.at(last, next).error};
      const auto [gain, rest] = later.drift(id, next, root_.budget);
      image.gain = real_of(gain.mag().rational());
      if (claim_.steps == INT64_MAX || feedback(id) != Feedback::Own) continue;
      image.real.drifted = root_.facts[id] + Interval(0, claim_.steps) * movement(later, id, next);
      image.error.drifted = {0, claim_.steps * (rest + std::max(gain.mag() - 1, Dyadic()) * held.at(id).error)};
    }
    trial.work = root_.budget.spent - before;
    return trial;
  }

  // How many times further to widen than the calls led. With a known gain, it is the sum of the geometric series.
  [[nodiscard]] Real boost(Index id, const Image& image, Index failures) const {
    if (feedback(id) == Feedback::None) return 1;
    const bool own = feedback(id) == Feedback::Own;
    if (own && image.gain > 0 && image.gain < 1 - 1 / kLeap)
      return 1 / (1 - whole_power(image.gain, static_cast<std::uint64_t>(result_.calls)));
    if (cheap()) return whole_power(sqrt(sqrt(Real(2))), failures);
    return own && failures > 0 ? kLeap : 1;
  }

  // False if it was wide enough.
  bool widen_one(Interval& held, const Reach& reach, Index id, const Image& image, Index& failures) const {
    if (reach.within(held)) return false;
    const Dyadic times = Dyadic::of(rational_of(static_cast<double>(boost(id, image, failures++))), true);
    const Interval beyond{std::min(-(held.lo - reach.last.lo), Dyadic()), std::max(reach.last.hi - held.hi, Dyadic())};
    const Interval wider = hull(held, Reach{held + times * beyond, reach.drifted}.least());
    // An end that the calls did not pass stays where it is: it may be what keeps a divisor from 0.
    const Dyadic spare = half(margin(id) * width(wider));
    held = shortened(wider + Interval(wider.lo < held.lo ? -spare : 0, held.hi < wider.hi ? spare : 0));
    return true;
  }

  // Gives the trial that shows it to be an invariant, if it becomes one.
  std::optional<Trial> widen(Invariant& held) const try {
    std::map<Index, std::pair<Index, Index>> failures;
    const Index trials = cheap() ? kCheapTrials + held.size() : kCostlyTrials;
    for (Index round = 0; round < trials && root_.budget.spent < allowance_; ++round) {
      const Trial trial = attempt(held);
      bool widened = false;
      for (const auto& [id, image] : trial.images) {
        Interval error{0, held[id].error};
        widened |= widen_one(held[id].real, image.real, id, image, failures[id].first);
        widened |= widen_one(error, image.error, id, image, failures[id].second);
        held[id].error = error.hi;
      }
      if (!widened) return trial;
    }
    return std::nullopt;
  } catch (const Rejection& fault) {
    result_.fault = fault;
    return std::nullopt;
  }

  // The ranges that the calls lead to, with the errors to be found anew; nothing if no range would shrink much.
  [[nodiscard]] std::optional<Invariant> narrowed(const Invariant& held, const Trial& trial) const {
    Invariant narrower = least_;
    bool shrinks = false;
    for (auto& [id, state] : narrower) {
      state.real = hull(state.real, shortened(trial.images.at(id).real.least()));
      shrinks |= 9 * width(state.real) < 8 * width(held.at(id).real);
    }
    return shrinks ? std::optional(narrower) : std::nullopt;
  }

  const Region& root_;
  const Claim& claim_;
  const Dynamics& dynamics_;
  Int allowance_;
  Induction& result_;
  Invariant least_;  // it holds the states of the first calls
};

}  // namespace

Induction seek_invariant(const Region& root, const Claim& claim, const Dynamics& dynamics, Index calls,
                         const Chords& rule, Int allowance) {
  Induction result{calls, rule};
  try {
    Seeker(root, claim, dynamics, allowance, result).seek();
  } catch (const Rejection& fault) {
    result.fault = fault;
  }
  return result;
}

Interval movement(const Calls& calls, Index variable, Index next) {
  return (calls.model.values[calls.copies[0][next]] + -calls.model.values[calls.copies[0][variable]]).range;
}

}  // namespace fpcert::steps
