// From a place in a bench's certificate back to the user's source.
#pragma once

#include "frontend/syntax/source.hpp"
#include "generator/cases/bench.hpp"
#include "generator/program/graph.hpp"

namespace fpcert::cases {

// A certificate holds copies of the source's programs, so their items correspond in the order in which they begin.
class Places {
 public:
  Places(const frontend::Source& source, std::size_t program, const generator::Graph& graph, const Bench& bench)
      : source_(source), program_(source.programs[program].item) {
    const Item& claim = *bench.syntax().top[1];
    for (Index i = 0; i <= graph.callees.size(); ++i) {
      frontend::ItemId next = i == 0 ? program_ : source.programs[graph.callees[i - 1]].item;
      for (std::vector<const Item*> pending{&claim[i + 1][1]}; !pending.empty(); ++next) {
        const Item* item = pending.back();
        pending.pop_back();
        by_offset_[item->offset] = next;
        pending.insert(pending.end(), item->items.rbegin(), item->items.rend());
      }
    }
  }
  [[nodiscard]] frontend::ItemId item(Index offset) const {
    return by_offset_.contains(offset) ? by_offset_.at(offset) : program_;
  }
  [[nodiscard]] frontend::Position position(Index offset) const { return source_.syntax[item(offset)].position; }

 private:
  const frontend::Source& source_;
  frontend::ItemId program_;
  std::map<Index, frontend::ItemId> by_offset_;
};

}  // namespace fpcert::cases
