// The `krivine-stengle` rule: the bound minus the goal is a sum of products that are not negative, with weights from an
// LP. A sparse LP comes first, with only the products that the goal's own monomials call for. If its bound is the
// goal's value at a corner, no other can do better. Otherwise all products of the relaxation order are offered as well.
#include "generator/krivine_stengle/rule.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "generator/krivine_stengle/corners.hpp"
#include "generator/krivine_stengle/relaxation.hpp"
#include "generator/polynomial/spelling.hpp"

namespace fpcert::generator::polynomial::krivine_stengle {
namespace {

constexpr double kSimplexLimit = 3e9;  // steps; under a minute
constexpr double kOverrun = 2;         // how far an LP may run past the steps left, since its cost is only estimated
constexpr double kFallbackShare = 8;   // exact mode gets this fraction of the steps left, unless it was asked for
constexpr double kInaccurate = 1e-7;   // a residual above this share of the goal calls for exact mode
constexpr double kOptimal = 1e-9;      // a gap below this share is closed
constexpr std::size_t kSmallRows = 12, kMostExactRows = 1000;

// The size of a whole LP. A group has each product twice, and the second is in the first identity too.
struct Size : Block {
  void add(const Block& block, bool group) {
    rows += block.rows;
    columns += block.columns * (group ? 2 : 1);
    entries += block.entries * (group ? 3 : 1);
  }
  [[nodiscard]] double cost() const { return simplex_cost(rows, entries, entries); }
  // Of products in reserve, about one in eight is called on.
  [[nodiscard]] double sifting_cost() const { return simplex_cost(rows, entries, entries / 8); }
};

// Every product of one degree in some inputs, for the slack and then for each group.
struct Span {
  Inputs inputs;
  int degree = 0;
};
using Spans = std::vector<Span>;

struct Solution {
  Identity identity;
  Replay replay;
  bool exact = false;
  mpq_class size;
  std::vector<double> peak;
};

class Prover {
 public:
  Prover(const RuleRequest& request, const Forecast& forecast, Expansion& goal)
      : request_(request),
        goal_(goal),
        polynomial_order_(forecast.order),
        lemma_(request.goal.node != kNoNode),
        work_(forecast.cost),
        outline_(sort_terms(goal)),
        products_(goal, request.graph, shapes()) {}

  std::optional<RuleProof> prove() {
    const int least = least_order(), order = std::max(least, request_.degree.value_or(0));
    const std::int64_t most = request_.graph.limits.degree;
    if (order > least && order > most) {
      throw refusal(request_, fmt::format("the relaxation order is over the limit of {}; try a lower --degree, or "
                                          "raise it with --limit degree=COUNT",
                                          most));
    }
    const Spans full = full_spans(order);
    const Size full_size = size(full);
    if (order > least && !request_.allowance && !affordable(full_size.sifting_cost()))
      throw too_large(full_size, order);
    corner_ = best_corner(outline_, goal_.ring, products_, request_.graph.inputs.size());
    if (corner_) orient(*corner_);

    const std::vector<std::set<Monomial>> supports = sparse_supports();
    Size sparse_size;
    for (std::size_t i = 0; i < supports.size(); ++i) sparse_size.add(products_.sparse_size(supports[i]), i > 0);
    if (!affordable(sparse_size.cost())) {
      if (request_.allowance) return {};
      throw too_large(sparse_size, order);
    }
    const Supply sparse = sparse_supply(supports);
    solve(sparse);

    // At order 1 there are no other products. If all are too many, each group gets those of its own inputs and degree.
    if (!optimal() && order > 1 && order <= most && !products_.inputs().empty()) {
      const Spans spans = affordable(full_size.sifting_cost()) ? full : own_spans(least);
      if (affordable(size(spans).sifting_cost())) solve(with_reserve(sparse, spans));
    }
    if (best_) return proof();
    if (request_.allowance) return {};

    throw refusal(request_,
                  "GLPK found no solution of the Krivine-Stengle LP; try --method bernstein or --method auto");
  }

