// The search for a large error. Doubles propose and rationals confirm; where doubles cannot follow the program, as in
// wide formats or near the ends of their range, a short search in rationals takes over.
#include "generator/witness/witness.hpp"

#include <algorithm>

#include "generator/witness/climb.hpp"
#include "generator/witness/formats.hpp"
#include "generator/witness/replay.hpp"
#include "generator/witness/sampler.hpp"

namespace fpcert::generator {
namespace witness {
namespace {

constexpr std::int64_t kSlowWork = 3000;  // nodes replayed, for one unit of effort
constexpr std::int64_t kGreatestEffort = 1'000'000'000;

// The best trial that has been confirmed.
class Record {
 public:
  Record(const Space& space, Claim claim) : replay_(space), claim_(claim) {}

  std::optional<mpq_class> offer(const Trial& trial) {
    std::optional<mpq_class> error = replay_.error(trial, claim_);
    if (error && (!best_ || *error > best_->error)) best_ = {trial.inputs, trial.readings, *error};
    return error;
  }
  [[nodiscard]] const std::optional<Witness>& best() const { return best_; }
  [[nodiscard]] std::int64_t cost() const { return static_cast<std::int64_t>(replay_.cost()); }

 private:
  Replay replay_;
  Claim claim_;
  std::optional<Witness> best_;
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

}  // namespace
}  // namespace witness

std::optional<Witness> find_witness(const Graph& graph, const Domain& domain, const Options& options,
                                    const std::vector<Point>& peaks, const mpq_class& bound) {
  using namespace witness;
  if (options.claim == Claim::Range || options.witness_effort <= 0) return std::nullopt;
  const std::optional<Space> space = space_of(graph, domain);
  if (!space) return std::nullopt;
  const std::int64_t effort = std::min(options.witness_effort, kGreatestEffort);
  const mpq_class enough = bound * (1 - 0.04 / static_cast<double>(effort));

  Record record(*space, options.claim);
  bool confirmed = false;
  climb(*space, peaks, {options.claim, effort, enough.get_d()}, [&](const Proposal& proposal) {
    const std::optional<mpq_class> error = record.offer(proposal.trial);
    // Doubles lose errors that are near their own underflow.
    confirmed = error && proposal.error > 0x1p-1000 && error->get_d() >= 0.98 * proposal.error;
    return confirmed;
  });
  if (!confirmed) search_slowly(*space, peaks, effort, enough, record);

  std::optional<Witness> found = record.best();
  if (found) found->error = round_to(unbounded_format(64, Rounding::ToZero), found->error);
  return found;
}

}  // namespace fpcert::generator
