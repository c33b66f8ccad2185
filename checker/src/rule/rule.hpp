// The rules that bound a sum over a region. A leaf applies one to the terms of the error, a lemma to a node's value.
#pragma once

#include <variant>

#include "model/terms.hpp"

namespace fpcert::checker {

// An upper bound on rest + plain + the sum over the terms of weight * |factor| is wanted.
struct Goal : Terms<Polynomial> {
  Polynomial plain = {};
};

using Multiples = std::vector<std::pair<Index, mpq_class>>;

// The rules interval, affine and zonotope, which differ in their symbols.
struct Chords {
  Symbols symbols = Symbols::Inputs;
  Multiples multipliers = {};  // by node
  Folding folding = {};
};
Dyadic affine(const Region& region, const Chords& rule, const Model& model);

struct Bernstein {
  Int order = 1;
  mpq_class scale = 1;
  std::vector<Index> degree = {};            // by input; if not stated, the least that will do
  std::vector<mpq_class> coefficients = {};  // likewise
};
// With a divisor, it bounds the goal over that.
Dyadic bernstein(const Region& region, const Bernstein& rule, const Goal& goal, const Polynomial* divisor = nullptr);

struct KrivineStengle {
  // An input's distance from the lower (+1) or upper (-1) end of its side over that side's length, or (0) a constraint.
  struct Generator {
    int end;
    Index index;
  };
  using Combination = std::vector<std::pair<mpq_class, std::vector<Generator>>>;  // of products, weights not negative
  struct Group {
    mpq_class weight;
    Multiples members;
    Combination plus, minus;
  };
  Int order = 1;
  mpq_class scale = 1, bound = 0;
  bool exact = false;
  Multiples signed_terms = {};
  std::vector<Group> groups = {};
  Combination slack = {};
};
Dyadic krivine_stengle(const Region& region, const KrivineStengle& rule, Goal goal,
                       const ByNode<Enclosure<Polynomial>>& values);

struct Empty {};
using Rule = std::variant<Empty, Chords, Bernstein, KrivineStengle>;

// How the forward pass runs under a rule.
inline Chords pass_of(const Rule& rule) {
  return std::holds_alternative<Chords>(rule) ? std::get<Chords>(rule) : Chords{Symbols::Inputs};
}

}  // namespace fpcert::checker
