// Samples the generator's model, within a budget that counts nodes visited, so that a page never depends on the clock.
#include "cli/report/slices.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "cli/report/approximation.hpp"
#include "generator/model/analyser.hpp"
#include "generator/numbers/elementary.hpp"
#include "generator/witness/path.hpp"

namespace fpcert::cli {
namespace {

using generator::Op;

constexpr std::size_t kBudget = 4'000'000;
constexpr std::size_t kPathCost = 40;  // of a node on a path that is first found in rationals
constexpr std::size_t kFewestSamples = 17, kMostSamples = 161, kSamplesOfOneInput = 481;
constexpr std::size_t kMostSampled = 24, kMostShown = 6, kMostTries = 200;
constexpr Real kLogarithmicRatio = 500;

// The generator's model of a graph that needs nothing of version 2.
class PointModel {
 public:
  PointModel(const generator::Graph& graph, const generator::Domain& domain, const generator::Options& options)
      : circuit_(graph, domain, options.model),
        analyser_(circuit_, options.claim == generator::Claim::Range ? generator::Claim::AbsError : options.claim),
        cell_(circuit_.root) {}

  [[nodiscard]] std::size_t size() const { return circuit_.size(); }
  std::optional<Real> error_at(const std::vector<Real>& point) {
    std::ranges::transform(point, cell_.box.begin(), generator::Interval::at);
    const generator::Estimate estimate = analyser_.estimate(cell_, generator::Rule::Probe);
    if (estimate.kind != generator::Estimate::Kind::Bounded || !isfinite(estimate.value.hi)) return std::nullopt;
    return estimate.value.hi;
  }

 private:
  generator::Circuit circuit_;
  generator::Analyser analyser_;
  generator::Cell cell_;
};

// Against a specification the model gives the absolute roundoff, since the claim's unit is not the program's own.
generator::Options for_roundoff(generator::Options options) {
  if (options.assumptions.against_spec) options.claim = generator::Claim::AbsError;
  return options;
}

// A newer program is modelled afresh at each input, along the path that the real run takes there.
class Sampler {
 public:
  Sampler(const generator::Graph& graph, const generator::Domain& domain, const generator::Options& options)
      : graph_(without_spec(graph)),
        options_(for_roundoff(options)),
        approximation_(graph, options),
        whole_box_{domain.box, {}, {}},
        point_(domain.box.size()) {
    for (const generator::Range& side : domain.box) {
      box_.push_back({generator::to_real(side.lo, false), generator::to_real(side.hi, true)});
    }
    if (!graph.needs_version_2) model_ = std::make_unique<PointModel>(graph_, domain, options_);
  }

  [[nodiscard]] const std::vector<generator::Interval>& box() const { return box_; }
  [[nodiscard]] std::size_t affordable() const {
    return kBudget /
           std::max<std::size_t>(1, model_ && !against_spec() ? model_->size() : kPathCost * graph_.nodes.size());
  }
  void set(std::size_t input, Real value) { point_[input] = std::clamp(value, box_[input].lo, box_[input].hi); }
  [[nodiscard]] bool against_spec() const { return options_.assumptions.against_spec; }

  struct Sample {
    std::optional<Real> error;
    Real approximation = 0;
  };
  Sample sample() {
    const std::optional<Real> error = roundoff();
    if (!error || !against_spec()) return {error};
    const generator::Point point = exact_point();
    const std::optional<Parts> parts = approximation_.at(point, point);
    if (!parts || parts->unit == 0) return {};
    return {(fabs(parts->approximation) + *error) / parts->unit, parts->approximation / parts->unit};
  }

 private:
  [[nodiscard]] generator::Point exact_point() const {
    generator::Point exact;
    for (std::size_t i = 0; i < point_.size(); ++i) {
      exact.push_back(std::clamp(generator::to_rational(point_[i]), whole_box_.box[i].lo, whole_box_.box[i].hi));
    }
    return exact;
  }
  std::optional<Real> roundoff() {
    if (model_) return model_->error_at(point_);
    const std::optional<generator::Graph> path = generator::path_at(graph_, exact_point());
    return path ? PointModel(*path, whole_box_, options_).error_at(point_) : std::nullopt;
  }

