// The `bernstein` rule: the goal is at most its greatest Bernstein coefficient. The cost is the number of factors times
// the number of coefficients, which is exponential in the number of inputs.
#include "generator/bernstein/rule.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "frontend/syntax/numbers.hpp"
#include "generator/bernstein/basis.hpp"
#include "generator/polynomial/expansion.hpp"
#include "generator/polynomial/spelling.hpp"

namespace fpcert::generator::polynomial::bernstein {
namespace {

constexpr double kWeightBits = 256;          // usually enough for the denominators of the weights
constexpr std::size_t kExactTerms = 20'000;  // how many terms may be summed exactly to settle a lemma's maximum

std::vector<int> elevated(std::vector<int> degrees, const RuleRequest& request) {
  degrees.resize(request.graph.inputs.size());
  for (int& degree : degrees) {
    if (degree > 0) degree = std::max(degree, request.degree.value_or(0));
  }
  return degrees;
}

double coefficient_count(const std::vector<int>& degrees) {
  double count = 1;
  for (const int degree : degrees) count = std::min(count * (degree + 1.0), 1e100);
  return count;
}

// In the checker, whose exact conversion costs far more than the search.
double conversion_cost(const RuleRequest& request, const std::vector<int>& degrees, const Forecast& forecast,
                       bool listed) {
  double passes = 0, tables = 0;
  for (const int degree : degrees) {
    if (degree > request.graph.limits.degree) return HUGE_VAL;
    if (degree > 0) passes += degree + 1;
    tables += 4.0 * degree * degree * (degree + 1);
  }
  const double length = 1 + std::floor((forecast.extent.bits + kWeightBits) / 512);
  return tables +
         coefficient_count(degrees) * ((passes + 4) * (forecast.factors + 1) * length + 8 * passes + (listed ? 40 : 0));
}

Refusal too_large(const RuleRequest& request, const Forecast& forecast) {
  const std::vector<int> degrees = elevated(forecast.extent.degrees, request);
  const bool raised = request.degree && (forecast.extent.series || degrees != forecast.extent.degrees);
  int highest = forecast.order;
  for (const int degree : degrees) highest = std::max(highest, degree);
  if (highest > request.graph.limits.degree) {
    return refusal(request, fmt::format("the Bernstein form would have a degree over the limit of {}; try {}, or raise "
                                        "it with --limit degree=COUNT",
                                        request.graph.limits.degree, raised ? "a lower --degree" : "--method auto"));
  }
  if (forecast.cost > work_limit(request) / 2 && coefficient_count(degrees) < forecast.cost / 100) {
    return refusal(request,
                   fmt::format("the program is too long to expand into polynomials of degree {}; try {}--method auto",
                               forecast.order, raised ? "a lower --degree or " : ""));
  }
  return refusal(request, fmt::format("the Bernstein form is too large to check: {} coefficients for each of {} "
                                      "polynomials; try {}--method krivine-stengle or --method auto",
                                      count_text(coefficient_count(degrees)), count_text(forecast.factors),
                                      raised ? "a lower --degree, " : ""));
}

std::vector<int> least_degrees(const Expansion& goal, std::size_t inputs) {
  std::vector<int> degrees(inputs);
  const auto cover = [&](const Polynomial& a) {
    for (const Entry& entry : a.entries) {
      const std::vector<std::size_t>& factors = goal.ring.inputs(entry.monomial);
      for (const std::size_t input : factors) {
        degrees[input] = std::max(degrees[input], static_cast<int>(std::ranges::count(factors, input)));
      }
    }
  };
  cover(goal.value);
  for (const Term& term : goal.terms) cover(term.factor.shape);
  return degrees;
}

// The coefficients of P + sum of weight * |factor|, in a unit that keeps them near 1.
struct Coefficients {
  std::vector<double> values;
  mpq_class unit = 1;
  double error = 0;  // the checker's numbers are within this of them
};

Coefficients goal_coefficients(const Expansion& goal, BernsteinBasis& basis) {
  const Real size = goal.size() + goal.rest;
  const std::int64_t shift = size == 0 ? 0 : -exponent_of(size);
  Coefficients result{basis.coefficients(goal.value, shift), power_of(2, -shift)};
  std::vector<std::size_t> all(goal.terms.size());
  std::iota(all.begin(), all.end(), 0);
  for (const std::vector<Multiple>& members : proportional_classes(goal.terms, all)) {
    Real total;
    for (const Multiple& member : members) total += Real(goal.terms[member.index].weight * abs(member.ratio));
    const std::int64_t exponent = exponent_of(total);
    const double weight = scaled_double(total, -exponent);
    const std::vector<double>& part =
        basis.coefficients(goal.terms[members.front().index].factor.shape, shift + exponent);
    for (std::size_t i = 0; i < part.size(); ++i) result.values[i] += weight * std::abs(part[i]);
  }
  const double roundoff = basis.relative_error() + static_cast<double>(all.size()) * 0x1p-52;
  result.error = scaled_double(size * roundoff + goal.margin(), shift);
  return result;
}

struct Maximum {
  mpq_class value;  // at least the greatest coefficient
  std::size_t index = 0;
};

// An exact lemma gets its exact maximum, so that a range which ends at 0 or 1 is seen to.
Maximum greatest(const Expansion& goal, const BernsteinBasis& basis, const Coefficients& coefficients) {
  const std::vector<double>& values = coefficients.values;
  const auto top = std::ranges::max_element(values);
  Maximum result{mpq_class(*top + coefficients.error) * coefficients.unit,
                 static_cast<std::size_t>(top - values.begin())};
  std::vector<std::size_t> rivals;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i] >= *top - 2 * coefficients.error) rivals.push_back(i);
  }
  const auto corner = std::ranges::find_if(rivals, [&basis](std::size_t i) { return basis.is_corner(i); });
  if (corner != rivals.end()) result.index = *corner;
  if (!goal.terms.empty() || !goal.exact() || rivals.size() * goal.value.entries.size() > kExactTerms) {
    result.value = short_above(result.value, goal.terms.empty() ? 15 : 10);
    return result;
  }
  result.value = basis.coefficient(goal.value, rivals.front());
  for (std::size_t i = 1; i < rivals.size(); ++i) {
    result.value = std::max(result.value, basis.coefficient(goal.value, rivals[i]));
  }
  return result;
}

