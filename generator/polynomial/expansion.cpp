// Chooses the order of a goal's polynomials and builds them.
#include "generator/polynomial/expansion.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "generator/polynomial/passes.hpp"

namespace fpcert::generator::polynomial {
namespace {

constexpr int kSeriesOrder = 4, kHighestSeriesOrder = 8;
constexpr double kLeastNodeCost = 100;

bool is_lemma(const RuleRequest& request) { return request.goal.node != kNoNode; }
NodeId target(const RuleRequest& request) { return is_lemma(request) ? request.goal.node : request.graph.result; }

// The constraints whose values the forward pass found.
std::vector<std::size_t> known(const RuleRequest& request, std::vector<std::size_t> places) {
  std::erase_if(places, [&request](std::size_t place) {
    const auto node = static_cast<std::size_t>(request.graph.conjuncts[place].difference);
    return node >= request.summary.nodes.size() || !request.summary.nodes[node].live;
  });
  return places;
}

// The nodes whose polynomials the goal and the constraints depend on.
std::vector<bool> wanted_nodes(const RuleRequest& request, const std::vector<std::size_t>& constraints) {
  std::vector<bool> wanted(request.summary.nodes.size());
  const auto want = [&wanted](NodeId id) {
    if (id != kNoNode) wanted[static_cast<std::size_t>(id)] = true;
  };
  want(target(request));
  for (const std::size_t place : constraints) want(request.graph.conjuncts[place].difference);
  for (std::size_t id = wanted.size(); id-- > 0;) {
    const Slope slope = request.summary.nodes[id].slope;
    if (!wanted[id] || slope == Slope::None || request.graph.nodes[id].constant >= 0) continue;
    if (slope != Slope::Second) want(request.graph.nodes[id].operands[0]);
    if (slope == Slope::Second || slope == Slope::Smooth) want(request.graph.nodes[id].operands[1]);
  }
  return wanted;
}

// With kUntruncated, the forecast's order is the one at which the goal's polynomial parts are whole.
Forecast forecast(const RuleRequest& request, const std::vector<std::size_t>& constraints,
                  const std::vector<bool>& wanted, int order) {
  Extents extents(order);
  Passes passes(request, extents, wanted);
  Forecast result;
  const auto count = [&result](const Extent& extent) {
    result.extent.cover(extent);
    ++result.factors;
  };
  if (is_lemma(request)) {
    count(passes.value(request.goal.node));
  } else {
    passes.reverse([&](NodeId, const mpq_class&, const Extent& factor) { count(factor); },
                   [](const mpq_class&, const Extent&) {});
  }
  result.cost = extents.cost();
  result.order = order == kUntruncated ? std::max(1, result.extent.degree) : order;
  for (const std::size_t place : order == kUntruncated ? constraints : std::vector<std::size_t>()) {
    const Extent& extent = passes.value(request.graph.conjuncts[place].difference);
    result.order = std::max(result.order, std::clamp(extent.degree, extent.series ? 2 : 1, kHighestSeriesOrder));
  }
  return result;
}

}  // namespace

std::optional<Forecast> plan(const RuleRequest& request, const std::vector<std::size_t>& constraints,
                             std::optional<int> series_order, const std::function<double(const Forecast&)>& rule_cost,
                             const std::function<Refusal(const Forecast&)>& refuse) {
  const double budget = std::min(work_limit(request), static_cast<double>(request.allowance.value_or(INT64_MAX)));
  const std::vector<std::size_t> places = known(request, constraints);
  const std::vector<bool> wanted = wanted_nodes(request, places);
  if (request.allowance && kLeastNodeCost * static_cast<double>(std::ranges::count(wanted, true)) > budget) return {};

  const Forecast whole = forecast(request, places, wanted, kUntruncated);
  const bool series = whole.extent.series;
  int order = series ? series_order.value_or(std::clamp(whole.order, kSeriesOrder, kHighestSeriesOrder)) : whole.order;
  // A user who names the method gets the whole polynomial, or the order asked for, or else a refusal.
  const bool may_lower = request.allowance || (series && !series_order);
  for (;; order = std::min(order - 1, kSeriesOrder)) {
    const Forecast next =
        !series && order == whole.order ? whole : forecast(request, places, wanted, std::min(order, kUntruncated - 1));
    if (order <= request.graph.limits.degree && next.cost + rule_cost(next) <= budget) return next;
    if (may_lower && order > 2) continue;
    if (request.allowance) return {};
    throw refuse(next);
  }
}

bool Expansion::exact() const {
  return value.radius == 0 &&
         std::ranges::all_of(terms, [](const Term& term) { return term.factor.shape.radius == 0; });
}

Real Expansion::size() const {
  Real sum = value.mag();
  for (const Term& term : terms) sum += Real(term.weight) * term.factor.shape.mag();
  return sum;
}

Real Expansion::margin() const {
  if (terms.empty() && rest == 0) return value.radius == 0 ? Real(0) : Real(value.mag() >> 44);
  return (size() + rest) >> 38;
}

std::optional<Expansion> expand(const RuleRequest& request, const std::vector<std::size_t>& constraints, int order) {
  const std::vector<std::size_t> places = known(request, constraints);
  Expansion result;
  Enclosures enclosures(result.ring, order);
  try {
    Passes passes(request, enclosures, wanted_nodes(request, places));
    for (const std::size_t place : places) {
      const Conjunct& conjunct = request.graph.conjuncts[place];
      result.constraints.push_back({place, mpq_class(conjunct.sign) * passes.value(conjunct.difference).shape});
    }
    const auto term = [&](NodeId node, const mpq_class& weight, Enclosure factor) {
      result.terms.push_back({node, weight, std::move(factor)});
    };
    const auto rest = [&](const mpq_class& weight, const Enclosure& adjoint) {
      result.rest += Real(weight) * adjoint.interval.mag();
    };
    if (is_lemma(request)) {
      result.value = mpq_class(request.goal.sign) * passes.value(request.goal.node).shape;
    } else {
      passes.reverse(term, rest);
    }
  } catch (const Undefined&) {
    if (request.allowance) return {};
    throw refusal(request, "could not enclose a derivative by a polynomial on so wide a box; try --method auto");
  }
  return result;
}

std::vector<std::vector<Multiple>> proportional_classes(const std::vector<Term>& terms,
                                                        const std::vector<std::size_t>& among) {
  std::vector<std::vector<Multiple>> classes;
  std::map<std::vector<std::pair<Monomial, mpz_class>>, std::size_t> by_primitive_part;
  for (const std::size_t index : among) {
    const Polynomial& factor = terms[index].factor.shape;
    if (factor.entries.empty()) continue;
    mpz_class content;
    for (const Entry& entry : factor.entries) content = gcd(content, entry.numerator);
    content *= sgn(factor.entries.front().numerator);
    std::vector<std::pair<Monomial, mpz_class>> primitive;
    primitive.reserve(factor.entries.size());
    for (const Entry& entry : factor.entries) primitive.emplace_back(entry.monomial, entry.numerator / content);
    const auto [found, is_new] = by_primitive_part.try_emplace(std::move(primitive), classes.size());
    if (is_new) classes.emplace_back();
    std::vector<Multiple>& members = classes[found->second];
    const Polynomial& first = is_new ? factor : terms[members.front().index].factor.shape;
    members.push_back({index, factor.coefficient(factor.entries.front()) / first.coefficient(first.entries.front())});
  }
  return classes;
}

std::vector<mpq_class> input_at(const Box& box, const std::vector<double>& variables) {
  std::vector<mpq_class> input;
  input.reserve(box.size());
  for (std::size_t i = 0; i < box.size(); ++i) {
    input.emplace_back(box[i].lo + (box[i].hi - box[i].lo) * mpq_class((1 + std::clamp(variables[i], -1.0, 1.0)) / 2));
  }
  return input;
}

Refusal refusal(const RuleRequest& request, const std::string& message) {
  return {request.graph[target(request)].position, message};
}

}  // namespace fpcert::generator::polynomial
