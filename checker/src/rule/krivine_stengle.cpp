// A combination of products of generators, with weights that are not negative, is not negative on the region. So
// factor = multiple * (plus - minus) gives |factor| <= |multiple| * (plus + minus), and one last identity bounds the
// sum (Rocca, Magron and Dang). Each identity is expanded exactly, and whatever is left of it is added to the bound.
#include "rule/rule.hpp"

namespace fpcert::checker {
namespace {

Polynomial expand(const Region& region, const KrivineStengle::Combination& combination,
                  const std::vector<Enclosure<Polynomial>>& values) {
  Polynomial sum;
  for (const auto& [weight, generators] : combination) {
    Polynomial product = Polynomial::line(weight, 0, 0, region.budget.limits.degree, region.budget);
    for (const auto [end, index] : generators) {
      if (end != 0) {
        product = product * Polynomial::line({1, 2}, {end, 2}, index, 1, region.budget);
        continue;
      }
      const Comparison& constraint = region.constraints.at(index);
      const Polynomial& difference = values[constraint.difference].shape;
      product = product * (constraint.above ? difference : -difference);
    }
    sum += product;
  }
  return sum;
}

}  // namespace

Dyadic krivine_stengle(const Region& region, const KrivineStengle& rule, Goal goal,
                       const std::vector<Enclosure<Polynomial>>& values) {
  const auto times = [](const mpq_class& multiple, const Polynomial& p) { return Polynomial::of(multiple) * p; };
  const auto residual = [&](const Polynomial& left) {
    if (rule.exact && !left.terms.empty()) throw Rejection("an identity that is stated to be exact has a residual");
    return left.range().mag();
  };
  region.budget.spend(rule.signed_terms.size() + 4 * rule.groups.size(), 40 + cost(rule.scale));
  // At each input, the goal is at most rest + plain + the terms that are still in it.
  for (const auto& [node, multiple] : rule.signed_terms) {
    const auto term = goal.by_node.extract(node);
    if (term.empty()) continue;
    goal.plain += times(rule.scale * multiple, term.mapped().factor.shape);
    goal.rest = goal.rest + term.mapped().excess(Interval::of(rule.scale * multiple));
  }
  for (const KrivineStengle::Group& group : rule.groups) {
    const Polynomial plus = expand(region, group.plus, values), minus = expand(region, group.minus, values);
    const Polynomial difference = plus + -minus, sum = plus + minus;
    Dyadic uncovered = Dyadic::of(-rule.scale * group.weight, true);
    for (const auto& [node, multiple] : group.members) {
      const auto term = goal.by_node.extract(node);
      if (term.empty()) continue;
      const auto& [weight, factor] = term.mapped();
      goal.rest = goal.rest + weight * residual(factor.shape + times(-multiple, difference));
      uncovered = uncovered + weight * Dyadic::of(abs(multiple), true);
    }
    goal.plain += times(rule.scale * group.weight, sum);
    if (uncovered.sign() > 0) goal.rest = goal.rest + uncovered * sum.range().mag();
  }
  for (const auto& [node, term] : goal.by_node) goal.rest = goal.rest + term.weight * term.factor.range.mag();
  goal.plain += times(rule.scale, expand(region, rule.slack, values) + Polynomial::of(mpq_class(-rule.bound)));
  return goal.rest + residual(goal.plain) + Dyadic::of(rule.scale * rule.bound, true);
}

}  // namespace fpcert::checker
