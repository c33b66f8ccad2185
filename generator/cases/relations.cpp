#include "generator/cases/relations.hpp"

#include <fmt/core.h>

#include "frontend/syntax/numbers.hpp"

namespace fpcert::cases {
namespace {

constexpr Index kMostMonomials = 48, kLargestCone = 120, kMostRelations = 24, kMostSigns = 6;
constexpr Int kWorkOfOneRelation = 400'000;

Polynomial constant(const mpq_class& value) { return Polynomial::of(value); }

// p = v^power * quotient + remainder, where no term of the remainder has v so often.
struct Division {
  Polynomial quotient, remainder;
};

Division divide(const Polynomial& p, Index variable, Int power) {
  Division parts{{{}, 0, p.most, p.budget}, {{}, 0, p.most, p.budget}};
  for (const auto& [monomial, coefficient] : p.terms) {
    if (std::ranges::count(monomial, variable) < power) {
      parts.remainder.add(monomial, coefficient);
    } else {
      Monomial rest = monomial;
      rest.erase(rest.find(static_cast<char32_t>(variable)), static_cast<Index>(power));
      parts.quotient.add(rest, coefficient);
    }
  }
  return parts;
}

// The greatest variable of p that is below `end`, or kNone.
Index leading(const Polynomial& p, Index end = kNone) {
  Index greatest = kNone;
  for (const auto& [monomial, coefficient] : p.terms) {
    for (const char32_t variable : monomial) {
      if (variable < end && (greatest == kNone || variable > greatest)) greatest = variable;
    }
  }
  return greatest;
}

// A factor of every term would only make a multiplier 0 somewhere.
Polynomial without_common_factors(Polynomial p) {
  const Monomial first = p.terms.begin()->first;
  for (const char32_t variable : first) {
    Division parts = divide(p, variable, 1);
    if (parts.remainder.terms.empty()) p = std::move(parts.quotient);
  }
  return p;
}

void append(std::vector<Product>& products, const Polynomial& p, const std::optional<Factor>& last) {
  for (const auto& [monomial, coefficient] : p.terms) {
    Product& product = products.emplace_back(Product{coefficient});
    for (const char32_t variable : monomial) product.factors.push_back({variable});
    if (last) product.factors.push_back(*last);
  }
}

// Takes the variables out of a goal, the last first. Throughout,
//     multiplier * goal = sum over the parts of cofactor * factor + rest.
class Elimination {
 public:
  // `tests` are factors whose values are known to be small, or to have one sign.
  Elimination(const Graph& graph, Relation goal, std::vector<Factor> tests)
      : graph_(graph), relation_(std::move(goal)), tests_(std::move(tests)) {
    budget_.limits.work = kWorkOfOneRelation;
  }

  // Nothing if the polynomials grow large, or if no equation or test is of use.
  std::optional<Relation> relation() try {
    rest_ = value(relation_.node) + constant(-relation_.about);
    for (Index v = leading(rest_); v != kNone; v = leading(rest_, v)) {
      const bool substituted = std::ranges::any_of(tests_, [&](const Factor& test) { return substitute(v, test); });
      if (!substituted && !relation_.over.contains(v) && graph_[v].op == Op::Div) eliminate_quotient(v);
      if (!substituted && !relation_.over.contains(v) && graph_[v].op == Op::Sqrt) eliminate_root(v);
      if (rest_.terms.size() > kMostMonomials) return std::nullopt;
    }
    relation_.multiplier.clear();
    append(relation_.multiplier, multiplier_, std::nullopt);
    for (const auto& [factor, cofactor] : parts_) append(relation_.products, cofactor, factor);
    const bool modest = relation_.products.size() + relation_.multiplier.size() <= kMostMonomials;
    return modest && !parts_.empty() ? std::optional(relation_) : std::nullopt;
  } catch (const Rejection&) {
    return std::nullopt;
  }

 private:
  Polynomial value(Index node) { return expansions(graph_, {node}, relation_.over, budget_).at(node); }
  void add_part(const Factor& factor, const Polynomial& cofactor) {
    const auto known = std::ranges::find(parts_, factor, &std::pair<Factor, Polynomial>::first);
    (known != parts_.end() ? known->second : parts_.emplace_back(factor, Polynomial()).second) += cofactor;
  }
  void multiply(const Polynomial& by) {
    multiplier_ = multiplier_ * by;
    rest_ = rest_ * by;
    for (auto& [factor, cofactor] : parts_) cofactor = cofactor * by;
  }

