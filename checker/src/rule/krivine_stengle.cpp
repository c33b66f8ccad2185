// A combination of products of generators, with weights that are not negative, is not negative on the region. So
// factor = multiple * (plus - minus) gives |factor| <= |multiple| * (plus + minus), and one last identity bounds the
// sum (Rocca, Magron and Dang). Each identity is expanded exactly, and whatever is left of it is added to the bound.
#include "rule/rule.hpp"

namespace fpcert::checker {
namespace {

constexpr Int kLeastProductOrder = 64;

// Takes the terms out of a goal one by one. Throughout, at each input of the region, the original goal is at most
//     rest + plain + the terms that are still in it.
class Identities {
 public:
  Identities(const Region& region, const KrivineStengle& rule, Goal goal, const ByNode<Enclosure<Polynomial>>& values)
      : region_(region), rule_(rule), goal_(std::move(goal)), values_(values) {}

  Dyadic bound() {
    region_.budget.spend(rule_.signed_terms.size() + 4 * rule_.groups.size(), 40 + cost(rule_.scale));
    for (const auto& [node, multiple] : rule_.signed_terms) take_signed(node, rule_.scale * multiple);
    for (const KrivineStengle::Group& group : rule_.groups) take_group(group);
    for (const auto& [node, term] : goal_.by_node) charge(term.weight * term.factor.range.mag());
    // The slack is not negative, so plain <= scale * bound + (plain + scale * (slack - bound)).
    goal_.plain += times(rule_.scale, expand(rule_.slack) + Polynomial::of(mpq_class(-rule_.bound)));
    return goal_.rest + residual(goal_.plain) + Dyadic::of(rule_.scale * rule_.bound, true);
  }

 private:
  static Polynomial times(const mpq_class& multiple, const Polynomial& p) { return Polynomial::of(multiple) * p; }
  void charge(const Dyadic& amount) { goal_.rest = goal_.rest + amount; }

  // A bound on what is left of an identity.
  [[nodiscard]] Dyadic residual(const Polynomial& left) const {
    if (rule_.exact && !left.terms.empty()) throw Rejection("an identity that is stated to be exact has a residual");
    return left.range().mag();
  }

  // Not negative on the region: (1 + y) / 2 or (1 - y) / 2 for a variable y of [-1, 1], or a constraint's big - small.
  [[nodiscard]] Polynomial generator(const KrivineStengle::Generator& which) const {
    if (which.end != 0) return Polynomial::line({1, 2}, {which.end, 2}, which.index, 1, region_.budget);
    if (!region_.constraints.contains(which.index)) throw Rejection("only a comparison is a generator");
    const Comparison& constraint = region_.constraints.at(which.index);
    const Polynomial& difference = values_[constraint.difference].shape;
    return constraint.above ? difference : -difference;
  }
  // A product's terms above its order go into the radius. That order is never below the number of its factors.
  [[nodiscard]] Polynomial expand(const KrivineStengle::Combination& combination) const {
    Polynomial sum;
    for (const auto& [weight, generators] : combination) {
      const Int order = std::max<Int>(kLeastProductOrder, std::ssize(generators));
      Polynomial product = Polynomial::line(weight, 0, 0, order, region_.budget);
      for (const KrivineStengle::Generator& factor : generators) product = product * generator(factor);
      sum += product;
    }
    return sum;
  }

  // weight |factor| <= slope * factor + excess.
  void take_signed(Index node, const mpq_class& slope) {
    const auto term = goal_.by_node.extract(node);
    if (term.empty()) return;
    goal_.plain += times(slope, term.mapped().factor.shape);
    charge(term.mapped().excess(Interval::of(slope)));
  }

  // |factor| <= |multiple| (plus + minus) + |factor - multiple (plus - minus)|. Summed over the members, plus + minus
  // is needed sum of weight |multiple| times. The group's weight pays for that, and whatever it leaves is charged.
  void take_group(const KrivineStengle::Group& group) {
    const Polynomial plus = expand(group.plus);
    const Polynomial minus = expand(group.minus);
    const Polynomial difference = plus + -minus;
    const Polynomial sum = plus + minus;
    Dyadic uncovered = Dyadic::of(-rule_.scale * group.weight, true);
    for (const auto& [node, multiple] : group.members) {
      const auto term = goal_.by_node.extract(node);
      if (term.empty()) continue;
      const auto& [weight, factor] = term.mapped();
      charge(weight * residual(factor.shape + times(-multiple, difference)));
      uncovered = uncovered + weight * Dyadic::of(abs(multiple), true);
    }
    goal_.plain += times(rule_.scale * group.weight, sum);
    if (uncovered.sign() > 0) charge(uncovered * sum.range().mag());
  }

  const Region& region_;
  const KrivineStengle& rule_;
  Goal goal_;
  const ByNode<Enclosure<Polynomial>>& values_;
};

}  // namespace

Dyadic krivine_stengle(const Region& region, const KrivineStengle& rule, Goal goal,
                       const ByNode<Enclosure<Polynomial>>& values) {
  return Identities(region, rule, std::move(goal), values).bound();
}

}  // namespace fpcert::checker
