// Lists, counts and multiplies out products of generators.
#include "generator/krivine_stengle/products.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "generator/numbers/elementary.hpp"

namespace fpcert::generator::polynomial::krivine_stengle {

Inputs inputs_of(const Ring& ring, const Polynomial& shape) {
  Inputs inputs;
  for (const Entry& entry : shape.entries) {
    inputs.insert(ring.inputs(entry.monomial).begin(), ring.inputs(entry.monomial).end());
  }
  return inputs;
}

Products::Products(Expansion& goal, const Graph& graph, const std::vector<const Polynomial*>& shapes)
    : ring_(goal.ring), graph_(graph), first_constraint_(2 * graph.inputs.size()) {
  for (const Polynomial* shape : shapes) inputs_.merge(inputs_of(ring_, *shape));
  std::vector<bool> taken(goal.constraints.size());
  for (bool grown = true; std::exchange(grown, false);) {
    for (std::size_t i = 0; i < taken.size(); ++i) {
      // One that holds on the whole box adds nothing to the box's generators.
      if (taken[i] || goal.constraints[i].shape.range().lo >= 0) continue;
      Inputs own = inputs_of(ring_, goal.constraints[i].shape);
      if (std::ranges::none_of(own, [this](std::size_t input) { return inputs_.contains(input); })) continue;
      inputs_.merge(own);
      taken[i] = grown = true;
    }
  }
  for (std::size_t i = 0; i < taken.size(); ++i) {
    if (!taken[i]) continue;
    constraints_.push_back(&goal.constraints[i]);
    constraint_shifts_.push_back(-exponent_of(goal.constraints[i].shape.mag()));
  }
  shapes_.emplace(Product(), Polynomial(mpq_class(1)));
}

std::vector<Products::Generator> Products::generators(const Inputs& inputs) const {
  std::vector<Generator> result;
  for (const std::size_t input : inputs) result.insert(result.end(), {{2 * input, 1}, {2 * input + 1, 1}});
  for (std::size_t i = 0; i < constraints_.size(); ++i) {
    const Polynomial& shape = constraints_[i]->shape;
    if (std::ranges::includes(inputs, inputs_of(ring_, shape)))
      result.push_back({first_constraint_ + i, ring_.degree(shape)});
  }
  return result;
}

void Products::extend(Product& product, std::span<const Generator> generators, int degree, std::vector<Product>& all) {
  if (degree == 0) return all.push_back(product);
  for (; !generators.empty(); generators = generators.subspan(1)) {
    if (generators.front().degree > degree) continue;
    product.push_back(generators.front().number);
    extend(product, generators, degree - generators.front().degree, all);
    product.pop_back();
  }
}

std::vector<Product> Products::dense(const Inputs& inputs, int degree) const {
  std::vector<Product> all;
  Product product;
  extend(product, generators(inputs), degree, all);
  return all;
}

Block Products::dense_size(const Inputs& inputs, int degree) const {
  // By degree: the number of products, and the sum over them of the product of their generators' lengths.
  const auto top = static_cast<std::size_t>(degree);
  std::vector<double> counts(top + 1), lengths(top + 1);
  counts[0] = lengths[0] = 1;
  for (const Generator& generator : generators(inputs)) {
    const Constraint* listed = constraint(generator.number);
    const auto length = static_cast<double>(listed != nullptr ? listed->shape.entries.size() : 2);
    const auto step = static_cast<std::size_t>(generator.degree);
    for (std::size_t d = step; d <= top; ++d) {
      counts[d] += counts[d - step];
      lengths[d] += lengths[d - step] * length;
    }
  }
  const auto variables = static_cast<double>(inputs.size());
  const double rows = monomial_count(variables, degree);
  const double longest =
      constraints_.empty() && variables > 0 ? generator::whole_power(1 + degree / variables, inputs.size()) : rows;
  return {rows, counts[top], std::min(lengths[top], counts[top] * std::ceil(longest))};
}

// Each input of the monomial, with its exponent.
std::vector<std::pair<std::size_t, std::size_t>> Products::powers(Monomial monomial) const {
  std::vector<std::pair<std::size_t, std::size_t>> result;
  for (const std::size_t input : ring_.inputs(monomial)) {
    if (result.empty() || result.back().first != input) result.emplace_back(input, 0);
    ++result.back().second;
  }
  return result;
}

// It looks only one degree down, so past a gap it keeps a monomial that it need not, which does no harm.
std::set<Monomial> Products::support(const std::vector<const Polynomial*>& shapes) {
  std::set<Monomial> all{kOne};
  for (const Polynomial* shape : shapes) {
    for (const Entry& entry : shape->entries) all.insert(entry.monomial);
  }
  std::set<Monomial> result = all;
  for (const Monomial monomial : all) {
    const std::vector<std::size_t> factors = ring_.inputs(monomial);
    for (std::size_t skipped = 0; skipped < factors.size(); ++skipped) {
      Monomial divisor = kOne;
      for (std::size_t i = 0; i < factors.size(); ++i) {
        if (i != skipped) divisor = ring_.times(divisor, ring_.variable(factors[i]));
      }
      result.erase(divisor);
    }
  }
  return result;
}

std::vector<Product> Products::sparse(const std::set<Monomial>& support) const {
  std::vector<Product> all;
  for (const Monomial monomial : support) {
    std::vector<Product> partial(1);
    for (const auto& [input, exponent] : powers(monomial)) {
      for (const Product& before : std::exchange(partial, {})) {
        for (std::size_t rising = 0; rising <= exponent; ++rising) {
          Product& product = partial.emplace_back(before);
          product.insert(product.end(), rising, 2 * input);
          product.insert(product.end(), exponent - rising, 2 * input + 1);
        }
      }
    }
    all.insert(all.end(), partial.begin(), partial.end());
  }
  return all;
}

Block Products::sparse_size(const std::set<Monomial>& support) const {
  Block block;
  std::set<std::size_t> variables;
  int degree = 0;
  for (const Monomial monomial : support) {
    double divisors = 1;
    for (const auto& [input, exponent] : powers(monomial)) {
      divisors *= static_cast<double>(exponent + 1);
      variables.insert(input);
    }
    degree = std::max(degree, ring_.degree(monomial));
    block.columns += divisors;
    block.entries += divisors * divisors;
  }
  block.rows = std::min(block.columns, monomial_count(static_cast<double>(variables.size()), degree));
  return block;
}

std::vector<Product> Products::lone_constraints() const {
  std::vector<Product> all;
  all.reserve(constraints_.size());
  for (std::size_t i = 0; i < constraints_.size(); ++i) all.push_back({first_constraint_ + i});
  return all;
}

const Polynomial& Products::shape(const Product& product) {
  if (const auto found = shapes_.find(product); found != shapes_.end()) return found->second;
  const std::size_t last = product.back();
  Polynomial result;
  if (product.size() > 1) {
    result = ring_.product(shape(Product(product.begin(), product.end() - 1)), shape({last}));
  } else if (const Constraint* listed = constraint(last)) {
    result = listed->shape;
  } else {
    result = ring_.line(mpq_class(1, 2), mpq_class(last % 2 == 0 ? 1 : -1, 2), last / 2);
  }
  return shapes_.emplace(product, std::move(result)).first->second;
}

std::int64_t Products::shift(const Product& product) const {
  std::int64_t sum = 0;
  for (const std::size_t generator : product) {
    sum += generator < first_constraint_ ? 1 : constraint_shifts_[generator - first_constraint_];
  }
  return sum;
}

const Constraint* Products::constraint(std::size_t generator) const {
  return generator < first_constraint_ ? nullptr : constraints_[generator - first_constraint_];
}

std::string Products::name(std::size_t generator) const {
  if (const Constraint* listed = constraint(generator)) return std::to_string(listed->place);
  return (generator % 2 == 0 ? "+" : "-") + graph_.inputs[generator / 2].name;
}

}  // namespace fpcert::generator::polynomial::krivine_stengle
