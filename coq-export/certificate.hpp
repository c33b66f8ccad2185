// The parts of an accepted certificate that a script needs.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/source.hpp"
#include "generator/options.hpp"
#include "generator/program/domain.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::coq {

using frontend::ItemId;
using generator::Graph;
using generator::Node;
using generator::NodeId;
using generator::Op;
using Items = std::span<const ItemId>;

constexpr std::size_t index_of(NodeId id) { return static_cast<std::size_t>(id); }

struct Certificate {
  frontend::Limits limits;
  frontend::Syntax syntax;  // of the whole text
  frontend::Source source;  // of the program and its callees, at their places in that text
  Graph graph;
  generator::Claim claim = generator::Claim::AbsError;
  generator::Range bounds;  // an error claim has only `hi`
  bool simple = false;      // the model
  generator::Box box;
  std::vector<std::size_t> constraints;  // places in :pre, in increasing order
  std::vector<ItemId> steps;

  [[nodiscard]] mpq_class number(ItemId item) const;
  // What follows the name in the first field of `list` that has this name; empty if there is none.
  [[nodiscard]] Items values(ItemId list, std::string_view name) const;
};

Certificate read_certificate(const std::string& text, const frontend::Limits& limits);

}  // namespace fpcert::coq
