#include "model/model.hpp"

namespace fpcert::checker {
namespace {

constexpr Int kRelationOrder = 64;

bool is_polynomial(const Graph& graph, const Node& node) {
  if (node.op == Op::Div) return graph[node.y].constant && graph[node.y].constant->real != 0;
  return one_of(node.op, {Op::Cast, Op::Perturb, Op::Real, Op::Neg, Op::Add, Op::Sub, Op::Mul});
}

Polynomial expansion(const Graph& graph, const Node& node, const std::map<Index, Polynomial>& values) {
  const Polynomial& x = values.at(node.x);
  switch (node.op) {
    case Op::Neg: return -x;
    case Op::Add: return x + values.at(node.y);
    case Op::Sub: return x + -values.at(node.y);
    case Op::Mul: return x * values.at(node.y);
    case Op::Div: return x * Polynomial::of(mpq_class(1 / graph[node.y].constant->real));
    default: return x;
  }
}

// The divisor of a quotient, or a root itself: the node times this is its x.
Index cofactor(const Graph& graph, Index id) {
  if (graph[id].op != Op::Div && graph[id].op != Op::Sqrt) throw Rejection("only a quotient or a root has an equation");
  return graph[id].op == Op::Div ? graph[id].y : id;
}

Polynomial multiplied_out(const std::vector<Product>& products, const Graph& graph,
                          const std::map<Index, Polynomial>& values) {
  Polynomial sum;
  for (const auto& [weight, factors] : products) {
    Polynomial product = Polynomial::of(weight);
    for (const auto& [id, less, equation] : factors) {
      const Polynomial& value = values.at(id);
      product = product * (equation ? value * values.at(cofactor(graph, id)) + -values.at(graph[id].x)
                                    : value + Polynomial::of(mpq_class(-less)));
    }
    sum += product;
  }
  return sum;
}

// Nothing if a factor has no value in the region. Two equal factors in a row are a square.
std::optional<Interval> sum_of(const std::vector<Product>& products, const Model& model, Budget& budget) {
  Interval sum = 0;
  for (const auto& [weight, factors] : products) {
    budget.spend(1 + factors.size(), 10 + cost(weight));
    Interval product = Interval::of(weight);
    for (Index i = 0; i < factors.size(); ++i) {
      const Factor& factor = factors[i];
      if (!model.states[factor.node].live) return std::nullopt;
      budget.spend(cost(factor.less));
      const Interval value = factor.equation ? 0 : model.states[factor.node].real - Interval::of(factor.less);
      const bool squared = i + 1 < factors.size() && factors[i + 1] == factor;
      product = product * (squared ? square(value) : value);
      if (squared) ++i;
    }
    sum = sum + product;
  }
  return sum;
}

}  // namespace

std::map<Index, Polynomial> expansions(const Graph& graph, std::set<Index> roots, const std::set<Index>& over,
                                       Budget& budget) {
  const auto expands = [&](Index id) {
    return !graph[id].constant && !over.contains(id) && is_polynomial(graph, graph[id]);
  };
  // Operands come before their nodes, so going down the set visits what is added to it.
  for (auto at = roots.end(); at != roots.begin();) {
    const Index id = *--at;
    budget.spend(100);
    if (expands(id)) roots.insert({graph[id].x, graph[id].y == kNone ? graph[id].x : graph[id].y});
  }
  std::map<Index, Polynomial> values;
  for (const Index id : roots) {
    if (graph[id].constant) {
      values[id] = Polynomial::line(graph[id].constant->real, 0, id, kRelationOrder, budget);
    } else {
      values[id] =
          expands(id) ? expansion(graph, graph[id], values) : Polynomial::line(0, 1, id, kRelationOrder, budget);
    }
  }
  return values;
}

Quotient verified(const Relation& relation, const Graph& graph, Budget& budget) {
  std::set<Index> roots{relation.node};
  for (const std::vector<Product>* products : {&relation.multiplier, &relation.products}) {
    for (const Product& product : *products) {
      for (const Factor& factor : product.factors) {
        if (factor.node > relation.node) throw Rejection("a factor comes after the node that the relation bounds");
        roots.insert(factor.node);
        if (factor.equation) roots.insert({cofactor(graph, factor.node), graph[factor.node].x});
      }
    }
  }
  const std::map<Index, Polynomial> values = expansions(graph, std::move(roots), relation.over, budget);
  const Polynomial goal = values.at(relation.node) + Polynomial::of(mpq_class(-relation.about));
  const Polynomial residual =
      multiplied_out(relation.multiplier, graph, values) * goal + -multiplied_out(relation.products, graph, values);
  // A radius assumes variables in [-1, 1], which these are not. Without one, nothing has been dropped.
  if (residual.radius().sign() != 0) throw Rejection("this relation is too large to multiply out exactly");

  Quotient quotient{Interval::of(relation.about), relation.products, relation.multiplier};
  for (const auto& [monomial, coefficient] : residual.terms) {
    Product& product = quotient.numerator.emplace_back(Product{coefficient});
    for (const char32_t variable : monomial) product.factors.push_back({variable});
  }
  return quotient;
}

Interval enclose(const Quotient& quotient, const Model& model, Budget& budget) {
  const std::optional<Interval> numerator = sum_of(quotient.numerator, model, budget);
  const std::optional<Interval> denominator = sum_of(quotient.denominator, model, budget);
  if (!numerator || !denominator || denominator->has_zero()) return anything();
  return quotient.about + *numerator / *denominator;
}

}  // namespace fpcert::checker
