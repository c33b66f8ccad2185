// The two trials are first made to differ in one input alone, and that input is then halved.
#include "generator/witness/bisection.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "generator/witness/sampler.hpp"

namespace fpcert::generator::witness {
namespace {

// The rational of least denominator in [lo, hi]. A pole that no float hits is often such a number.
mpq_class simplest_between(mpq_class lo, mpq_class hi) {
  if (sgn(lo) <= 0 && sgn(hi) >= 0) return 0;
  const int sign = sgn(lo);
  if (sign < 0) std::tie(lo, hi) = std::pair<mpq_class, mpq_class>(-hi, -lo);
  std::vector<mpz_class> quotients;
  mpq_class value;
  while (true) {
    const mpz_class whole = lo.get_num() / lo.get_den();
    value = whole == lo ? whole : mpz_class(whole + 1);
    if (value <= hi) break;
    quotients.push_back(whole);
    std::tie(lo, hi) = std::pair<mpq_class, mpq_class>(1 / (hi - whole), 1 / (lo - whole));
  }
  for (; !quotients.empty(); quotients.pop_back()) value = quotients.back() + 1 / value;
  return sign * value;
}

}  // namespace

void close_in(const Space& space, Trial below, Trial above,
              const std::function<std::optional<bool>(const Trial&)>& is_below) {
  const auto narrow = [&](const Trial& middle) {
    const std::optional<bool> side = is_below(middle);
    if (side) (*side ? below : above) = middle;
    return side.has_value();
  };
  const auto differs = [&](std::size_t i) {
    return below.inputs[i] != above.inputs[i] || below.readings[i] != above.readings[i];
  };
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < space.inputs() && !found; ++i) {
    if (!differs(i)) continue;
    Trial middle = below;
    middle.inputs[i] = above.inputs[i];
    middle.readings[i] = above.readings[i];
    if (!narrow(middle)) return;
    if (differs(i)) found = i;
  }
  if (!found) return;
  const std::size_t input = *found;
  for (int step = 0; step < precision_of(space.graph.inputs[input]) + 32; ++step) {
    const auto& [lo, hi] = std::minmax(below.inputs[input], above.inputs[input]);
    const mpq_class margin = (hi - lo) / 4;
    Trial middle = below;
    const mpq_class& truth = middle.inputs[input] = space.place(input, simplest_between(lo + margin, hi - margin));
    middle.readings[input] = space.reading(input, truth, (below.readings[input] + above.readings[input]) / 2);
    const auto same = [&](const Trial& end) { return truth == end.inputs[input] && middle.readings == end.readings; };
    if (same(below) || same(above) || !narrow(middle)) return;
  }
}

}  // namespace fpcert::generator::witness
