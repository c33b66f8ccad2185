// The worst entry rounding and the worst reading are known in closed form, so nothing searches for them.
#include "generator/witness/axis.hpp"

#include "generator/witness/formats.hpp"

namespace fpcert::generator::witness {

Axis::Axis(const Space& space, std::size_t input)
    : grid(space.graph.inputs[input].format),
      is_float(on_grid(space.graph.inputs[input])),
      rounded(!is_float && !space.graph.inputs[input].format.exact()),
      uncertainty(space.graph.inputs[input].uncertainty.get_d()) {
  const Range& side = space.sides[input];
  const Context& format = space.graph.inputs[input].format;
  lo = (is_float ? side.lo : round_to(format, side.lo)).get_d();
  hi = (is_float ? side.hi : round_to(format, side.hi)).get_d();
  if (is_float || !finite()) return;
  below = mpq_class(side.lo - lo).get_d();
  above = mpq_class(side.hi - hi).get_d();
}

void Axis::pin_to_zero() {
  lo = hi = below = above = uncertainty = 0;
  is_float = true;
  rounded = false;
}

double Axis::given_reading(double place, double lean) const {
  const double shift = lean * uncertainty, far = place + shift;
  if (!is_float) return grid.snap(far);
  Grid back = grid;
  back.rounding = lean > 0 ? Rounding::ToNegative : Rounding::ToPositive;
  return back.round(far, lost_in_sum(place, shift, far));
}

// value - r, for about the farthest r on the side against the lean that rounds to the value.
double Axis::entry_error(double value, double lean) const {
  if (!rounded) return 0;
  const double gap = lean * grid.gap(value, -lean);
  if (grid.nearest()) return gap * (0.5 - 0x1p-13);
  const bool up = grid.rounding == Rounding::ToPositive || (grid.rounding == Rounding::ToZero && value < 0);
  return up == (lean > 0) ? gap * (1 - 0x1p-12) : 0;
}

double Axis::excess(double place, double lean) const {
  const double value = given(place, lean);
  if (is_float) return value - place;
  const double wish = entry_error(value, lean) + lean * uncertainty;
  return std::min(std::max(wish, (value - hi) - above), (value - lo) - below);
}

void Axis::realise(const Space& space, std::size_t input, double place, double lean, Trial& trial) const {
  const double value = std::isfinite(given(place, lean)) ? given(place, lean) : place;
  const mpq_class reading = mpq_class(value) - entry_error(value, lean);
  const mpq_class truth = is_float ? mpq_class(place) : reading - lean * space.graph.inputs[input].uncertainty;
  trial.inputs[input] = space.place(input, truth);
  trial.readings[input] = space.reading(input, trial.inputs[input], reading);
}

}  // namespace fpcert::generator::witness
