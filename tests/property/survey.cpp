// Sampling. Nothing here needs to be right, since the oracle itself turns away a sample that breaks an assumption.
#include "tests/property/survey.hpp"

#include <algorithm>

namespace fpcert::tests::property {
namespace {

constexpr std::size_t kEnumerated = 300;
constexpr int kRandomSamples = 24, kClimbingSamples = 24;

void collect_literals(const Tree& tree, std::vector<mpq_class>& literals) {
  if (tree.number) literals.push_back(*tree.number);
  for (const Tree& item : tree.items) collect_literals(item, literals);
}

Format grid_of(const Oracle& oracle, std::size_t i) {
  return oracle.format_of(i).real() ? Format{64, 1 << 15} : oracle.format_of(i);
}

// Gives an argument a value near `wish`, and a reading.
void assign(const Oracle& oracle, std::size_t i, mpq_class wish, Sample& sample, Dice& dice) {
  const Argument& argument = oracle.problem().arguments[i];
  const Format format = grid_of(oracle, i);
  const bool floats = !oracle.problem().real_inputs && !oracle.format_of(i).real();
  if (!floats && dice.percent(75)) {
    wish = format.floor(wish);
    wish += format.ulp(wish) * (dice.pick<mpq_class>({0, {1, 2}, {1, 2}, {1, 2}}) + dice.between(-1, 1) * two_to(-30));
  }
  wish = std::clamp(wish, argument.lo, argument.hi);
  if (floats) wish = format.floor(wish) < argument.lo ? format.ceiling(wish) : format.floor(wish);
  const mpq_class far = wish + dice.pick({-1, -1, 0, 1, 1}) * argument.uncertainty;
  sample.inputs[i] = wish;
  sample.readings[i] = !floats ? far : far > wish ? format.floor(far) : format.ceiling(far);
}

// Every sample, if the inputs are floats and there are few of them.
std::optional<std::vector<Sample>> every_sample(const Oracle& oracle) {
  const Problem& problem = oracle.problem();
  std::vector<Sample> samples(1);
  for (std::size_t i = 0; i < problem.arguments.size(); ++i) {
    const Argument& argument = problem.arguments[i];
    const Format& format = oracle.format_of(i);
    if (problem.real_inputs || format.real() || argument.uncertainty != 0) return std::nullopt;
    if (argument.hi - argument.lo > kEnumerated * format.ulp(std::max(abs(argument.lo), abs(argument.hi)))) {
      return std::nullopt;
    }
    std::vector<Sample> longer;
    for (mpq_class x = format.ceiling(argument.lo); x <= argument.hi; x = format.ceiling(x + format.ulp(x) / 4)) {
      if (longer.size() + samples.size() > kEnumerated) return std::nullopt;
      for (Sample sample : samples) {
        sample.inputs.push_back(x);
        sample.readings.push_back(x);
        longer.push_back(std::move(sample));
      }
    }
    samples = std::move(longer);
    if (samples.empty()) break;
  }
  return samples;
}

mpq_class low_end(const Observation& seen) { return std::min(seen.real, seen.computed) + seen.doubt; }
mpq_class high_end(const Observation& seen) { return std::max(seen.real, seen.computed) - seen.doubt; }

void record(const Oracle& oracle, const Sample& sample, Survey& found) {
  const Sighting now{sample, oracle.observe(sample)};
  const Observation& seen = now.observation;
  if (seen.kind == Observation::Fault) found.fault = now;
  if (seen.kind != Observation::Result) return;
  ++found.results;
  found.scale = std::max(found.scale, seen.scale);
  found.parted |= !seen.alike;
  if (seen.real == 0 && !oracle.problem().may_be_zero) found.zero = now;
  const auto exceeds = [&](const std::optional<Sighting>& old) {
    return seen.least && (!old || *seen.least > *old->observation.least);
  };
  if (exceeds(found.worst)) found.worst = now;
  if (seen.alike && exceeds(found.worst_alike)) found.worst_alike = now;
  if (!found.lowest || low_end(seen) < low_end(found.lowest->observation)) found.lowest = now;
  if (!found.highest || high_end(seen) > high_end(found.highest->observation)) found.highest = now;
}

std::string brief(const mpq_class& number) { return print(Format{40, 1 << 20}.round(number)); }

}  // namespace

Sample random_sample(const Oracle& oracle, Dice& dice) {
  const std::vector<Argument>& arguments = oracle.problem().arguments;
  Sample sample{std::vector<mpq_class>(arguments.size()), std::vector<mpq_class>(arguments.size()), dice.bits()};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const mpq_class &lo = arguments[i].lo, &hi = arguments[i].hi;
    const Format format = grid_of(oracle, i);
    mpq_class wish = lo + (hi - lo) * dice.fraction(format.precision + 8);
    const int choice = dice.between(0, 11);
    if (choice < 4) wish = choice < 2 ? lo : hi;
    if (choice == 4 && wish != 0) wish = sgn(wish) * two_to(binade(wish));
    if (choice == 5) wish *= dice.percent(50) ? mpq_class(0) : two_to(-dice.between(1, 2 * format.precision));
    if (choice == 6 || choice == 7) {
      std::vector<mpq_class> landmarks(sample.inputs.begin(), sample.inputs.begin() + static_cast<long>(i));
      collect_literals(oracle.problem().body, landmarks);
      std::erase_if(landmarks, [&](const mpq_class& x) { return x < lo || x > hi; });
      if (!landmarks.empty()) wish = dice.pick(landmarks);
    }
    if (choice < 8 && dice.percent(50)) wish += format.ulp(wish) * dice.between(-6, 6) / 2;
    assign(oracle, i, wish, sample, dice);
  }
  return sample;
}

