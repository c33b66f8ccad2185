// One input as the fast search sees it. A candidate has a place on the axis, which is a value of the input's format,
// and a lean: the side to which entry rounding and uncertainty are to move what the program is given.
#pragma once

#include <cstddef>

#include "generator/witness/doubles.hpp"
#include "generator/witness/space.hpp"

namespace fpcert::generator::witness {

struct Axis {
  Axis(const Space& space, std::size_t input);

  // Whether doubles can hold it.
  [[nodiscard]] bool finite() const { return std::isfinite(hi - lo) && std::isfinite(uncertainty); }
  [[nodiscard]] double width() const { return hi - lo; }
  [[nodiscard]] double inside(double x) const { return grid.snap(std::min(std::max(x, lo), hi)); }
  // from + step, or from - step if that would leave the axis.
  [[nodiscard]] double moved(double from, double step) const {
    const double ahead = from + step;
    return inside(ahead < lo || ahead > hi ? from - step : ahead);
  }

  // From now on the input is exactly 0, in both runs.
  void pin_to_zero();

  // What the program is given, and by how much that exceeds the true input. The lean is 1 or -1.
  [[nodiscard]] double given(double place, double lean) const {
    return uncertainty == 0 ? place : given_reading(place, lean);
  }
  [[nodiscard]] double excess(double place, double lean) const;
  // The most that the excess can be.
  [[nodiscard]] double reach(double place) const { return uncertainty + (rounded ? grid.ulp(place) / 2 : 0); }

  // Writes the same input into a trial, exactly.
  void realise(const Space& space, std::size_t input, double place, double lean, Trial& trial) const;

  Grid grid;
  bool is_float, rounded;  // at most one holds: neither, for an input that is never rounded
  double uncertainty;
  double lo, hi;
  double below = 0, above = 0;  // the true ends are lo + below and hi + above

 private:
  [[nodiscard]] double given_reading(double place, double lean) const;
  [[nodiscard]] double entry_error(double value, double lean) const;
};

}  // namespace fpcert::generator::witness