 private:
  [[nodiscard]] std::vector<const Polynomial*> shapes() const {
    std::vector<const Polynomial*> all{&outline_.settled};
    for (const Group& group : outline_.groups) all.push_back(&group.shape);
    return all;
  }

  // The error is linear in each rounding error, which takes one degree from the groups.
  [[nodiscard]] int least_order() const {
    int order = 1;
    for (const Polynomial* shape : shapes()) order = std::max(order, goal_.ring.degree(*shape) + (lemma_ ? 0 : 1));
    for (const Constraint* constraint : products_.constraints()) {
      order = std::max(order, goal_.ring.degree(constraint->shape));
    }
    return order;
  }

  // With each shape positive where the goal is greatest, few `minus` products are needed, and those cost the most.
  void orient(const Corner& corner) {
    for (std::size_t i = 0; i < outline_.groups.size(); ++i) {
      if (!corner.negative[i]) continue;
      Group& group = outline_.groups[i];
      group.shape = -std::move(group.shape);
      for (Multiple& member : group.members) member.ratio = -member.ratio;
    }
  }

  std::vector<std::set<Monomial>> sparse_supports() {
    std::vector<const Polynomial*> all = shapes();
    for (const Constraint* constraint : products_.constraints()) all.push_back(&constraint->shape);
    std::vector<std::set<Monomial>> supports{products_.support(all)};
    for (const Group& group : outline_.groups) supports.push_back(products_.support({&group.shape}));
    return supports;
  }

  [[nodiscard]] Supply sparse_supply(const std::vector<std::set<Monomial>>& supports) const {
    Supply supply;
    for (const std::set<Monomial>& support : supports) supply.push_back({products_.sparse(support), {}});
    for (Product& product : products_.lone_constraints()) supply.front().first.push_back(std::move(product));
    return supply;
  }

  [[nodiscard]] Supply with_reserve(Supply supply, const Spans& spans) const {
    for (std::size_t i = 0; i < spans.size(); ++i)
      supply[i].reserve = products_.dense(spans[i].inputs, spans[i].degree);
    return supply;
  }

  [[nodiscard]] Spans full_spans(int order) const {
    Spans spans(outline_.groups.size() + 1, {products_.inputs(), order - 1});
    spans.front().degree = order;
    return spans;
  }

  [[nodiscard]] Spans own_spans(int order) const {
    Spans spans{{products_.inputs(), order}};
    for (const Group& group : outline_.groups)
      spans.push_back({inputs_of(goal_.ring, group.shape), goal_.ring.degree(group.shape)});
    return spans;
  }

  [[nodiscard]] Size size(const Spans& spans) const {
    Size result;
    for (const Span& span : spans) result.add(products_.dense_size(span.inputs, span.degree), &span != spans.data());
    return result;
  }

  [[nodiscard]] bool optimal() const {
    return best_ && corner_ && outline_.scale * best_->identity.bound - corner_->value <= best_->size * kOptimal;
  }

  [[nodiscard]] double steps_left() const {
    return (request_.allowance ? static_cast<double>(*request_.allowance) : kSimplexLimit) - work_;
  }
  [[nodiscard]] bool affordable(double cost) const { return cost <= steps_left(); }

  [[nodiscard]] Refusal too_large(const Size& size, int order) const {
    return refusal(request_, fmt::format("the Krivine-Stengle LP of order {} is too large to solve: {} rows and {} "
                                         "columns; try {}--method bernstein or --method auto",
                                         order, count_text(size.rows), count_text(size.columns),
                                         order > least_order() ? "a lower --degree, " : ""));
  }

  Solution solution(const Relaxation& relaxation, const std::vector<mpq_class>& unknowns, bool exact) {
    Solution result{relaxation.weights(unknowns, exact), {}, false, relaxation.size(), {}};
    const std::optional<std::int64_t> place =
        exact ? std::nullopt : std::optional(relaxation.place(Real(outline_.scale)));
    result.replay = replay(result.identity, goal_, products_, place);
    result.exact = exact && result.replay.residual == 0 && !result.replay.rounded && goal_.exact();
    return result;
  }

