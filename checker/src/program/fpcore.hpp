// The parts of an FPCore program, and its translation into a graph.
#pragma once

#include "program/graph.hpp"

namespace fpcert::checker {

// `:key value` pairs, then one item. `all` keeps those that have no meaning too.
struct Annotated {
  Annotated(const Item& whole, Index first);
  // The given context, as :precision and :round change it.
  [[nodiscard]] Context context(Context outer, int version) const;
  [[nodiscard]] const Item* value(std::string_view key) const { return all.contains(key) ? all.at(key) : nullptr; }
  std::map<std::string_view, const Item*> all;
  const Item *name = nullptr, *pre = nullptr, *precision = nullptr, *round = nullptr, *body = nullptr;
};

// A name, and a number of operands.
using Call = std::pair<std::string, Index>;

struct Program : Annotated {
  explicit Program(const Item& item);
  [[nodiscard]] std::string title() const;
  // Equal for two programs only if they mean the same.
  [[nodiscard]] std::string fingerprint() const;
  [[nodiscard]] Call signature() const { return {std::string(identifier), arguments->items.size()}; }
  // What its body and :pre apply, built-in or not, other than itself.
  [[nodiscard]] std::set<Call> calls() const;
  std::string_view identifier;
  const Item *whole, *arguments, *state = value(":fpcert-state"), *initial = value(":fpcert-initial"),
                                 *always = value(":fpcert-always");
};

struct Uncertainty {
  mpq_class bound;
  const Item* entry;
};

// Everything that a certificate asserts.
struct Claim {
  Program program;
  int version = 1;
  std::map<std::string_view, Program> callees = {};
  bool real_inputs = false;
  std::map<std::string_view, Uncertainty> uncertainty = {};
  const Item* libm = nullptr;
  std::optional<mpq_class> libm_ulps = std::nullopt;
  Qualifiers qualifiers = {};
  const Item* spec = nullptr;    // if the error is measured from it
  const Item* period = nullptr;  // the expression of (modulo ...)
  bool may_be_zero = false;      // a relative or ulp claim does not include that the result is not 0
  Int steps = 0;                 // the calls of a run, if the claim is about one; INT64_MAX if it is endless
  ClaimKind kind = ClaimKind::AbsError;
  Bounds bounds = {};
  const Item* stated = nullptr;
  std::set<Call> built_ins = {};  // the operations that the program applies; elaborate() finds them
};

// A loop whose test depends on the inputs is unrolled `trips` times. Without that, it is refused.
Graph elaborate(Claim& claim, std::optional<Int> trips, Budget& budget);
std::string name_of(const Context& context);

}  // namespace fpcert::checker