  // If test = c v + others, then v A = (A / c) test - (A / c) others.
  bool substitute(Index v, const Factor& test) {
    const Polynomial whole = value(test.node) + constant(-test.less);
    const auto [slope, others] = divide(whole, v, 1);
    if (test.node > relation_.node || leading(whole) != v || !slope.flat()) return false;
    const Polynomial inverse = constant(1 / slope.terms.begin()->second);
    for (Division at = divide(rest_, v, 1); !at.quotient.terms.empty(); at = divide(rest_, v, 1)) {
      add_part(test, at.quotient * inverse);
      rest_ = at.remainder + -(at.quotient * inverse * others);
    }
    return true;
  }
  // y (q A + B) = A (q y - x) + A x + y B.
  void eliminate_quotient(Index q) {
    const Polynomial x = value(graph_[q].x), y = value(graph_[q].y);
    for (Division at = divide(rest_, q, 1); !at.quotient.terms.empty(); at = divide(rest_, q, 1)) {
      multiply(y);
      add_part({q, 0, true}, at.quotient);
      rest_ = at.quotient * x + y * at.remainder;
    }
  }
  // r r A = A (r r - x) + A x. What is left is r A + B, whose product with r A - B has only r r.
  void eliminate_root(Index r) {
    reduce_square(r);
    const Division at = divide(rest_, r, 1);
    if (at.quotient.terms.empty() || at.remainder.terms.empty()) return;
    multiply(without_common_factors(value(r) * at.quotient + -at.remainder));
    reduce_square(r);
  }
  void reduce_square(Index r) {
    for (Division at = divide(rest_, r, 2); !at.quotient.terms.empty(); at = divide(rest_, r, 2)) {
      add_part({r, 0, true}, at.quotient);
      rest_ = at.remainder + at.quotient * value(graph_[r].x);
    }
  }

  const Graph& graph_;
  Relation relation_;
  std::vector<Factor> tests_;
  Budget budget_;
  Polynomial multiplier_ = constant(1), rest_;
  std::vector<std::pair<Factor, Polynomial>> parts_;
};

Index uncast(const Graph& graph, Index id) {
  while (one_of(graph[id].op, {Op::Cast, Op::Real, Op::Perturb})) id = graph[id].x;
  return id;
}

class Proposer {
 public:
  Proposer(const Region& region, const Model& model) : region_(region), graph_(region.graph), model_(model) {}

  std::vector<Relation> proposals() {
    for (const Index gap : gaps_in(graph_)) {
      // One that is well below the roundoff needs no help.
      const bool found = gap < model_.done && model_.states[gap].live && !graph_[gap].constant;
      if (found && model_.states[uncast(graph_, graph_[gap].x)].error < 16 * model_.states[gap].real.mag())
        for_gap(gap);
    }
    for (Index id = graph_.body; id < model_.done && found_.size() < kMostRelations; ++id) {
      if (!model_.states[id].live || graph_[id].constant) continue;
      if (graph_[id].op == Op::Div && !graph_[graph_[id].y].constant) for_quotient(id);
    }
    if (model_.done < graph_.nodes.size()) for_fault(graph_[model_.done]);
    return std::move(found_);
  }

 private:
  std::optional<Relation> derive(Relation goal, const std::vector<Factor>& tests) {
    const std::vector<bool> cone = cone_of(graph_, {goal.node});
    if (static_cast<Index>(std::ranges::count(cone, true)) > kLargestCone) return std::nullopt;
    region_.budget.spend(kWorkOfOneRelation / 20);
    return Elimination(graph_, std::move(goal), tests).relation();
  }
  // With the operands of the tests as variables, and with what those are polynomials in.
  void by_tests(Index node, const std::vector<Factor>& tests) {
    std::set<Index> operands;
    for (const Factor& test : tests) {
      const Index id = uncast(graph_, test.node);
      const bool difference = graph_[id].op == Op::Sub && test.less == 0;
      for (const Index operand : difference ? std::vector{graph_[id].x, graph_[id].y} : std::vector{id}) {
        const Index inner = uncast(graph_, operand);
        if (one_of(graph_[inner].op, {Op::Add, Op::Sub, Op::Mul}) && !graph_[inner].constant) operands.insert(inner);
      }
    }
    std::set<std::set<Index>> choices{operands, {}};
    for (const Index operand : operands) {
      if (operands.size() == 2) choices.insert({operand});
    }
    for (const std::set<Index>& over : choices) {
      const std::optional<Relation> relation = derive({.node = node, .over = over}, tests);
      if (relation && texts_.insert(cases::text_of(*relation, graph_)).second) found_.push_back(*relation);
    }
  }

