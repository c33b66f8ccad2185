// The subexpressions whose rounding weighs most in the model's bound at one input. These are estimates, not proved.
#pragma once

#include <string>
#include <vector>

#include "generator/generate.hpp"
#include "generator/numbers/real.hpp"

namespace fpcert::cli {

using generator::Real;

// The two runs part only in slivers of the domain, which the model at a single input usually does not see.
inline constexpr const char* kJumpCaution =
    "the jump between branches may be missing from these estimates, and can outweigh them all";

// All the nodes that one expression made, such as its iterations in a loop, count as one contributor.
struct Contributor {
  std::string expression;  // short, with "..." for what is left out
  std::string remark;      // what is charged, if that is not simply the operation's rounding
  frontend::Position position;
  Real error = 0;      // absolute
  double percent = 0;  // of all the contributors' errors, listed or not
};

// What the contributors have shares of.
inline const char* shared_error(const generator::Options& options) {
  return options.assumptions.against_spec ? "roundoff" : "absolute error";
}

// The few largest, in order. Empty if nothing is rounded at `point`, or if the model has no value there.
std::vector<Contributor> top_contributors(const frontend::Syntax& syntax, const generator::Graph& graph,
                                          const generator::Options& options, const generator::Point& point);

// The decision at which the two runs part.
struct Parting {
  std::string kind;  // "test", or "rounding to a whole number"
  std::string expression;
  frontend::Position position;
};

Parting parting_of(const frontend::Syntax& syntax, const generator::Graph& graph, generator::NodeId decision);

// The lines that `gen --explain` adds to a claim.
std::vector<std::string> explanation(const std::string& file, const frontend::Syntax& syntax,
                                     const generator::Draft& draft, const generator::Options& options);

}  // namespace fpcert::cli
