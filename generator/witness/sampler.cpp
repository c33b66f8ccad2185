// Real inputs are put beside a point where their rounding changes, and readings at an end of their uncertainty.
#include "generator/witness/sampler.hpp"

#include <algorithm>

#include "generator/witness/formats.hpp"

namespace fpcert::generator::witness {

int precision_of(const Input& input) { return input.format.exact() ? 64 : input.format.precision; }

// In [-1, 1], with more bits than the input has.
mpq_class Sampler::offset(std::size_t input) {
  mpz_class digits;
  std::int64_t length = 0;
  for (; length < precision_of(space_.graph.inputs[input]) + 16; length += 32) {
    digits = (digits << 32) + static_cast<unsigned>(random_.bits() >> 32U);
  }
  return times_power_of_two(digits, 1 - length) - 1;
}

void Sampler::assign(Trial& trial, std::size_t input, const mpq_class& value) {
  const Input& about = space_.graph.inputs[input];
  mpq_class wish = value;
  if (about.format.exact()) {
    wish = round_to(unbounded_format(precision_of(about), Rounding::NearestEven), value);
  } else if (!about.is_float) {
    wish = round_to(about.format, value);
    const mpq_class reach = ulp_of(wish, about.format) * (about.format.nearest() ? 4095 : 8191) / 8192;
    wish += random_.coin() ? reach : mpq_class(-reach);
  }
  const mpq_class& truth = trial.inputs[input] = space_.place(input, wish);
  trial.readings[input] = space_.reading(input, truth, truth + (random_.coin() ? 1 : -1) * about.uncertainty);
}

Trial Sampler::landmark() {
  Trial trial{Point(space_.inputs()), Point(space_.inputs())};
  for (std::size_t i = 0; i < space_.inputs(); ++i) {
    const auto& [lo, hi] = space_.sides[i];
    const std::size_t choice = random_.below(6);
    mpq_class value = choice < 2 ? lo : hi;
    if (choice >= 4) value = choice == 4 ? mpq_class(0) : mpq_class((lo + hi) / 2);
    const mpq_class& truth = trial.inputs[i] = space_.place(i, value);
    trial.readings[i] = space_.reading(i, truth, truth + random_.between(-1, 1) * space_.graph.inputs[i].uncertainty);
  }
  return trial;
}

Trial Sampler::anywhere() {
  Trial trial{Point(space_.inputs()), Point(space_.inputs())};
  const bool by_exponent = random_.below(3) == 0;
  for (std::size_t i = 0; i < space_.inputs(); ++i) {
    const auto& [lo, hi] = space_.sides[i];
    mpq_class value = (lo + hi + (hi - lo) * offset(i)) / 2;
    if (by_exponent && sgn(value) != 0) {
      const std::int64_t span = sgn(lo) * sgn(hi) > 0 ? binade_of(value / (sgn(lo) > 0 ? lo : hi)) : 64;
      value = times_power_of_two(value, -random_.between(0, static_cast<int>(span)));
    }
    assign(trial, i, value);
  }
  return trial;
}

Trial Sampler::near(Trial trial) {
  const std::size_t count = space_.inputs(), chosen = random_.below(count);
  const bool all = random_.below(3) == 0, coarse = random_.below(3) == 0;
  for (std::size_t i = 0; i < count; ++i) {
    if (!all && i != chosen) continue;
    const auto& [lo, hi] = space_.sides[i];
    const mpq_class old = trial.inputs[i];
    mpq_class reach = hi - lo;
    if (!coarse && sgn(old) != 0 && abs(old) < reach) reach = abs(old);
    const int depth = random_.between(0, coarse ? 6 : precision_of(space_.graph.inputs[i]) - 1);
    const mpq_class step = times_power_of_two(reach * offset(i), -depth);
    const mpq_class ahead = old + step;
    assign(trial, i, lo <= ahead && ahead <= hi ? ahead : mpq_class(old - step));
  }
  return trial;
}

Trial Sampler::shaken(Trial trial) {
  const int depth = random_.between(12, 52);
  for (std::size_t i = 0; i < space_.inputs(); ++i) {
    const mpq_class old = trial.inputs[i], step = times_power_of_two(old * offset(i), -depth), ahead = old + step;
    assign(trial, i, space_.sides[i].lo <= ahead && ahead <= space_.sides[i].hi ? ahead : mpq_class(old - step));
  }
  return trial;
}

}  // namespace fpcert::generator::witness