  // On a band, a tested value is within its error of 0, and the operand of a floor within its error of a step.
  void for_gap(Index gap) {
    if (region_.bands.empty()) return;
    std::vector<Factor> tests;
    for (const Index band : region_.bands) {
      if (band >= model_.done || !model_.states[band].live || graph_[band].boolean) continue;
      const Interval& real = model_.states[band].real;
      tests.push_back({band, rounded(real.lo + real.hi, integers(Op::Nearest)).rational() / 2});
    }
    by_tests(gap, tests);
    // The sign of another tested value may bound the gap on one side, as when three values are sorted.
    const std::vector<Factor> signs = known_signs();
    for (Index i = 0; i < std::min(signs.size(), kMostSigns); ++i) {
      if (std::ranges::count(tests, signs[i]) > 0) continue;
      std::vector<Factor> more = tests;
      more.push_back(signs[i]);
      by_tests(gap, more);
    }
  }

  // The differences that constraints and decisions are about.
  [[nodiscard]] std::vector<Factor> known_signs() const {
    std::vector<Factor> tests;
    for (Index id = 0; id < model_.done; ++id) {
      const bool settled = model_.states[id].live && (region_.facts[id].point() || region_.float_facts[id].point());
      const Index test = graph_[id].op == Op::Not && settled ? graph_[id].x : id;
      if (settled && graph_[test].op == Op::Negative && !graph_[test].constant) tests.push_back({graph_[test].x});
    }
    return tests;
  }
  void for_fault(const Node& node) {
    if (!one_of(node.op, {Op::Sqrt, Op::Log, Op::Div})) return;
    const Index operand = node.op == Op::Div ? node.y : node.x;
    if (!for_factors(operand)) by_tests(operand, known_signs());
  }
  // A product has a sign if its factors have, and a factor may be a tested value in other words. False if none is.
  bool for_factors(Index product) {
    const Index id = uncast(graph_, product);
    const Node& node = graph_[id];
    if (node.constant || !model_.states[id].live || !model_.states[id].real.has_zero()) return false;
    if (node.op == Op::Mul) {
      const bool first = for_factors(node.x);
      return (node.y != node.x && for_factors(node.y)) || first;
    }
    if (!tried_.insert(id).second) return false;
    for (const Factor& test : known_signs()) {
      const std::optional<Relation> relation = derive({.node = id}, {test});
      if (!relation || !has_one_sign(*relation)) continue;
      found_.push_back(*relation);
      for (const Index other : factors_) for_pair(std::min(id, other), std::max(id, other));
      factors_.push_back(id);
      return true;
    }
    return false;
  }
  // Two such factors may add up to something simpler. Then one is far from 0 wherever the other is near it.
  void for_pair(Index first, Index second) try {
    Budget budget;
    budget.limits.work = kWorkOfOneRelation / 10;
    const std::map<Index, Polynomial> values = expansions(graph_, {first, second}, {}, budget);
    const Polynomial &x = values.at(first), &y = values.at(second);
    for (const auto& [monomial, coefficient] : x.terms) {
      if (!y.terms.contains(monomial)) continue;
      const mpq_class ratio = y.terms.at(monomial) / coefficient;
      if (ratio > 0 || (y + x * constant(-ratio)).terms.size() >= y.terms.size()) continue;
      found_.push_back({.node = second, .products = {{ratio, {{first}}}}});
      return;
    }
  } catch (const Rejection&) {
    return;
  }

