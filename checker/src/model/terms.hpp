// The reverse pass: from the model to a sum of weighted magnitudes that bounds the error of the result.
#pragma once

#include "model/taylor.hpp"

namespace fpcert::checker {

template <class Shape>
struct Term {
  Dyadic weight;
  Enclosure<Shape> factor;

  // The most by which weight * |factor| exceeds slope * factor. That is convex, so the ends of the range decide.
  [[nodiscard]] Dyadic excess(const Interval& slope) const {
    const auto at = [&](const Interval& end) { return (weight * abs(end) - slope * end).hi; };
    return std::max(at(factor.range.lo), at(factor.range.hi));
  }
};

// At each input of the region, |error| <= rest + the sum over the terms of weight * |factor|.
template <class Shape>
struct Terms {
  static constexpr Index kConstants = kNone;
  std::map<Index, Term<Shape>> by_node;
  Dyadic rest;
};

template <class Shape>
void accumulate(std::optional<Enclosure<Shape>>& sum, Enclosure<Shape> part, const Folding& folding) {
  sum = sum ? *sum + part : std::move(part);
  if constexpr (std::is_same_v<Shape, Affine>) shorten(sum->shape, folding);
}

// The error of the result is the sum over the nodes of adjoint * (r + d). A node's adjoint is complete when all its
// users have been visited, so the pass goes down the nodes.
template <class Shape>
Terms<Shape> terms_of(const Region& region, const Model& model, const ByNode<Enclosure<Shape>>& values,
                      const Folding& folding = {}) {
  using Form = Enclosure<Shape>;
  const Graph& graph = region.graph;
  Terms<Shape> terms;
  std::map<Index, std::optional<Form>> adjoints;  // of the nodes that are still to be visited
  // The errors of constants are known with their signs, so they are added before any magnitude is taken.
  std::optional<Form> constants;
  // A node without error hands none on, so no derivative is taken with respect to it.
  const auto has_error = [&](Index id) { return model.states[id].error.sign() > 0; };
  if (has_error(graph.result)) adjoints[graph.result] = Form::of(1);
  while (!adjoints.empty()) {
    const auto last = adjoints.extract(std::prev(adjoints.end()));
    const Index id = last.key();
    const Node& node = graph[id];
    const State& z = model.states[id];
    Form& adjoint = *last.mapped();
    region.budget.spend((is_elementary(node.op) ? 1000 : 60) + 4 * adjoint.shape.size());
    // Over a long program an adjoint's radius would grow as fast as intervals do. But a e = a' e + (a - a') e, so a
    // rule that folds goes on with the a' that the form gives without its radius, and |(a - a') e| <= radius * E.
    if constexpr (std::is_same_v<Shape, Affine>) {
      if (folding.kept > 0) {
        terms.rest = terms.rest + adjoint.shape.shed_radius() * z.error;
        adjoint.range = adjoint.shape.range();
      }
    }
    for (const bool second : {false, true}) {
      const Index operand = second ? node.y : node.x;
      if (!has_partial(node, z.slope, second) || !has_error(operand)) continue;
      accumulate(adjoints[operand], times_partial(adjoint, graph, id, z.slope, second, values), folding);
    }
    // |adjoint (r + d)| <= relative |adjoint v| + absolute |adjoint|. In the binade model, relative is 0.
    if (region.simple) {
      terms.rest = terms.rest + adjoint.range.mag() * z.absolute;
      if (z.relative.sign() > 0) terms.by_node.insert(terms.by_node.begin(), {id, {z.relative, adjoint * values[id]}});
    } else if (node.constant) {
      const mpq_class error = node.constant->rounded - node.constant->real;
      region.budget.spend(cost(error));
      accumulate(constants, adjoint * Form{node.constant->error, Shape::of(error)}, folding);
    } else if (z.absolute.sign() > 0) {
      terms.by_node.insert(terms.by_node.begin(), {id, {z.absolute, std::move(adjoint)}});
    }
  }
  if (constants) terms.by_node[terms.kConstants] = {1, std::move(*constants)};
  return terms;
}

// The real values of the model's nodes as polynomials. Variable i runs from -1 to 1 across side i of the box.
// If they are to be `precise`, functions get Taylor models, with long coefficients if the result's format needs them.
inline ByNode<Enclosure<Polynomial>> polynomials(const Region& region, const Model& model, Int order,
                                                 bool precise = false) {
  const bool wide = region.graph.result_format.precision > Dyadic::kBits / 2;
  const auto by_taylor = wide ? precise_value<Precise> : precise_value<Dyadic>;
  ByNode<Enclosure<Polynomial>> values(model.states.size());
  for (Index id = 0; id < values.size(); ++id) {
    const Node& node = region.graph[id];
    const State& z = model.states[id];
    if (!z.live) continue;
    if (node.op == Op::Input) {
      const auto& [lo, hi] = region.box[id];
      region.budget.spend(cost(lo) + cost(hi), 4);
      values[id] = {z.real, Polynomial::line((lo + hi) / 2, (hi - lo) / 2, id, order, region.budget)};
      values[id].shape.precise = precise;
    } else if (node.constant) {
      region.budget.spend(cost(node.constant->real));
      values[id] = {z.real, Polynomial::of(node.constant->real)};
    } else if (precise) {
      values[id] = {z.real, by_taylor(node, z, values, order, region.budget)};
    } else {
      values[id] = Enclosure<Polynomial>::of(z.real, value_of(node, z.slope, values, z.real));
    }
    region.budget.spend(300 + 8 * values[id].shape.size());
  }
  return values;
}

}  // namespace fpcert::checker
