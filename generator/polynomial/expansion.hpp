// A rule's goal, rest + P + sum of weight * |factor|, in polynomials: first its size, then the thing itself.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "generator/polynomial/enclosure.hpp"
#include "generator/polynomial/extent.hpp"
#include "generator/polynomial/request.hpp"

namespace fpcert::generator::polynomial {

// Most of the work that the checker may do.
inline double work_limit(const RuleRequest& request) { return static_cast<double>(request.graph.share_of_work(90)); }

// What expanding a goal at one order would give, and cost.
struct Forecast {
  int order = 1;
  Extent extent;       // covers P and every factor
  double factors = 0;  // how many, P included
  double cost = 0;
};

// The forecast for the highest order whose cost, with what `rule_cost` adds, the request can afford. A polynomial
// program has its own degree for an order, and any other `series_order` if that is given. When nothing is affordable,
// `refuse` is called if there is no allowance.
std::optional<Forecast> plan(const RuleRequest& request, const std::vector<std::size_t>& constraints,
                             std::optional<int> series_order, const std::function<double(const Forecast&)>& rule_cost,
                             const std::function<Refusal(const Forecast&)>& refuse);

struct Term {
  NodeId node = kNoNode;  // kNoNode for `constants`
  mpq_class weight;
  Enclosure factor;
};

struct Constraint {
  std::size_t place = 0;
  Polynomial shape;  // not negative on the region
};

struct Expansion {
  Ring ring;
  Real rest;
  Polynomial value;  // P
  std::vector<Term> terms;
  std::vector<Constraint> constraints;

  // No coefficient of P or of a factor is rounded.
  [[nodiscard]] bool exact() const;
  // At least P + sum of weight * |factor|, in magnitude.
  [[nodiscard]] Real size() const;
  // Covers the distance to the checker's numbers; 0 for an exact lemma.
  [[nodiscard]] Real margin() const;
};

// Nothing if an enclosure is too wide for an operation; without an allowance, that is a Refusal.
std::optional<Expansion> expand(const RuleRequest& request, const std::vector<std::size_t>& constraints, int order);

// Factors that are multiples of one another: terms[index] has `ratio` times the factor of the first.
struct Multiple {
  std::size_t index = 0;
  mpq_class ratio;
};
std::vector<std::vector<Multiple>> proportional_classes(const std::vector<Term>& terms,
                                                        const std::vector<std::size_t>& among);

// The point of the box where the variables have these values.
std::vector<mpq_class> input_at(const Box& box, const std::vector<double>& variables);

// A Refusal at the goal's expression.
Refusal refusal(const RuleRequest& request, const std::string& message);

}  // namespace fpcert::generator::polynomial
