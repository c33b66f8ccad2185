// What the forward pass found on one region, in exact numbers: all that the polynomial rules need of it.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <optional>
#include <vector>

#include "generator/program/domain.hpp"

namespace fpcert::generator {

// How a node's exact result depends on its operands, in both runs (docs/certificate-format.md, section 4).
enum class Slope : std::uint8_t { None, First, Second, Negated, Smooth };

struct NodeSummary {
  bool live = false;
  bool has_error = false;  // E > 0
  Slope slope = Slope::None;
  Range real;  // V
  // |r + d| <= relative |v| + absolute. In the binade model `relative` is 0, and for a constant so is `absolute`.
  mpq_class relative, absolute;
};

// It comes from floating-point arithmetic, so its numbers may be off the checker's by about 1e-15 of their size.
struct Summary {
  Model model = Model::Binade;
  Box box;
  std::vector<NodeSummary> nodes;  // for a lemma, up to its node
};

// The forward pass on the domain's whole box. Nothing if it is empty, or if an operation may fail there.
std::optional<Summary> summarise(const Graph& graph, const Domain& domain, Model model);

}  // namespace fpcert::generator
