// A program as a graph, numbered as docs/certificate-format.md says, so that a proof can name its nodes.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "frontend/syntax/context.hpp"
#include "frontend/syntax/limits.hpp"
#include "frontend/syntax/refusal.hpp"
#include "generator/options.hpp"
#include "generator/vocabulary.hpp"

namespace fpcert::generator {

using NodeId = std::int32_t;
constexpr NodeId kNoNode = -1;

// clang-format off
enum class Op : std::uint8_t {
  Input, Literal, Pi, Perturb, Cast, Neg, Abs, Add, Sub, Mul, Div, Min, Max,
  Sqrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan, Tanh, Atan2, Pow,
  Negative, Not, And, When, Select,
  // Version 2
  Floor, Ceil, Trunc, Round, Nearest,  // to a whole number; Round takes a tie away from 0, and Nearest to an even one
  SignBit,                             // as Negative, but either answer may come at 0
  Erf,                                 // the error function
  Invalid,                             // no run may reach it
  Array, Element                       // the operands of an Element are its index and its Array
};
// clang-format on

inline bool is_whole(Op op) { return op >= Op::Floor && op <= Op::Nearest; }
inline bool is_truth_value(Op op) { return op == Op::Negative || op == Op::SignBit || op == Op::Not || op == Op::And; }

// The result of an operation for which is_whole() holds.
mpq_class whole_part(Op op, const mpq_class& value);

// The values of a node that does not depend on the inputs, in the real and in the floating-point run.
struct Constant {
  mpq_class real, rounded;
};

struct Node {
  Op op = Op::Literal;
  bool library = false;  // computed to within Graph::libm_ulps, instead of correctly rounded
  Context context;
  std::array<NodeId, 3> operands{kNoNode, kNoNode, kNoNode};  // Select: then, else, condition
  NodeId guard = kNoNode;      // the When of the innermost branch around it, never itself
  std::int32_t constant = -1;  // an index into Graph::constants, if its values are known
  Position position;           // of the first expression that made it
  std::int32_t item = -1;      // that expression, in the source's syntax
};

// Input i is node i. Its context is exact; a Perturb and a Cast may follow on the way to the program.
struct Input {
  std::string name;
  Position position;
  Context format;
  bool is_float = true;   // the true input is a value of `format`
  mpq_class uncertainty;  // 0 if none
  bool whole = false;     // :fpcert-integers names it: the claim covers its fractions, but they make no witness
};

// A top-level conjunct of :pre. If it is a comparison, `sign` times the value of `difference` is at least 0.
struct Conjunct {
  NodeId node = kNoNode;
  NodeId difference = kNoNode;
  int sign = 0;
};

// A trip of a loop whose test depends on the inputs.
struct Trip {
  NodeId guard;         // the When under which it is made
  std::int64_t number;  // from 1
};

struct Graph {
  std::vector<Node> nodes;
  std::vector<Constant> constants;
  std::vector<Input> inputs;
  std::vector<Conjunct> conjuncts;
  NodeId body = 0;  // the first node after those of :pre
  NodeId result = kNoNode;
  // Against a specification: the first of its nodes, which come last, and its value. Only the real run computes them.
  NodeId spec = kNoNode, reference = kNoNode;
  Context result_format;  // the format in which an ulp-error claim counts
  std::optional<mpq_class> libm_ulps;
  bool uses_libm = false;            // the claim needs a `libm` field
  std::vector<std::size_t> callees;  // the programs of the source that were called, in its order
  bool has_branch = false;  // some `if` or loop condition was not decided the same way for every input and both runs

  // The program uses something that version 1 of the format lacks. Then its nodes are not numbered as the checker's,
  // and the model of generator/model cannot evaluate them.
  bool needs_version_2 = false;
  std::int64_t trips = 0;  // how often a loop whose test depends on the inputs is unrolled; 0 if there is none
  std::vector<Trip> guarded_trips;
  std::map<NodeId, std::vector<NodeId>> arrays;  // the elements of each Array
  std::map<NodeId, std::string> faults;          // what it means to reach an Invalid, where that is known
  Limits limits;                                 // within which its proof will be checked

  // So many hundredths of the work that the checker may do. A limit below the default is left to the checker.
  [[nodiscard]] std::int64_t share_of_work(int percent) const {
    return std::max(limits.work, Limits().work) / 100 * percent;
  }
  [[nodiscard]] const Node& operator[](NodeId id) const { return nodes[static_cast<std::size_t>(id)]; }
  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(nodes.size()); }
  // The node's known values, or null.
  [[nodiscard]] const Constant* constant(NodeId id) const {
    const std::int32_t index = (*this)[id].constant;
    return index < 0 ? nullptr : &constants[static_cast<std::size_t>(index)];
  }
};

}  // namespace fpcert::generator