  generator::Graph graph_;
  generator::Options options_;
  Approximation approximation_;
  generator::Domain whole_box_;  // the domain without its constraints
  std::vector<generator::Interval> box_;
  std::vector<Real> point_;
  std::unique_ptr<PointModel> model_;
};

// How far along its side an input is at each try: the middle, the two ends, and then a sequence that spreads evenly.
Real part_at(std::size_t attempt, std::size_t input) {
  if (attempt < 3) return attempt == 0 ? 0.5 : static_cast<Real>(attempt - 1);
  const Real turns = attempt * elementary_value(Op::Pow, Real(4 * input + 2), Real(1) / 3);
  return turns - floor(turns);
}

generator::Point worst_tried(Sampler& sampler, const generator::Domain& domain) {
  const auto value = [&](std::size_t attempt, std::size_t input) {
    return between(sampler.box()[input].lo, sampler.box()[input].hi, part_at(attempt, input));
  };
  std::size_t worst = 0;
  std::optional<Real> greatest;
  for (std::size_t attempt = 0; attempt < std::clamp<std::size_t>(sampler.affordable() / 4, 3, kMostTries); ++attempt) {
    for (std::size_t i = 0; i < domain.box.size(); ++i) sampler.set(i, value(attempt, i));
    if (const std::optional<Real> error = sampler.sample().error; error > greatest) {
      greatest = error;
      worst = attempt;
    }
  }
  generator::Point point;
  for (std::size_t i = 0; i < domain.box.size(); ++i) {
    point.push_back(std::clamp(generator::to_rational(value(worst, i)), domain.box[i].lo, domain.box[i].hi));
  }
  return point;
}

Slice slice_along(Sampler& sampler, std::size_t input, Real centre, std::size_t samples) {
  const auto [low, high] = sampler.box()[input];
  Slice slice{"", low, high, low > 0 && high > kLogarithmicRatio * low, {}, 0};
  slice.centre = static_cast<double>(slice.logarithmic ? elementary_value(Op::Log, centre / low) /
                                                             elementary_value(Op::Log, high / low)
                                                       : (centre - low) / (high - low));
  for (std::size_t i = 0; i < samples; ++i) {
    sampler.set(input, slice.at(static_cast<Real>(i) / static_cast<Real>(samples - 1)));
    const auto [error, approximation] = sampler.sample();
    slice.errors.push_back(error);
    if (sampler.against_spec()) slice.approximations.push_back(approximation);
  }
  sampler.set(input, centre);
  return slice;
}

// Negative if the slice has no value at all.
Real spread(const Slice& slice) {
  Real least = generator::kInfinity, greatest = 0;
  for (const std::optional<Real>& error : slice.errors) {
    least = std::min(least, error.value_or(least));
    greatest = std::max(greatest, error.value_or(0));
  }
  return greatest - least;
}

}  // namespace

Real Slice::at(Real part) const {
  return logarithmic && part < 1 ? low * elementary_value(Op::Pow, high / low, part) : between(low, high, part);
}

Real highest_of(const std::vector<Slice>& slices) {
  Real highest = 0;
  for (const Slice& slice : slices) highest = std::max(highest, std::ranges::max(slice.errors).value_or(0));
  return highest;
}

Slices slices_of(const generator::Graph& graph, const generator::Domain& domain, const generator::Options& options,
                 const std::optional<generator::Point>& witness) {
  Sampler sampler(graph, domain, options);
  Slices result{witness ? *witness : worst_tried(sampler, domain), 0, 0, {}};
  std::vector<std::size_t> inputs;
  for (std::size_t i = 0; i < domain.box.size(); ++i) {
    sampler.set(i, generator::to_real(result.centre.at(i), false));
    if (domain.box[i].lo < domain.box[i].hi && isnormal(sampler.box()[i].width())) inputs.push_back(i);
  }
  result.varying = inputs.size();
  result.sampled =
      std::min(inputs.size(), std::clamp<std::size_t>(sampler.affordable() / kMostSamples, 2, kMostSampled));
  inputs.resize(result.sampled);
  for (const std::size_t input : inputs) {
    const std::size_t samples = std::clamp(sampler.affordable() / inputs.size(), kFewestSamples,
                                           result.varying == 1 ? kSamplesOfOneInput : kMostSamples);
    Slice slice = slice_along(sampler, input, generator::to_real(result.centre[input], false), samples);
    slice.input = graph.inputs[input].name;
    if (spread(slice) >= 0) result.slices.push_back(std::move(slice));
  }
  while (result.slices.size() > kMostShown) {
    const auto flattest = std::ranges::min_element(result.slices.rbegin(), result.slices.rend(), {}, spread);
    result.slices.erase(std::prev(flattest.base()));
  }
  return result;
}

}  // namespace fpcert::cli
