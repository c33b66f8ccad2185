// How a batch is laid out, and what is read from it. kernels.cpp has the arithmetic.
#include "generator/witness/batch.hpp"

#include <algorithm>
#include <iterator>
#include <limits>
#include <utility>

namespace fpcert::generator::witness {
namespace {

std::int32_t cost_of(Op op) {
  if (op == Op::Mul) return 2;
  if (op == Op::Div || op == Op::Sqrt) return 4;
  if (op == Op::Add || op == Op::Sub || op == Op::Neg || op == Op::Cast) return 1;
  const bool rational = op == Op::Abs || op == Op::Min || op == Op::Max || (op >= Op::Negative && op != Op::Erf);
  return rational ? 3 : 100;
}

// Whether the node is on an input's way into the program.
bool is_entry(const Graph& graph, NodeId id) {
  const Node& node = graph[id];
  if (node.op == Op::Perturb) return true;
  if (node.op != Op::Cast || id < graph.body) return false;
  NodeId source = node.operands[0];
  if (graph[source].op == Op::Perturb) source = graph[source].operands[0];
  if (graph[source].op != Op::Input) return false;
  const Input& input = graph.inputs[static_cast<std::size_t>(source)];
  return !input.is_float && !input.format.exact();
}

}  // namespace

bool Batch::suits(const Graph& graph) {
  const auto fits = [](const Context& context) { return context.precision <= 53 && context.emax <= 1023; };
  return std::ranges::all_of(graph.nodes, fits, &Node::context) &&
         std::ranges::all_of(graph.inputs, fits, &Input::format);
}

Batch::Batch(const Space& space, const Measure& measure)
    : result_grid_(space.graph.result_format), claim_(measure.claim), modulus_(measure.modulus.value_or(0).get_d()) {
  for (const Input& input : space.graph.inputs) input_grids_.emplace_back(input.format);
  translate(space);
  std::vector<bool> seen(space.inputs());
  std::vector<std::size_t> order;
  const auto use = [&](Index slot) {
    if (slot >= seen.size() || seen[slot]) return;
    seen[slot] = true;
    order.push_back(slot);
  };
  for (const Step& step : steps_) {
    use(step.x);
    use(step.y);
    if (step.op == Op::Array) std::ranges::for_each(arrays_.at(step.self), use);
    cost_ += step.cost;
  }
  use(result_);
  cost_ += 4;
  reorder(std::move(order));
}

Batch::Index Batch::add_constant(const Constant& constant) {
  Slot& slot = slots_.emplace_back();
  const double value = constant.rounded.get_d();
  slot.value.fill(value);
  if (std::isfinite(value)) slot.tail.fill(mpq_class(constant.rounded - value).get_d());
  slot.error.fill(mpq_class(constant.rounded - constant.real).get_d());
  const auto zeros = [](const mpz_class& number) { return static_cast<int>(mpz_scan1(number.get_mpz_t(), 0)); };
  if (value == 0) slot.grain.fill(0x1p500);
  if (value != 0 && slot.tail[0] == 0) {
    slot.grain.fill(std::ldexp(1.0, zeros(constant.rounded.get_num()) - zeros(constant.rounded.get_den())));
  }
  constants_.push_back(static_cast<Index>(slots_.size() - 1));
  return constants_.back();
}

void Batch::translate(const Space& space) {
  const Graph& graph = space.graph;
  std::vector<NodeId> roots = space.conditions;
  roots.push_back(graph.result);
  const std::vector<bool> needed = ancestors(graph, roots);
  slots_.reserve(space.inputs() + static_cast<std::size_t>(std::count(needed.begin(), needed.end(), true)) + 1);
  slots_.resize(space.inputs());
  const Index zero = add_constant({0, 0});
  std::vector<Index> places(graph.nodes.size());
  std::vector<bool> has_tail(slots_.capacity()), required(graph.nodes.size());
  for (const NodeId id : space.conditions) required[static_cast<std::size_t>(id)] = true;
  const auto place = [&](NodeId id) { return id == kNoNode ? zero : places[static_cast<std::size_t>(id)]; };

  for (NodeId id = 0; id < graph.size(); ++id) {
    const auto index = static_cast<std::size_t>(id);
    const Node& node = graph[id];
    if (!needed[index] || node.op == Op::When) continue;
    if (node.op == Op::Input) {
      places[index] = static_cast<Index>(id);
    } else if (const Constant* constant = graph.constant(id)) {
      places[index] = add_constant(*constant);
      has_tail[places[index]] = slots_.back().tail[0] != 0;
    } else if (is_entry(graph, id)) {
      places[index] = place(node.operands[0]);
    } else {
      Step step{node.op,
                static_cast<Index>(slots_.size()),
                place(node.operands[0]),
                place(node.operands[1]),
                place(node.operands[2]),
                Grid(rounding_of(node)),
                node.context.exact()};
      step.tailed = has_tail[step.x] || has_tail[step.y];
      step.required = required[index];
      step.cost = cost_of(node.op) + (step.grid.native() ? 0 : step.grid.rounding == Rounding::NearestEven ? 1 : 5);
      slots_.emplace_back();
      steps_.push_back(step);
      places[index] = step.self;
      has_tail[step.self] = step.exact;
      const bool decides = node.op == Op::Negative || node.op == Op::SignBit || is_whole(node.op);
      if (decides && id >= graph.body) decisions_.push_back(step.self);
      if (node.op == Op::Array)
        std::ranges::transform(graph.arrays.at(id), std::back_inserter(arrays_[step.self]), place);
    }
  }
  for (const Conjunct& conjunct : graph.conjuncts) {
    if (!required[static_cast<std::size_t>(conjunct.node)]) continue;
    const bool compares = conjunct.difference != kNoNode && graph.constant(conjunct.node) == nullptr;
    conditions_.push_back({place(conjunct.node), place(compares ? conjunct.difference : conjunct.node)});
  }
  result_ = place(graph.result);
}

void Batch::reorder(std::vector<std::size_t> order) {
  order_ = std::move(order);
  std::vector<std::size_t> stage_of(slots_.size());
  for (std::size_t k = 0; k < order_.size(); ++k) stage_of[order_[k]] = k + 1;
  stages_.assign(order_.size() + 1, {});
  for (const Step& step : steps_) {
    stage_of[step.self] = std::max({stage_of[step.x], stage_of[step.y], stage_of[step.condition]});
    if (step.op == Op::Array) {
      for (const Index member : arrays_.at(step.self))
        stage_of[step.self] = std::max(stage_of[step.self], stage_of[member]);
    }
    Stage& stage = stages_[stage_of[step.self]];
    ++stage.begin;
    stage.cost += step.cost;
  }
  // A stable counting sort, which keeps every step after its operands.
  std::size_t total = 0;
  for (Stage& stage : stages_) {
    stage.end = total;
    total += std::exchange(stage.begin, stage.end);
  }
  std::vector<Step> sorted(steps_.size());
  for (const Step& step : steps_) sorted[stages_[stage_of[step.self]].end++] = step;
  steps_ = std::move(sorted);
}

void Batch::evaluate() {
  for (const Step& step : steps_) execute(step);
}

void Batch::evaluate_stage(std::size_t stage) {
  for (std::size_t k = stages_[stage + 1].begin; k < stages_[stage + 1].end; ++k) execute(steps_[k]);
}

Lanes Batch::real(Index slot) const {
  Lanes values;
  for (std::size_t l = 0; l < kLanes; ++l)
    values[l] = (slots_[slot].value[l] - slots_[slot].error[l]) + slots_[slot].tail[l];
  return values;
}

Lanes Batch::normalised(Lanes errors) const {
  if (claim_ != Claim::AbsError) {
    const Lanes result = real(result_);
    for (std::size_t l = 0; l < kLanes; ++l)
      errors[l] /= claim_ == Claim::RelError ? result[l] : result_grid_.ulp(result[l]);
  }
  constexpr double kLargest = std::numeric_limits<double>::max();
  for (double& error : errors) error = std::fabs(error) <= kLargest ? std::fabs(error) : -kLargest;
  for (const auto& [condition, difference] : conditions_) {
    const Lanes holds = real(condition), distance = real(difference);
    for (std::size_t l = 0; l < kLanes; ++l) {
      if (holds[l] == 0) errors[l] = std::min(errors[l], 0.0) - (std::fabs(distance[l]) + 0x1p-1000);
    }
  }
  return errors;
}

Lanes Batch::errors() const {
  Lanes errors = slots_[result_].error;
  for (std::size_t l = 0; l < kLanes && modulus_ != 0; ++l) errors[l] = std::remainder(errors[l], modulus_);
  return normalised(errors);
}

// Leaves in `own` the spacing that each step rounds to, or 0 where it has nothing to round.
void Batch::find_grains() {
  for (std::size_t i = 0; i < input_grids_.size(); ++i) {
    for (std::size_t l = 0; l < kLanes; ++l) slots_[i].grain[l] = input_grids_[i].ulp(slots_[i].value[l]);
  }
  for (const Step& step : steps_) {
    const Lanes x = slots_[step.x].grain, y = slots_[step.y].grain;
    Slot& z = slots_[step.self];
    Lanes grain{};
    if (step.op == Op::Mul) {
      for (std::size_t l = 0; l < kLanes; ++l) grain[l] = x[l] * y[l];
    } else if (step.op == Op::Div) {
      for (std::size_t l = 0; l < kLanes; ++l) grain[l] = y[l] == std::fabs(slots_[step.y].value[l]) ? x[l] / y[l] : 0;
    } else if (step.op == Op::Add && step.x == step.y) {
      for (std::size_t l = 0; l < kLanes; ++l) grain[l] = 2 * x[l];
    } else if (is_whole(step.op) || step.op == Op::Invalid) {
      grain.fill(1);
    } else if ((step.op >= Op::Cast && step.op <= Op::Max) || step.op == Op::Select) {
      for (std::size_t l = 0; l < kLanes; ++l) grain[l] = std::min(x[l], y[l]);
    }
    const Grid grid = step.grid;
    for (std::size_t l = 0; l < kLanes; ++l) {
      const double ulp = step.exact ? 0 : grid.ulp(z.value[l]);
      z.own[l] = grain[l] < ulp ? ulp : 0;
      z.grain[l] = std::max(grain[l], ulp);
    }
  }
}

Lanes Batch::potentials(const std::vector<Lanes>& reach, Lanes& bias) {
  find_grains();
  for (Slot& slot : slots_) slot.adjoint.fill(0);
  slots_[result_].adjoint.fill(1);
  Lanes spread{}, fixed{};
  // A branch that is not taken may hold anything, and has the adjoint 0.
  const auto times = [](double adjoint, double factor) {
    const double product = adjoint * factor;
    return product == product ? product : 0;
  };
  for (std::size_t k = steps_.size(); k-- > 0;) {
    const Step& step = steps_[k];
    const Slot& z = slots_[step.self];
    Lanes to_x, to_y, half;
    for (std::size_t l = 0; l < kLanes; ++l) {
      to_x[l] = times(z.adjoint[l], z.by_x[l]);
      to_y[l] = times(z.adjoint[l], z.by_y[l]);
      half[l] = times(z.adjoint[l], z.own[l]) / 2;
      spread[l] += std::fabs(half[l]);
    }
    for (std::size_t l = 0; l < kLanes; ++l) slots_[step.x].adjoint[l] += to_x[l];
    for (std::size_t l = 0; l < kLanes; ++l) slots_[step.y].adjoint[l] += to_y[l];
    for (std::size_t l = 0; l < kLanes && step.op == Op::Element; ++l) {
      if (Slot* source = element(step, slots_[step.x].value[l])) source->adjoint[l] += z.adjoint[l];
    }
    for (std::size_t l = 0; l < kLanes && !step.grid.nearest(); ++l) {
      const Rounding rounding = step.grid.rounding;
      const bool up = rounding == Rounding::ToPositive || (rounding == Rounding::ToZero && z.value[l] < 0);
      fixed[l] += up ? half[l] : -half[l];
    }
  }
  for (const Index constant : constants_) {
    for (std::size_t l = 0; l < kLanes; ++l) fixed[l] += times(slots_[constant].adjoint[l], slots_[constant].error[l]);
  }
  for (const std::size_t i : order_) {
    for (std::size_t l = 0; l < kLanes; ++l) spread[l] += std::fabs(times(slots_[i].adjoint[l], reach[i][l]));
  }
  for (std::size_t l = 0; l < kLanes; ++l) spread[l] += std::fabs(fixed[l]) + 0 * slots_[result_].value[l];
  bias = fixed;
  return normalised(spread);
}

void Batch::fix_adjoints(std::size_t lane) {
  for (Step& step : steps_) step.adjoint = slots_[step.self].adjoint[lane];
}

Lanes Batch::shares(std::size_t stage) const {
  Lanes sum{};
  for (std::size_t k = stages_[stage + 1].begin; k < stages_[stage + 1].end; ++k) {
    const Step& step = steps_[k];
    if (step.required) {
      const Lanes holds = real(step.self);
      for (std::size_t l = 0; l < kLanes; ++l) sum[l] += holds[l] == 0 ? std::numeric_limits<double>::quiet_NaN() : 0;
    } else if (step.adjoint != 0) {
      for (std::size_t l = 0; l < kLanes; ++l) sum[l] += step.adjoint * slots_[step.self].own[l];
    }
  }
  return sum;
}

}  // namespace fpcert::generator::witness
