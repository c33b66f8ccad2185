// Folding keeps the affine forms of a long program short, so that `zonotope` costs about as much at each node.
//
// A new symbol stands for a number that the old ones determine, so it changes the meaning of no other form. Which forms
// and symbols are folded, and when, therefore decides only how tight the bound is, never whether it is true.
#pragma once

#include "model/enclosure.hpp"

namespace fpcert::checker {

// How many symbols a fold leaves as they are (0 if the rule does not fold), and how many new ones the forms may share.
struct Folding {
  Index kept = 0, basis = 0;
};

// The symbols that have the greatest share in any of the forms. Of two with equal shares, the lesser comes first.
inline std::set<Index> largest_symbols(const std::map<Index, Affine*>& forms, Index count) {
  std::map<Index, Dyadic> shares;
  for (const auto& [node, form] : forms) form->raise_shares(shares);
  std::vector<std::pair<Index, Dyadic>> ranked(shares.begin(), shares.end());
  std::ranges::stable_sort(ranked, [](const auto& a, const auto& b) { return b.second < a.second; });
  std::set<Index> largest;
  for (Index i = 0; i < std::min(count, ranked.size()); ++i) largest.insert(ranked[i].first);
  return largest;
}

// If a sum has grown long, moves all but its largest terms into its radius.
inline void shorten(Affine& sum, const Folding& folding) {
  if (folding.kept == 0 || sum.size() <= 4 * folding.kept) return;
  const auto [large, small] = sum.split(largest_symbols({{0, &sum}}, folding.kept));
  sum = large + Affine::of(small.range());
}

// Folds one family of forms: those of the values, or those of the errors.
struct Folder {
  Folding folding;
  Budget& budget;
  std::map<Index, Index> last_use;  // by node, the last node after :pre that has it as an operand
  std::map<Index, Affine*> open;    // by node, the forms that are worth folding
  Index symbol = kNone;             // the last new symbol. They count down, so none is a node's.

  Folder(const Graph& graph, const Folding& by, Budget& within) : folding(by), budget(within) {
    if (folding.kept == 0) return;
    budget.spend(graph.nodes.size(), 20);
    for (Index id = graph.body; id < graph.nodes.size(); ++id) last_use[graph[id].x] = last_use[graph[id].y] = id;
  }

  // Takes note of a node's form, which must stay where it is. If that is long, folds those that later nodes will use.
  void add(Index id, Affine& form) {
    if (folding.kept == 0 || 2 * form.size() <= folding.kept) return;
    open[id] = &form;
    if (form.size() <= 2 * folding.kept) return;
    std::erase_if(open, [&](const auto& entry) { return last_use[entry.first] <= id; });

    // Each form's number is split into l + s, where `large` holds l and `small` holds s, and s gets a symbol of its
    // own. That alone would forget how the forms move together, which is what keeps a sharp filter stable. So multiples
    // of each q that an earlier form was left with are first moved across: l + s = (l + ratio q) + (s - ratio q).
    const std::set<Index> kept = largest_symbols(open, folding.kept);
    std::vector<std::pair<Affine, Affine>> basis;  // two forms that hold one q: in the old symbols, and in its own
    for (const auto& [node, form] : open) {
      budget.spend(1 + basis.size(), 20 + form->size());
      auto [large, small] = form->split(kept);
      for (const auto& [in_old, in_new] : basis) {
        const Affine ratio = Affine::of(small.ratio_to(in_old));
        const Affine left = small + -(ratio * in_old);
        if (!(left.range().mag() < small.range().mag())) continue;
        small = left;
        large = large + ratio * in_new;
      }
      Affine named = Affine::of(small.range());
      named.name(--symbol, budget);
      *form = large + named;
      if (basis.size() < folding.basis) basis.emplace_back(small, named);
    }
  }
};

}  // namespace fpcert::checker
