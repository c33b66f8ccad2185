// Sorts terms into the fields of a `krivine-stengle` rule, and replays and writes the finished rule.
#include "generator/krivine_stengle/identity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "frontend/syntax/numbers.hpp"
#include "generator/polynomial/spelling.hpp"

namespace fpcert::generator::polynomial::krivine_stengle {
namespace {

constexpr int kWeightDigits = 11;

Real excess(const Term& term, const mpq_class& slope) {
  const auto at = [&](const Real& end) { return Real(Real(term.weight) * abs(end) - Real(slope) * end); };
  return std::max(at(term.factor.interval.lo), at(term.factor.interval.hi));
}

// In pairs, so that a long sum does not copy its total once for each part.
Polynomial total(std::vector<Polynomial> parts) {
  if (parts.empty()) return {};
  for (std::size_t step = 1; step < parts.size(); step *= 2) {
    for (std::size_t i = 0; i + step < parts.size(); i += 2 * step) parts[i] = parts[i] + parts[i + step];
  }
  return std::move(parts.front());
}

Polynomial multiplied_out(const Combination& combination, Products& products) {
  std::vector<Polynomial> parts;
  parts.reserve(combination.size());
  for (const auto& [product, weight] : combination) parts.push_back(weight * products.shape(product));
  return total(std::move(parts));
}

void add_terms(Lines& lines, std::size_t indent, const std::vector<Multiple>& terms, const Expansion& goal) {
  for (const auto& [index, ratio] : terms) {
    const NodeId node = goal.terms[index].node;
    lines.add(indent, fmt::format("({} {})", node == kNoNode ? "constants" : std::to_string(node), exact_text(ratio)));
  }
  lines.close();
}

void add_combination(Lines& lines, std::size_t indent, const std::string& field, const Combination& combination,
                     const Products& products) {
  if (combination.empty()) return;
  lines.new_line(indent, "(" + field);
  for (const auto& [product, weight] : combination) {
    std::string text = "(" + exact_text(weight);
    for (const std::size_t generator : product) text.append(" ").append(products.name(generator));
    lines.add(indent + 2, text + ")");
  }
  lines.close();
}

}  // namespace

Identity sort_terms(const Expansion& goal) {
  Identity identity;
  identity.rest = goal.rest;
  const Real negligible = (goal.size() + goal.rest) >> 38;
  std::vector<std::size_t> kept, open;
  mpq_class greatest;
  for (std::size_t i = goal.terms.size(); i-- > 0;) {
    const Term& term = goal.terms[i];
    const Real alone = Real(term.weight) * term.factor.interval.mag();
    if (term.factor.shape.is_constant() || alone <= negligible) {
      identity.rest += alone;
      continue;
    }
    kept.push_back(i);
    if (term.node != kNoNode) greatest = std::max(greatest, term.weight);
  }
  if (!kept.empty()) identity.scale = power_of(2, exponent_of(greatest > 0 ? Real(greatest) : goal.size()));

  std::vector<Polynomial> parts{goal.value};
  for (const std::size_t i : kept) {
    const Term& term = goal.terms[i];
    const mpq_class slope =
        short_above(term.weight / identity.scale, kWeightDigits) * (term.factor.interval.middle() < 0 ? -1 : 1);
    const Real charge = excess(term, identity.scale * slope);
    if (charge > negligible) {
      open.push_back(i);
      continue;
    }
    identity.signed_terms.push_back({i, slope});
    identity.rest += charge;
    parts.push_back(mpq_class(identity.scale * slope) * term.factor.shape);
  }
  identity.settled = total(std::move(parts));

  for (std::vector<Multiple>& members : proportional_classes(goal.terms, open)) {
    Group& group = identity.groups.emplace_back();
    for (const Multiple& member : members) group.weight += goal.terms[member.index].weight * abs(member.ratio);
    group.weight = short_above(group.weight / identity.scale, kWeightDigits);
    group.shape = goal.terms[members.front().index].factor.shape;
    group.shape.radius = 0;
    group.members = std::move(members);
  }
  return identity;
}

void simplify(Combination& combination, const Products& products) {
  std::vector<Product> waiting;
  for (const auto& [product, weight] : combination) waiting.push_back(product);
  while (!waiting.empty()) {
    const Product product = std::move(waiting.back());
    waiting.pop_back();
    const auto own = combination.find(product);
    for (std::size_t i = 0; own != combination.end() && i < product.size(); ++i) {
      if (products.constraint(product[i]) != nullptr) break;
      Product partner = product, shorter = product;
      partner[i] ^= 1U;
      std::ranges::sort(partner);
      const auto other = combination.find(partner);
      if (other == combination.end() || other->second != own->second) continue;
      shorter.erase(shorter.begin() + static_cast<std::ptrdiff_t>(i));
      combination[shorter] += own->second;
      combination.erase(own);
      combination.erase(other);
      waiting.push_back(std::move(shorter));
      break;
    }
  }
}

Replay replay(Identity& identity, const Expansion& goal, Products& products, std::optional<std::int64_t> place) {
  Replay result;
  Real rest = identity.rest + goal.margin();
  const auto charge = [&](const mpq_class& weight, const Polynomial& residual) {
    result.residual += Real(weight) * residual.norm();
    result.rounded = result.rounded || residual.radius != 0;
    rest += Real(weight) * residual.mag();
  };
  std::vector<Polynomial> parts{identity.settled, identity.scale * multiplied_out(identity.slack, products)};
  for (const Group& group : identity.groups) {
    const Polynomial plus = multiplied_out(group.plus, products), minus = multiplied_out(group.minus, products);
    const Polynomial opposite = minus + -plus, both = plus + minus;
    mpq_class shortfall = -identity.scale * group.weight;
    for (const auto& [index, ratio] : group.members) {
      charge(goal.terms[index].weight, goal.terms[index].factor.shape + ratio * opposite);
      shortfall += goal.terms[index].weight * abs(ratio);
    }
    // The checker's weights may be a little above ours, and it charges that to all of plus + minus.
    rest += (Real(std::max(shortfall, mpq_class(0))) + (Real(identity.scale * group.weight) >> 44)) * both.mag();
    parts.push_back(mpq_class(identity.scale * group.weight) * both);
  }
  const Polynomial sum = total(std::move(parts));
  identity.bound = sum.constant_term() / identity.scale;
  if (place) identity.bound = round_to_place(identity.bound, *place);
  charge(1, sum + Polynomial(mpq_class(-identity.scale * identity.bound)));
  result.bound = identity.scale * identity.bound + mpq_class(rest + (abs(rest) >> 50));
  return result;
}

std::vector<std::size_t> constraints_used(const Identity& identity, const Products& products) {
  std::set<std::size_t> places;
  const auto visit = [&](const Combination& combination) {
    for (const auto& [product, weight] : combination) {
      for (const std::size_t generator : product) {
        if (const Constraint* constraint = products.constraint(generator)) places.insert(constraint->place);
      }
    }
  };
  visit(identity.slack);
  for (const Group& group : identity.groups) {
    visit(group.plus);
    visit(group.minus);
  }
  return {places.begin(), places.end()};
}

std::string rule_text(const Identity& identity, const Expansion& goal, const Products& products, int order,
                      bool exact) {
  Lines lines(fmt::format("(krivine-stengle (order {})", order));
  if (identity.scale != 1) lines.add(2, "(scale " + exact_text(identity.scale) + ")");
  if (exact) lines.add(2, "(exact)");
  lines.add(2, "(bound " + exact_text(identity.bound) + ")");
  if (!identity.signed_terms.empty()) {
    lines.new_line(2, "(signed");
    add_terms(lines, 4, identity.signed_terms, goal);
  }
  for (const Group& group : identity.groups) {
    lines.new_line(2, "(group (weight " + exact_text(group.weight) + ") (members");
    add_terms(lines, 6, group.members, goal);
    add_combination(lines, 4, "plus", group.plus, products);
    add_combination(lines, 4, "minus", group.minus, products);
    lines.close();
  }
  add_combination(lines, 2, "slack", identity.slack, products);
  lines.close();
  return lines.take();
}

}  // namespace fpcert::generator::polynomial::krivine_stengle
