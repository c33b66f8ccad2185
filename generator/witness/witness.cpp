// The search for a large error. Doubles propose and rationals confirm; in a wider format they give only the high bits.
// Where they cannot follow the program, as near the ends of their range, a short search in rationals takes over.
#include "generator/witness/witness.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "generator/witness/batch.hpp"
#include "generator/witness/climb.hpp"
#include "generator/witness/formats.hpp"
#include "generator/witness/replay.hpp"
#include "generator/witness/sampler.hpp"

namespace fpcert::generator {
namespace witness {
namespace {

// Nodes replayed, for one unit of effort: as a last resort, and in each search of a format too wide for doubles.
constexpr std::int64_t kSlowWork = 3000, kWideWork = 20'000;
constexpr std::int64_t kEffortOnSpec = 12;
constexpr std::int64_t kGreatestEffort = 1'000'000'000;

// The best trial that has been confirmed.
class Record {
 public:
  Record(const Space& space, Measure measure) : replay_(space), measure_(std::move(measure)) {}

  std::optional<mpq_class> offer(const Trial& trial) {
    ++offers_;
    std::optional<mpq_class> error = replay_.error(trial, measure_);
    if (error && (!best_ || *error > best_->error)) best_ = {trial.inputs, trial.readings, *error, replay_.parting()};
    return error;
  }
  [[nodiscard]] const std::optional<Witness>& best() const { return best_; }
  [[nodiscard]] bool reaches(const mpq_class& enough) const { return best_ && best_->error >= enough; }
  // In the real run of the latest trial; null if that did not reach the node.
  [[nodiscard]] const Range* real_value(NodeId id) const { return replay_.value(id, Run::Real); }
  [[nodiscard]] std::int64_t offers() const { return offers_; }
  [[nodiscard]] std::int64_t cost() const { return static_cast<std::int64_t>(replay_.cost()); }

