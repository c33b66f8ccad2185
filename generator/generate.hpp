// The generator from end to end: a program and options in, everything that a certificate needs out.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "frontend/syntax/source.hpp"
#include "generator/options.hpp"
#include "generator/program/domain.hpp"
#include "generator/program/graph.hpp"
#include "generator/search/search.hpp"
#include "generator/vocabulary.hpp"
#include "generator/witness/witness.hpp"

namespace fpcert::generator {

// Nothing in a draft is proved until the checker has accepted its certificate.
struct Draft {
  Graph graph;
  Domain domain;
  Proof proof;
  std::optional<Witness> witness;  // without readings, if they are its inputs
  std::vector<std::string> notes;  // for the user; the proof's own are among them
};

// Throws a Refusal.
Draft generate(const Source& source, std::size_t program, const Options& options, const Limits& limits = {});

}  // namespace fpcert::generator
