// The two parts of the error against a specification, at one input. They are estimates, not proved.
#pragma once

#include <optional>
#include <string>

#include "generator/numbers/real.hpp"
#include "generator/search/search.hpp"

namespace fpcert::cli {

using generator::Real;

// The program alone, with the same node numbers.
generator::Graph without_spec(generator::Graph graph);

// Both are signed and absolute, and their sum is the error.
struct Parts {
  Real approximation = 0;  // the body's real value less the specification's
  Real roundoff = 0;       // the floating-point result less the body's real value
  Real unit = 1;           // by which the claim divides an error

  [[nodiscard]] std::string in_words() const;
};

class Approximation {
 public:
  Approximation(const generator::Graph& graph, const generator::Options& options);

  // Nothing without a specification, or if something fails at the point.
  [[nodiscard]] std::optional<Parts> at(const generator::Point& inputs, const generator::Point& readings) const;

 private:
  [[nodiscard]] Real within_period(const mpq_class& error) const;

  generator::Graph graph_;  // in which both runs compute both the body and the specification
  generator::Options options_;
};

}  // namespace fpcert::cli