Survey survey(const Oracle& oracle, const std::vector<Sample>& hints, Dice& dice) {
  Survey found;
  if (std::optional<std::vector<Sample>> samples = every_sample(oracle)) {
    for (Sample& sample : *samples) {
      sample.library = dice.bits();
      record(oracle, sample, found);
    }
    found.exhaustive = true;
    return found;
  }
  for (Sample hint : hints) {
    for (hint.library = 1; hint.library <= (oracle.problem().libm_ulps ? 4 : 1); ++hint.library) {
      record(oracle, hint, found);
    }
  }
  for (int count = 0; count < kRandomSamples; ++count) record(oracle, random_sample(oracle, dice), found);
  for (int count = 0; count < kClimbingSamples && found.worst && !found.worst->sample.inputs.empty(); ++count) {
    const bool range = oracle.problem().claim == "range";
    Sample sample = (!range ? found.worst : count % 2 == 0 ? found.lowest : found.highest)->sample;
    const std::size_t i = dice.bits() % sample.inputs.size();
    const Argument& argument = oracle.problem().arguments[i];
    const mpq_class reach = dice.percent(50) ? mpq_class(argument.hi - argument.lo) * two_to(-dice.between(1, 8))
                                             : mpq_class(grid_of(oracle, i).ulp(sample.inputs[i]) * 16);
    assign(oracle, i, sample.inputs[i] + reach * (2 * dice.fraction(120) - 1), sample, dice);
    sample.library = dice.bits();
    record(oracle, sample, found);
  }
  return found;
}

std::string describe(const Sample& sample) {
  std::string text = "at";
  for (std::size_t i = 0; i < sample.inputs.size(); ++i) {
    text += " " + print(sample.inputs[i]);
    if (sample.readings[i] != sample.inputs[i]) text += " (read as " + print(sample.readings[i]) + ")";
  }
  return text;
}

std::string Survey::refutation(const std::string& claim, const mpq_class& lower, const mpq_class& upper) const {
  const auto tell = [](const std::string& what, const Sighting& sighting) {
    return what + " " + describe(sighting.sample) + ", where the real result is " + brief(sighting.observation.real) +
           " and the computed one " + brief(sighting.observation.computed);
  };
  if (fault) return fault->observation.fault + " " + describe(fault->sample);
  if (claim == "range") {
    if (lowest && low_end(lowest->observation) < lower) return tell("a result is below " + brief(lower), *lowest);
    if (highest && high_end(highest->observation) > upper) return tell("a result is above " + brief(upper), *highest);
    return "";
  }
  if (zero && claim != "abs-error") return tell("a relative error is undefined", *zero);
  if (!worst || *worst->observation.least <= upper) return "";
  return tell("the error " + brief(*worst->observation.least) + " is above " + brief(upper), *worst);
}

std::string Survey::refutation(const checker::Verdict& verdict) const {
  if (verdict.alike && worst_alike && *worst_alike->observation.least > *verdict.alike) {
    return "the runs decide alike " + describe(worst_alike->sample) + ", but the error is above " +
           brief(*verdict.alike);
  }
  return refutation(std::string(name_of(verdict.kind)), verdict.proved->lower, verdict.proved->upper);
}

}  // namespace fpcert::tests::property