std::string degree_field(const std::vector<int>& degrees) {
  std::string text = " (degree";
  for (const int degree : degrees) text += fmt::format(" {}", degree);
  return text + ")";
}

// Only the greatest coefficient matters to the bound, so the others are rounded up to integers of about three digits.
std::string listing(int order, const std::vector<int>& degrees, const Coefficients& coefficients,
                    const mpq_class& maximum) {
  double largest = coefficients.error;
  for (const double value : coefficients.values) largest = std::max(largest, std::abs(value));
  const mpq_class scale = largest == 0 ? 1 : power_of(10, decimal_exponent(Real(coefficients.unit * largest)) - 2);
  const double to_scale = mpq_class(coefficients.unit / scale).get_d();
  const mpq_class top = maximum / scale;
  const std::string top_text = exact_text(top);
  const double cap = top.get_d() - 1e-6;

  Lines lines(fmt::format("(bernstein (order {}) (scale {}){}", order, exact_text(scale), degree_field(degrees)));
  lines.new_line(2, "(coefficients");
  for (const double value : coefficients.values) {
    const double above = std::ceil((value + 2 * coefficients.error) * to_scale);
    lines.add(4, above >= cap ? top_text : std::to_string(static_cast<std::int64_t>(above)));
  }
  lines.close();
  lines.close();
  return lines.take();
}

}  // namespace

std::optional<RuleProof> prove(const RuleRequest& request) {
  const auto cost = [&request](const Forecast& forecast) {
    return conversion_cost(request, elevated(forecast.extent.degrees, request), forecast, request.list_coefficients);
  };
  const std::optional<Forecast> forecast =
      plan(request, {}, request.degree, cost, [&request](const Forecast& last) { return too_large(request, last); });
  if (!forecast) return {};
  const std::optional<Expansion> goal = expand(request, {}, forecast->order);
  if (!goal) return {};

  // Where coefficients are rounded, the checker may keep a term that has vanished here.
  const std::vector<int> least = least_degrees(*goal, request.graph.inputs.size());
  const std::vector<int> degrees = elevated(goal->exact() ? least : forecast->extent.degrees, request);
  BernsteinBasis basis(goal->ring, degrees);
  const Coefficients coefficients = goal_coefficients(*goal, basis);
  const Maximum maximum = greatest(*goal, basis, coefficients);

  Real radius = goal->value.radius;
  for (const Term& term : goal->terms) radius += Real(term.weight) * term.factor.shape.radius;

  RuleProof proof;
  proof.bound = maximum.value + mpq_class(goal->rest + radius + goal->margin());
  proof.sharp = basis.is_corner(maximum.index) && radius <= goal->size() >> 40;
  proof.peak = input_at(request.summary.box, basis.abscissa(maximum.index));
  proof.work = static_cast<std::int64_t>(forecast->cost + conversion_cost(request, degrees, *forecast, false));
  const bool implied = goal->exact() && degrees == least;
  proof.text = fmt::format("(bernstein (order {}){})", forecast->order, implied ? "" : degree_field(degrees));
  if (request.list_coefficients) {
    proof.plain_text = std::exchange(proof.text, listing(forecast->order, degrees, coefficients, maximum.value));
  }
  return proof;
}

}  // namespace fpcert::generator::polynomial::bernstein
