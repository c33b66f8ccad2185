// The model's error bound at sampled inputs, along lines through one point of the domain. Nothing here is proved.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "generator/numbers/real.hpp"
#include "generator/search/search.hpp"

namespace fpcert::cli {

using generator::Real;

// One input runs over its side of the box while the others stay at the centre.
struct Slice {
  std::string input;
  Real low = 0, high = 0;
  bool logarithmic = false;
  std::vector<std::optional<Real>> errors;  // evenly spaced on that scale; none where the model has no value
  double centre = 0;                        // from 0 at `low` to 1 at `high`
  // Against a specification: the signed approximation error at each sample. `errors` are its size plus the roundoff's.
  std::vector<Real> approximations = {};

  [[nodiscard]] Real at(Real part) const;
};

struct Slices {
  generator::Point centre;    // the witness, or else the worst of the inputs that were tried
  std::size_t varying = 0;    // inputs whose side is more than a point
  std::size_t sampled = 0;    // those of them that were sampled
  std::vector<Slice> slices;  // those of them along which the bound changes most, in the program's order
};

// 0 if there is no value.
Real highest_of(const std::vector<Slice>& slices);

// The error is of the kind that is claimed, or absolute for a range. A large program gets fewer samples.
Slices slices_of(const generator::Graph& graph, const generator::Domain& domain, const generator::Options& options,
                 const std::optional<generator::Point>& witness);

}  // namespace fpcert::cli
