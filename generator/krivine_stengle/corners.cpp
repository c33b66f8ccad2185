// Tries every corner of a small box, and climbs from a few corners of a large one.
#include "generator/krivine_stengle/corners.hpp"

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <random>
#include <utility>

#include "frontend/syntax/numbers.hpp"

namespace fpcert::generator::polynomial::krivine_stengle {
namespace {

// A set bit is a variable at -1. Past 64 variables, several share a bit.
using Signs = std::uint64_t;

constexpr std::size_t kExhaustive = 7;
constexpr int kClimbs = 8;
constexpr double kInfeasible = -std::numeric_limits<double>::infinity();

// At a corner, each term of a polynomial is its coefficient times the parity of some of the signs.
class CornerValues {
 public:
  CornerValues(const Polynomial& a, std::int64_t shift, const Ring& ring, const std::vector<Signs>& bits) {
    for (const Entry& entry : a.entries) {
      Signs odd = 0;
      for (const std::size_t input : ring.inputs(entry.monomial)) odd ^= bits[input];
      terms_.emplace_back(odd, a.approximate(entry, shift));
    }
  }

  [[nodiscard]] double at(Signs signs) const {
    double sum = 0;
    for (const auto& [odd, value] : terms_) sum += (std::popcount(odd & signs) & 1) == 0 ? value : -value;
    return sum;
  }

 private:
  std::vector<std::pair<Signs, double>> terms_;
};

template <class Goal>
Signs climb(const Goal& goal, Signs signs, std::size_t bits) {
  double value = goal(signs);
  for (bool improved = true; std::exchange(improved, false);) {
    for (std::size_t bit = 0; bit < bits; ++bit) {
      const double next = goal(signs ^ (Signs{1} << bit));
      if (next <= value) continue;
      value = next;
      signs ^= Signs{1} << bit;
      improved = true;
    }
  }
  return signs;
}

}  // namespace

std::optional<Corner> best_corner(const Identity& identity, const Ring& ring, const Products& products,
                                  std::size_t inputs) {
  const std::size_t count = std::min<std::size_t>(products.inputs().size(), 64);
  std::vector<Signs> bits(inputs);
  Signs next_bit = 1;
  for (const std::size_t input : products.inputs()) bits[input] = std::exchange(next_bit, std::rotl(next_bit, 1));

  const mpq_class constant = identity.settled.constant_term();
  const Polynomial varying = identity.settled + Polynomial(mpq_class(-constant));
  Real size = varying.norm();
  for (const Group& group : identity.groups) size += Real(identity.scale * group.weight) * group.shape.norm();
  const std::int64_t shift = size == 0 ? 0 : -exponent_of(size);
  const CornerValues settled(varying, shift, ring, bits);
  std::vector<CornerValues> groups, constraints;
  for (const Group& group : identity.groups) {
    groups.emplace_back(mpq_class(identity.scale * group.weight) * group.shape, shift, ring, bits);
  }
  for (const Constraint* constraint : products.constraints()) {
    constraints.emplace_back(constraint->shape, -exponent_of(constraint->shape.norm()), ring, bits);
  }
  const auto goal = [&](Signs signs) {
    for (const CornerValues& constraint : constraints) {
      if (constraint.at(signs) < 0) return kInfeasible;
    }
    double sum = settled.at(signs);
    for (const CornerValues& group : groups) sum += std::abs(group.at(signs));
    return sum;
  };

  Signs best = 0;
  double best_value = kInfeasible;
  const auto offer = [&](Signs signs) {
    const double value = goal(signs);
    if (value <= best_value) return;
    best = signs;
    best_value = value;
  };
  if (count <= kExhaustive) {
    for (Signs signs = 0; signs < Signs{1} << count; ++signs) offer(signs);
  } else {
    std::mt19937_64 random;  // the standard fixes its sequence
    for (int i = 0; i < kClimbs; ++i) offer(climb(goal, i == 0 ? 0 : i == 1 ? ~Signs{0} : random(), count));
  }
  if (best_value == kInfeasible) return {};

  Corner corner{{}, constant + best_value * power_of(2, -shift), {}};
  for (const Signs bit : bits) corner.variables.push_back((best & bit) == 0 ? 1 : -1);
  for (const CornerValues& group : groups) corner.negative.push_back(group.at(best) < 0);
  return corner;
}

}  // namespace fpcert::generator::polynomial::krivine_stengle