  // A quotient is often on one side of the ratio of the terms that its two parts share, or of 1 or -1. Then what is
  // left after elimination has one sign. Sums that are factors stay variables, so that their squares are seen.
  void for_quotient(Index id) {
    std::set<Index> sums;
    const std::vector<bool> cone = cone_of(graph_, {id});
    for (Index inner = 0; inner < id; ++inner) {
      if (!cone[inner] || graph_[inner].op != Op::Mul || graph_[inner].constant) continue;
      for (const Index factor : {uncast(graph_, graph_[inner].x), uncast(graph_, graph_[inner].y)}) {
        if (one_of(graph_[factor].op, {Op::Add, Op::Sub}) && !graph_[factor].constant) sums.insert(factor);
      }
    }
    const Interval& real = model_.states[id].real;
    for (const mpq_class& about : limits_of(id, sums)) {
      if (about <= real.lo.rational() || about >= real.hi.rational()) continue;
      const auto found_by = [&](const std::set<Index>& over, const std::vector<Factor>& tests) {
        const std::optional<Relation> relation = derive({.node = id, .about = about, .over = over}, tests);
        if (!relation || !has_one_sign(*relation)) return false;
        found_.push_back(*relation);
        return true;
      };
      if (found_by({}, {}) || (!sums.empty() && found_by(sums, {}))) continue;
      for (const Factor& test : tests_of_operands(graph_[id])) {
        if (found_by({}, {test})) break;
      }
    }
  }
  // Those that compare the two operands themselves.
  [[nodiscard]] std::vector<Factor> tests_of_operands(const Node& node) const {
    std::vector<Factor> tests = known_signs();
    const std::set operands{uncast(graph_, node.x), uncast(graph_, node.y)};
    std::erase_if(tests, [&](const Factor& test) {
      const Node& difference = graph_[test.node];
      return difference.op != Op::Sub ||
             std::set{uncast(graph_, difference.x), uncast(graph_, difference.y)} != operands;
    });
    return tests;
  }
  std::set<mpq_class> limits_of(Index id, const std::set<Index>& over) try {
    std::set<mpq_class> limits{1, -1};
    Budget budget;
    budget.limits.work = kWorkOfOneRelation / 10;
    const std::map<Index, Polynomial> values = expansions(graph_, {graph_[id].x, graph_[id].y}, over, budget);
    const Polynomial &x = values.at(graph_[id].x), &y = values.at(graph_[id].y);
    for (const auto& [monomial, coefficient] : x.terms) {
      if (y.terms.contains(monomial)) limits.insert(coefficient / y.terms.at(monomial));
      if (x.terms.size() == 1) limits.insert({coefficient, -coefficient});
    }
    return limits;
  } catch (const Rejection&) {
    return {};
  }
  bool has_one_sign(const Relation& relation) try {
    const Quotient quotient = verified(relation, graph_, region_.budget);
    return enclose({0, quotient.numerator, {{1}}}, model_, region_.budget).one_signed();
  } catch (const Rejection&) {
    return false;
  }

  const Region& region_;
  const Graph& graph_;
  const Model& model_;
  std::vector<Relation> found_;
  std::set<Index> tried_;        // as factors
  std::vector<Index> factors_;   // those of them that got a relation
  std::set<std::string> texts_;  // of those that came from tests
};

std::string text_of(const std::vector<Product>& products, const Graph& graph) {
  std::string text;
  for (const auto& [weight, factors] : products) {
    text += " (" + frontend::exact_text(weight);
    for (const auto& [node, less, equation] : factors) {
      const std::string name = name_of(graph, node);
      if (equation) {
        text += fmt::format(" (equation {})", node);
      } else {
        text += less == 0 ? " " + name : fmt::format(" ({} {})", node, frontend::exact_text(less));
      }
    }
    text += ")";
  }
  return text;
}

}  // namespace

std::vector<Relation> propose_relations(const Region& region, const Model& model) {
  return Proposer(region, model).proposals();
}

std::string text_of(const Relation& relation, const Graph& graph) {
  std::string text = "(relation " + name_of(graph, relation.node);
  if (relation.about != 0) text += " (about " + frontend::exact_text(relation.about) + ")";
  std::string over;
  for (const Index node : relation.over) over += " " + std::to_string(node);
  if (!over.empty()) text += " (over" + over + ")";
  const std::string times = text_of(relation.multiplier, graph);
  if (times != " (1)") text += " (times" + times + ")";
  return text + text_of(relation.products, graph) + ")";
}

}  // namespace fpcert::cases
