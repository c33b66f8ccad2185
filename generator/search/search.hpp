// The search for a proof.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "fpcert/checker.hpp"
#include "generator/numbers/real.hpp"
#include "generator/options.hpp"
#include "generator/program/domain.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::generator {

using Point = std::vector<mpq_class>;  // by input

struct Proof {
  int version = 1;                       // of the format that the steps need
  std::vector<std::size_t> constraints;  // those of the domain's that the steps rely on
  std::string steps;                     // the text of the proof tree, in whole lines indented by two spaces or more
  std::string plain_steps;  // if not empty, the same tree without listed coefficients, should the checker want more
  Range estimate;           // what the steps should give, not yet rounded to seven digits; lo is 0 for an error claim
  mpq_class reached = 0;    // for an error claim: the most that the model was seen to give at one input
  std::int64_t leaves = 0;
  bool closed = false;             // it is within the tolerance of the most that its model gives at one input
  bool cut_short = false;          // the search ran out of work
  bool may_be_zero = false;        // the claim must allow a result of 0
  ItemId jump = kNoItem;           // the test or floor at which the runs part in the worst case, if they do
  std::vector<Point> peaks;        // where the model is largest, best first: good places to look for a witness
  std::vector<std::string> notes;  // for the user: sharpness, a spent budget
};

// A refusal because an operation may overflow or be undefined, with inputs near which it may do so.
class Hazard : public Refusal {
 public:
  Hazard(Position position, const std::string& message, std::vector<Point> suspects)
      : Refusal(position, message), suspects_(std::move(suspects)) {}
  [[nodiscard]] const std::vector<Point>& suspects() const { return suspects_; }

 private:
  std::vector<Point> suspects_;
};

// The checker's verdict on a proof. Only its `proved` and its limits are of interest, so the claim may be any.
using Judge = std::function<checker::Verdict(const Proof&)>;

// Throws a Refusal or a Hazard. Without a judge, it keeps to the rules of version 1.
Proof search(const Graph& graph, const Domain& domain, const Options& options, const Judge& judge = {});

// Each node's share of the first-order error bound at one input, by node; empty if the model fails there.
std::vector<Real> contributions(const Graph& graph, const Options& options, const Point& point);

}  // namespace fpcert::generator
