// Sets up the Krivine-Stengle LP, and reads weights off its solution.
#include "generator/krivine_stengle/relaxation.hpp"

#include "frontend/syntax/numbers.hpp"
#include "generator/polynomial/spelling.hpp"

namespace fpcert::generator::polynomial::krivine_stengle {
namespace {

constexpr int kPlaces = 11;

}  // namespace

Relaxation::Relaxation(const Identity& outline, bool lemma, const Supply& supply, Products& products)
    : outline_(outline), supply_(supply), products_(products), exponents_(1) {
  const mpq_class constant = lemma ? outline.settled.constant_term() : 0;
  Polynomial known = outline.settled + Polynomial(mpq_class(-constant));
  Real total = known.norm();
  program_.targets.resize(1);
  for (const Group& group : outline.groups) {
    const Polynomial shape = mpq_class(outline.scale * group.weight) * group.shape;
    total += shape.norm();
    known = known + shape;
    exponents_.push_back(exponent_of(shape.norm()));
    program_.targets.push_back(power_of(2, -exponents_.back()) * shape);
  }
  const std::int64_t top = exponents_.front() = total == 0 ? 0 : exponent_of(total);
  floor_ = lemma ? mpq_class(constant - 4 * size()) : 0;
  program_.targets.front() = power_of(2, -top) * (Polynomial(mpq_class(floor_ - constant)) + -known);

  program_.unknowns.push_back({{{0, &one_, -1, 0}}, 1});
  for (std::size_t identity = 0; identity < supply.size(); ++identity) {
    for (const Product& product : supply[identity].first) add_unknowns(identity, product, false);
    for (const Product& product : supply[identity].reserve) add_unknowns(identity, product, true);
  }
}

// One for the slack; for a group, one for `plus` and one for `minus`.
void Relaxation::add_unknowns(std::size_t identity, const Product& product, bool reserve) {
  const Polynomial* shape = &products_.shape(product);
  const std::int64_t shift = products_.shift(product);
  const std::int64_t in_first = identity == 0 ? shift : shift + exponents_[identity] - exponents_.front() + 1;
  // The checker charges a product's radius to each residual that it is in.
  const double cost = scaled_double(shape->radius, in_first);
  program_.unknowns.push_back({{{identity, shape, 1, shift}}, cost, reserve});
  if (identity != 0)
    program_.unknowns.push_back({{{identity, shape, -1, shift}, {0, shape, 1, in_first}}, cost, reserve});
}

double Relaxation::cost_of(const mpq_class& bound) const { return mpq_class((bound - floor_) / size()).get_d(); }

mpq_class Relaxation::size() const { return power_of(2, exponents_.front()); }

std::int64_t Relaxation::place(const Real& multiplier) const {
  return decimal_exponent(Real(size()) / multiplier) - kPlaces;
}

Identity Relaxation::weights(const std::vector<mpq_class>& unknowns, bool exact) const {
  Identity result = outline_;
  auto next = unknowns.begin() + 1;
  for (std::size_t identity = 0; identity < supply_.size(); ++identity) {
    Group* group = identity == 0 ? nullptr : &result.groups[identity - 1];
    const mpq_class multiplier = result.scale * (group == nullptr ? 1 : group->weight);
    const auto take = [&](Combination& combination, const Product& product) {
      const mpq_class& unknown = *next++;
      if (unknown <= 0) return;
      mpq_class weight = unknown * power_of(2, products_.shift(product) + exponents_[identity]) / multiplier;
      if (!exact) weight = round_to_place(weight, place(Real(multiplier) * products_.shape(product).mag()));
      if (weight != 0) combination[product] += weight;
    };
    for (const std::vector<Product>* offered : {&supply_[identity].first, &supply_[identity].reserve}) {
      for (const Product& product : *offered) {
        take(group == nullptr ? result.slack : group->plus, product);
        if (group != nullptr) take(group->minus, product);
      }
    }
    if (group == nullptr) continue;
    simplify(group->plus, products_);
    simplify(group->minus, products_);
    for (Multiple& member : group->members)
      member.ratio = exact ? member.ratio : short_above(member.ratio, kPlaces + 1);
  }
  simplify(result.slack, products_);
  return result;
}

}  // namespace fpcert::generator::polynomial::krivine_stengle