 private:
  Replay replay_;
  Measure measure_;
  std::optional<Witness> best_;
  std::int64_t offers_ = 0;
};

void search_slowly(const Space& space, const std::vector<Point>& peaks, std::int64_t effort, const mpq_class& enough,
                   Record& record) {
  Sampler sampler(space);
  const auto trials = static_cast<std::size_t>(effort * std::max<std::int64_t>(3, kSlowWork / record.cost()));
  for (std::size_t k = 0; k < trials; ++k) {
    const std::optional<Witness>& best = record.best();
    if (best && (best->error >= enough || space.inputs() == 0)) return;
    if (k % 4 == 0 && !peaks.empty()) {
      const Trial peak = space.trial_at(peaks[k / 8 % peaks.size()]);
      record.offer(k % 8 == 4 ? peak : sampler.near(peak));
    } else if (best && k % 4 >= 2) {
      record.offer(sampler.near({best->inputs, best->readings}));
    } else {
      record.offer(k % 3 == 2 ? sampler.landmark() : sampler.anywhere());
    }
  }
}

// Doubles have found the high bits of the sites. The low bits are drawn afresh, and then improved one move at a time.
void search_low_bits(const Space& space, const std::vector<Trial>& sites, std::int64_t effort, const mpq_class& enough,
                     Record& record) {
  Sampler sampler(space);
  const auto trials = static_cast<std::size_t>(effort * std::max<std::int64_t>(3, kWideWork / record.cost()));
  for (std::size_t k = 0; k < trials && !sites.empty() && !record.reaches(enough); ++k) {
    const std::optional<Witness>& best = record.best();
    record.offer(!best || k <= trials / 3 ? sampler.shaken(sites[k % sites.size()])
                                          : sampler.near({best->inputs, best->readings}));
  }
}

// The value of a decision's operand, near `value`, at which the decision changes.
mpq_class threshold_near(Op op, const mpq_class& value) {
  if (!is_whole(op)) return 0;
  if (op == Op::Round || op == Op::Nearest) return whole_part(Op::Floor, value) + mpq_class(1, 2);
  return whole_part(Op::Nearest, value);
}

// Moves one input to a threshold of the decision by the secant method, and tries the floats on both sides.
void cross_threshold(const Space& space, NodeId decision, Trial trial, std::size_t input, Record& record) {
  constexpr int kSecants = 10;
  const Node& node = space.graph[decision];
  const auto operand_at = [&](const mpq_class& place) {
    trial.inputs[input] = trial.readings[input] = space.place(input, place);
    record.offer(trial);
    return record.real_value(node.operands[0]);
  };
  mpq_class place = trial.inputs[input], old_place, old_value, threshold;
  const Context format = unbounded_format(precision_of(space.graph.inputs[input]), Rounding::NearestEven);
  for (int step = 0; step < kSecants; ++step) {
    const Range* value = operand_at(place);
    if (value == nullptr) return;
    place = trial.inputs[input];
    mpq_class next = place + (space.sides[input].lo + space.sides[input].hi - 2 * place) / 1024;
    if (step == 0) {
      threshold = threshold_near(node.op, value->lo);
    } else if (value->lo == old_value) {
      return;
    } else {
      next = round_to(format, place - (value->lo - threshold) * (place - old_place) / (value->lo - old_value));
    }
    if (next == place) break;
    old_place = std::exchange(place, next);
    old_value = value->lo;
  }
  for (const int ulps : {-2, -1, 1, 2}) operand_at(place + ulps * ulp_of(place, format));
}

void search_thresholds(const Space& space, std::int64_t effort, const mpq_class& enough, Record& record) {
  const Graph& graph = space.graph;
  std::vector<NodeId> decisions;
  for (NodeId id = graph.body; id < graph.size(); ++id) {
    const bool decides = graph[id].op == Op::Negative || graph[id].op == Op::SignBit || is_whole(graph[id].op);
    if (decides && graph.constant(id) == nullptr) decisions.push_back(id);
  }
  Sampler sampler(space);
  Random random;
  const std::int64_t last = record.offers() + effort * (kWideWork / record.cost());
  while (record.offers() < last && !decisions.empty() && !record.reaches(enough)) {
    const NodeId decision = decisions[random.below(decisions.size())];
    cross_threshold(space, decision, sampler.anywhere(), random.below(space.inputs()), record);
  }
}

}  // namespace
}  // namespace witness

std::optional<Witness> find_witness(const Graph& graph, const Domain& domain, const Options& options,
                                    const std::vector<Point>& peaks, const mpq_class& bound) {
  using namespace witness;
  if (options.claim == Claim::Range || options.witness_effort <= 0) return std::nullopt;
  if (const std::optional<Graph> whole = with_whole_inputs(graph))
    return find_witness(*whole, domain, options, peaks, bound);
  const std::optional<Space> space = space_of(graph, domain);
  if (!space) return std::nullopt;
  const std::int64_t effort = std::min(options.witness_effort, kGreatestEffort);
  const mpq_class enough = bound * (1 - 0.04 / static_cast<double>(effort));

  const Measure measure{options.claim, options.modulus, options.may_be_zero || graph.needs_version_2};
  const bool wide = !Batch::suits(graph);
  Record record(*space, measure);
  std::vector<Trial> sites;
  bool confirmed = false;
  climb(*space, peaks, {measure, effort, wide ? HUGE_VAL : enough.get_d()}, [&](const Proposal& proposal) {
    const std::optional<mpq_class> error = record.offer(proposal.trial);
    sites.push_back(proposal.trial);
    // Doubles lose errors that are near their own underflow.
    confirmed = !wide && graph.spec == kNoNode && error && proposal.error > 0x1p-1000 &&
                error->get_d() >= 0.98 * proposal.error;
    return confirmed;
  });
  if (wide && space->inputs() > 0) {
    search_low_bits(*space, sites, effort, enough, record);
    search_thresholds(*space, effort, enough, record);
  }
  // Doubles know only the roundoff, so the distance from a specification is left to the slow search.
  if (!confirmed) search_slowly(*space, peaks, effort * (graph.spec != kNoNode ? kEffortOnSpec : 1), enough, record);

  std::optional<Witness> found = record.best();
  if (found) found->error = round_to(unbounded_format(64, Rounding::ToZero), found->error);
  return found;
}

NodeId parting_at(const Graph& graph, const Domain& domain, const Point& inputs, const Point& readings) {
  const std::optional<witness::Space> space = witness::space_of(graph, domain);
  if (!space) return kNoNode;
  witness::Replay replay(*space);
  return replay.error({inputs, readings}, {}) ? replay.parting() : kNoNode;
}

}  // namespace fpcert::generator
