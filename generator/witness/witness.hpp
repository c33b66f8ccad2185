// Inputs that show how large the error really gets, or that an operation really fails.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string>
#include <vector>

#include "generator/search/search.hpp"

namespace fpcert::generator {

struct Witness {
  Point inputs;              // they satisfy :pre as written
  Point readings;            // what the program is given: the inputs, moved by no more than their uncertainty
  mpq_class error;           // of the kind that is claimed, rounded down
  NodeId parting = kNoNode;  // the first condition or whole part that its two runs decide differently, if there is one
};

// Looks near `peaks`, and elsewhere in the domain, for a large true error. `bound` is proved: no error exceeds it.
std::optional<Witness> find_witness(const Graph& graph, const Domain& domain, const Options& options,
                                    const std::vector<Point>& peaks, const mpq_class& bound);

// Witness::parting, for a witness of which only the inputs and readings are known.
NodeId parting_at(const Graph& graph, const Domain& domain, const Point& inputs, const Point& readings);

struct Failure {
  Point inputs;  // they satisfy :pre as written
  NodeId node;
  std::string what;  // "divides by zero in the floating-point run"
};

// Looks at and near `suspects` for an input at which an operation overflows or is undefined, or a run reaches a NAN.
std::optional<Failure> find_failure(const Graph& graph, const Domain& domain, const std::vector<Point>& suspects);

}  // namespace fpcert::generator