  // The dual of the first identity is a mean over the region, with its mass where the goal is greatest.
  std::vector<double> peak(const Simplex& simplex) {
    std::vector<double> variables(request_.graph.inputs.size());
    const double mass = simplex.dual(kOne);
    for (const std::size_t input : products_.inputs()) {
      const double mean = simplex.dual(goal_.ring.variable(input)) / mass;
      variables[input] = std::isfinite(mean) ? mean : 0;
    }
    return variables;
  }

  void solve(const Supply& supply) {
    const Relaxation relaxation(outline_, lemma_, supply, products_);
    Simplex simplex(relaxation.program());
    const double enough = corner_ ? relaxation.cost_of(corner_->value) + kOptimal / 2 : 0;
    std::optional<Solution> found;
    if (const auto unknowns = simplex.solve(kOverrun * steps_left(), enough))
      found = solution(relaxation, *unknowns, false);

    // A lemma may hinge on a difference far below the tolerance of the floating-point simplex.
    const bool delicate = lemma_ && goal_.exact() && simplex.rows() <= kSmallRows;
    const bool inaccurate = !found || found->replay.residual > Real(found->size) * kInaccurate;
    if (request_.exact_lp || delicate || (inaccurate && !request_.allowance && simplex.rows() <= kMostExactRows)) {
      if (request_.exact_lp) found.reset();
      const double steps = request_.exact_lp ? steps_left() : steps_left() / kFallbackShare;
      if (const auto unknowns = simplex.solve_exactly(steps)) {
        Solution exact = solution(relaxation, *unknowns, (request_.exact_lp || delicate) && goal_.exact());
        if (!found || exact.replay.bound <= found->replay.bound) found = std::move(exact);
      }
    }
    work_ += simplex.work();

    if (!found || (best_ && best_->replay.bound <= found->replay.bound)) return;
    found->peak = peak(simplex);
    best_ = std::move(found);
  }

  [[nodiscard]] RuleProof proof() const {
    RuleProof result;
    result.text = rule_text(best_->identity, goal_, products_, polynomial_order_, best_->exact && request_.exact_lp);
    result.bound = best_->replay.bound;
    result.constraints = constraints_used(best_->identity, products_);
    result.peak = input_at(request_.summary.box, optimal() ? corner_->variables : best_->peak);
    result.work = static_cast<std::int64_t>(work_);
    return result;
  }

  const RuleRequest& request_;
  Expansion& goal_;
  int polynomial_order_;
  bool lemma_;
  double work_;
  Identity outline_;
  Products products_;
  std::optional<Corner> corner_;
  std::optional<Solution> best_;
};

}  // namespace

std::optional<RuleProof> prove(const RuleRequest& request) {
  std::optional<int> series_order = request.degree;
  if (series_order && request.goal.node == kNoNode) series_order = std::max(1, *series_order - 1);
  // The LP has about a row for each term. Only an allowance needs this early guess; a refusal gives the true size.
  const auto guess = [&request](const Forecast& forecast) {
    const double rows = forecast.extent.terms / (request.goal.node == kNoNode ? 2 : 1);
    return request.allowance ? simplex_cost(rows, 8 * rows, 8 * rows) : 0;
  };
  const auto too_large = [&request](const Forecast& forecast) {
    return refusal(request, fmt::format("the Krivine-Stengle LP is too large to solve: its polynomials have degree {} "
                                        "and up to {} terms, each a row; try {}--method auto",
                                        forecast.order, count_text(forecast.extent.terms),
                                        request.degree && forecast.extent.series ? "a lower --degree or " : ""));
  };
  const std::optional<Forecast> forecast = plan(request, request.constraints, series_order, guess, too_large);
  if (!forecast) return {};
  std::optional<Expansion> goal = expand(request, request.constraints, forecast->order);
  if (!goal) return {};
  try {
    return Prover(request, *forecast, *goal).prove();
  } catch (const SolverFailure& failure) {
    if (request.allowance) return {};
    throw refusal(request, fmt::format("GLPK failed: {}; try --method bernstein or --method auto", failure.what()));
  }
}

}  // namespace fpcert::generator::polynomial::krivine_stengle
