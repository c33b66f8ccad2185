// The parts of an FPCore program, and its translation into a graph.
#pragma once

#include "program/graph.hpp"

namespace fpcert::checker {

// `:key value` pairs, then one item. Only these four keys have a meaning; `all` keeps the others too.
struct Annotated {
  Annotated(const Item& whole, Index first);
  // The given context, as :precision and :round change it.
  [[nodiscard]] Context context(Context outer) const;
  std::map<std::string_view, const Item*> all;
  const Item *name = nullptr, *pre = nullptr, *precision = nullptr, *round = nullptr, *body = nullptr;
};

struct Program : Annotated {
  explicit Program(const Item& item);
  [[nodiscard]] std::string title() const;
  // Equal for two programs only if they mean the same.
  [[nodiscard]] std::string fingerprint() const;
  std::string_view identifier;
  const Item* arguments;
};

// Everything that a certificate asserts.
struct Claim {
  Program program;
  std::map<std::string_view, Program> callees = {};
  bool real_inputs = false;
  std::map<std::string_view, std::pair<mpq_class, const Item*>> uncertainty = {};
  const Item* libm = nullptr;
  std::optional<mpq_class> libm_ulps = std::nullopt;
  ClaimKind kind = ClaimKind::AbsError;
  Bounds bounds = {};
  const Item* stated = nullptr;
};

Graph elaborate(const Claim& claim, Budget& budget);
std::string name_of(const Context& context);

}  // namespace fpcert::checker
