// The state of the fast search, which climb.cpp and edges.cpp share.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

#include "generator/witness/axis.hpp"
#include "generator/witness/batch.hpp"
#include "generator/witness/climb.hpp"
#include "generator/witness/random.hpp"

namespace fpcert::generator::witness {

constexpr double kNothing = -std::numeric_limits<double>::infinity();

struct Candidate {
  std::vector<double> places, leans;  // by input
  double score = kNothing;
};

class Climb {
 public:
  Climb(const Space& space, std::vector<Axis> axes, const Goal& goal);

  // Best first.
  std::vector<Candidate> search(const std::vector<Point>& peaks);
  [[nodiscard]] const Axis& axis(std::size_t input) const { return axes_[input]; }

 private:
  void put(std::size_t input, std::size_t lane, double place, double lean);
  void spread(const Candidate& candidate);
  bool adopt(const Lanes& scores, Candidate& best) const;
  void keep(const Candidate& candidate);
  [[nodiscard]] bool done() const { return !kept_.empty() && kept_[0].score >= goal_.enough; }
  [[nodiscard]] std::int64_t passes(std::int64_t work) const { return std::max<std::int64_t>(1, work / pass_); }

  double anywhere(const Axis& axis);
  double stride(const Axis& axis, double from);
  double low_bits(const Axis& axis, double from);
  double off_the_edge(const Axis& axis, double place);
  Lanes potentials(Lanes& bias);
  Candidate start(const std::vector<Candidate>& peaks, std::size_t first, std::size_t count);
  void locate(Candidate& site, std::int64_t work);
  Candidate tune(Candidate site, double direction, std::int64_t work);
  void polish(Candidate& best, std::int64_t work, bool finely);
  void forget_early_inputs(Candidate& site);

  // In edges.cpp.
  std::optional<Candidate> boundary(std::size_t test, const Candidate& site);
  void seek_jump(std::size_t test, const Candidate& site);
  void seek_jumps();
  void project(std::size_t condition, std::size_t input);
  void follow_constraints(Candidate best);

  std::vector<Axis> axes_;
  Goal goal_;
  Batch batch_;
  std::vector<std::size_t> used_;
  std::vector<Lanes> places_, leans_, reach_;  // by input
  std::int64_t pass_;                          // the cost of loading and evaluating a batch
  int narrowest_ = 53;                         // the least precision of any operation
  Random random_;
  Candidate centre_;
  std::vector<Candidate> kept_;
};

}  // namespace fpcert::generator::witness
